// Part of pl_interpret: calls, returns and branches. From a frame's slot upwards lie the result, the
// target, the function and `this`; downwards, the count, the arguments, the closures and variables.
#ifdef PL_HANDLERS
// clang-format off
ON(CALL, open_call), ON(NEW, open_new), ON(RUN_1, run), ON(BEGIN_STRICT, begin),
ON(BEGIN_STRICT_BASE, construct), ON(END, end), ON(END_BASE, end), ON(END_ARROW, end_arrow),
ON(SET_RESULT, set_result), ON(THIS, this), ON(GET_THIS, derived_this), ON(ARGUMENT, argument),
ON_OURS(PARAMETERS, parameters), ON(BRANCH_1, branch_1), ON(BRANCH_2, branch_2),
ON(BRANCH_IF_1, branch_if_1), ON(BRANCH_IF_2, branch_if_2), ON(BRANCH_ELSE_1, branch_else_1),
ON(BRANCH_ELSE_2, branch_else_2), ON(BRANCH_CHAIN_1, chain), ON(BRANCH_COALESCE_1, coalesce),
ON(BRANCH_STATUS_1, branch_status), ON(BEGIN_STRICT_DERIVED, begin_derived), ON(SUPER, open_super),
ON(SET_THIS, set_this), ON(END_DERIVED, end_derived), ON(UNCATCH, end_try),
// clang-format on
#else

open_call:
  GROW(4);
  pl_init_frame(top);
  NEXT(1);

open_new:
  GROW(5);
  pl_init_frame(top);
  pl_init_slot(top + 3, top + 5);
  pl_init_slot(top + 4, top + 5);
  mxInitSlotKind(top + 5, XS_UNINITIALIZED_KIND);
  NEXT(1);

run:
  count = U1;
  pc += 2;
call: {
  txSlot* frame = top + count + 1;
  if (KIND(frame + 3) != XS_REFERENCE_KIND) goto leave;
  const txSlot* function = frame[3].value.reference;
  if (!(function->flag & XS_CAN_CALL_FLAG)) goto leave;
  if (KIND(frame + 2) != XS_UNDEFINED_KIND && !(function->flag & XS_CAN_CONSTRUCT_FLAG)) goto leave;
  const txSlot* code = function->next;
  if (KIND(code) != XS_CODE_X_KIND && (txU4)code->KIND_FLAG_ID << 17 !=
                                          (XS_CALLBACK_KIND | XS_INTERNAL_FLAG << 8) << 17) {
    goto leave;
  }
  // With room for a usual function's variables, so that an overflow is reported at a call.
  if (__builtin_expect(--top - 8 < bottom, 0)) goto overflow;
  txSlot* counter = frame - 1;
  __asm__("" : "+l"(counter));  // Or GCC goes through high registers for each negative offset.
  counter->value.integer = count;
  mxInitSlotKind(counter, XS_INTEGER_KIND);
  frame->value.frame.code = (txByte*)pc;
  txMachine* state = the;
  __asm__("" : "+l"(state));
  frame->value.frame.scope = state->scope;
  frame->next = state->frame;
  state->frame = frame;
  state->scope = top;
  if (KIND(code) == XS_CODE_X_KIND) {
    frame->KIND_FLAG_ID = XS_FRAME_KIND;
    top->value.reference = code->value.code.closures;
    mxInitSlotKind(top, top->value.reference ? XS_REFERENCE_KIND : XS_NULL_KIND);
    variables = top;
    pc = (const txU1*)code->value.code.address;
    if (*pc != XS_CODE_BEGIN_STRICT || KIND(frame + 2) != XS_UNDEFINED_KIND) NEXT(0);
    frame->flag = XS_STRICT_FLAG;
    NEXT(2);
  }
  frame->KIND_FLAG_ID = XS_FRAME_KIND | XS_C_FLAG << 8;
  mxInitSlotKind(top, XS_VAR_KIND);
  top->value.environment.variable.count = 0;
  state->stack = top;
  state->code = NULL;
  code->value.callback.address(state);
  goto end_arrow;
}

begin:
  the->frame->flag = XS_STRICT_FLAG;
  if (KIND(the->frame + 2) == XS_UNDEFINED_KIND) NEXT(2);
construct:
  the->frame->flag = XS_STRICT_FLAG;
  SAVE();
  REQUIRE(pl_construct_this(the));
  NEXT(2);

// In a derived class's constructor, `this` is a closure that the call of `super` fills.
begin_derived: {
  REQUIRE(KIND(the->frame + 2) != XS_UNDEFINED_KIND);
  SAVE();
  txSlot* value = pl_new_slot(the, (txU1)XS_UNINITIALIZED_KIND);
  the->frame->flag = XS_STRICT_FLAG;
  the->frame[4].kind = XS_CLOSURE_KIND;
  the->frame[4].value.closure = value;
  NEXT(2);
}

open_super: {
  const txSlot* constructor = the->frame[3].value.reference;
  txSlot* base = constructor->value.instance.prototype;
  REQUIRE(base && (base->flag & constructor->flag & XS_CAN_CONSTRUCT_FLAG));
  GROW(6);
  pl_init_frame(top);
  pl_init_slot(top + 3, the->frame + 2);
  pl_init_reference(top + 4, base);
  mxInitSlotKind(top + 5, XS_UNINITIALIZED_KIND);
  NEXT(1);
}

set_this:
  REQUIRE(IS_UNINITIALIZED(the->frame[4].value.closure));
  pl_set_slot(the->frame[4].value.closure, top);
  NEXT(1);

end_derived:
  REQUIRE(KIND(the->frame + 1) == XS_UNDEFINED_KIND && !IS_UNINITIALIZED(the->frame[4].value.closure));
  pl_init_slot(the->frame + 1, the->frame[4].value.closure);
  goto end_arrow;

end_try: {
  txJump* jump = the->firstJump;
  the->firstJump = jump->nextJump;
  pl_free_jump(jump);
  NEXT(1);
}

set_result:
  pl_init_slot(the->frame + 1, top++);
  NEXT(1);

end: {
  txSlot* frame = the->frame;
  if (KIND(frame + 2) != XS_UNDEFINED_KIND && KIND(frame + 1) != XS_REFERENCE_KIND) {
    pl_init_slot(frame + 1, frame + 4);
  }
}
end_arrow: {
  txSlot* frame = the->frame;
  top = frame + 4;
  pl_init_slot(top, frame + 1);
  pc = (const txU1*)frame->value.frame.code;
  the->scope = frame->value.frame.scope;
  the->frame = frame = frame->next;
  if (frame->flag & XS_C_FLAG) {
    count = PL_RETURNED;
    goto leave;
  }
  variables = mxFrameToEnvironment(frame);
  NEXT(0);
}

this:
  PUSH(the->frame + 4);
  NEXT(1);

derived_this: {
  const txSlot* value = the->frame[4].value.closure;
  REQUIRE(!IS_UNINITIALIZED(value));
  PUSH(value);
  NEXT(1);
}

argument: {
  const txSlot* value = the->frame - 2 - U1;
  if (value <= variables) value = &pl_undefined;
  PUSH(value);
  NEXT(2);
}

parameters: {
  const txSlot* value = the->frame - 2;
  txSlot* scope = the->scope;
  const txSlot* last = the->scope = scope - U1;
  do {
    pl_init_slot(--scope, value > variables ? value : &pl_undefined);
    value--;
  } while (scope > last);
  NEXT(2);
}

#define POP_TRUTH() (top++, KIND(top - 1) == XS_BOOLEAN_KIND ? top[-1].value.boolean : pl_is_truthy(top - 1))

// Every loop passes one of these two, so a debugger or a crash finds the->code inside the loop.
branch_1:
  the->code = (txByte*)pc;
  NEXT(2 + S1);
branch_2:
  the->code = (txByte*)pc;
  NEXT(3 + S2);
branch_if_1:
  if (POP_TRUTH()) goto branch_1;
  NEXT(2);
branch_if_2:
  if (POP_TRUTH()) goto branch_2;
  NEXT(3);
branch_else_1:
  if (POP_TRUTH()) NEXT(2);
  NEXT(2 + S1);
branch_else_2:
  if (POP_TRUTH()) NEXT(3);
  NEXT(3 + S2);

chain:
  if (KIND(top) > XS_NULL_KIND) NEXT(2);
  top->kind = XS_UNDEFINED_KIND;
  goto branch_1;

coalesce:
  if (KIND(top) > XS_NULL_KIND) goto branch_1;
  top++;
  NEXT(2);

branch_status:
  REQUIRE(the->status == XS_NO_STATUS);
  goto branch_1;

#endif
