// Part of pl_interpret: constants, the stack, and variables.
#ifdef PL_HANDLERS
// clang-format off
ON(POP, pop), ON(DUB, duplicate), ON(DUB_AT, duplicate_two), ON(SWAP, swap),
ON(UNDEFINED, undefined), ON(NULL, null), ON(FALSE, no), ON(TRUE, yes), ON(INTEGER_1, integer_1),
ON(INTEGER_2, integer_2), ON(INTEGER_4, integer_4), ON(NUMBER, number), ON(STRING_ARCHIVE_1, string),
ON(RESERVE_1, reserve), ON(NEW_LOCAL, new_local), ON(NEW_TEMPORARY, new_temporary),
ON(NEW_CLOSURE, new_closure), ON(UNWIND_1, unwind), ON(RESET_LOCAL_1, reset_local),
ON(GET_LOCAL_1, get_local), ON(SET_LOCAL_1, set_local), ON(PULL_LOCAL_1, pull_local),
ON_OURS(TAKE_LOCAL, take_local), ON(GET_CLOSURE_1, get_closure), ON(SET_CLOSURE_1, set_closure),
ON(PULL_CLOSURE_1, pull_closure), ON(LET_CLOSURE_1, init_closure), ON(VAR_CLOSURE_1, init_closure),
ON(CONST_CLOSURE_1, const_closure), ON(RETRIEVE_1, retrieve_1), ON(RETRIEVE_2, retrieve_2),
ON_OURS(GET_CELL, get_cell), ON_OURS(SET_CELL, set_cell), ON_OURS(INIT_CELL, init_cell),
ON_OURS(PREPARED_OBJECT, prepared_object), ON_OURS(FIXED_OBJECT, fixed_object), ON(FILE, get_global),
// clang-format on
#else

pop:
  top++;
  NEXT(1);
duplicate:
  PUSH(top + 1);
  NEXT(1);
duplicate_two:
  GROW(2);
  pl_init_slot(top + 1, top + 3);
  pl_init_slot(top, top + 2);
  NEXT(1);
swap:
  pl_init_slot(&the->scratch, top);
  pl_init_slot(top, top + 1);
  pl_init_slot(top + 1, &the->scratch);
  NEXT(1);

undefined:
  PUSH_KIND(XS_UNDEFINED_KIND);
  NEXT(1);
null:
  PUSH_KIND(XS_NULL_KIND);
  NEXT(1);
no:
  PUSH_KIND(XS_BOOLEAN_KIND);
  top->value.boolean = false;
  NEXT(1);
yes:
  PUSH_KIND(XS_BOOLEAN_KIND);
  top->value.boolean = true;
  NEXT(1);
integer_1:
  PUSH_KIND(XS_INTEGER_KIND);
  top->value.integer = S1;
  NEXT(2);
integer_2:
  PUSH_KIND(XS_INTEGER_KIND);
  top->value.integer = S2;
  NEXT(3);
integer_4:
  PUSH_KIND(XS_INTEGER_KIND);
  top->value.integer = WORD_AT(pc + 1);
  NEXT(5);
number:
  PUSH_KIND(XS_NUMBER_KIND);
  ((txU4*)&top->value)[0] = WORD_AT(pc + 1);
  ((txU4*)&top->value)[1] = WORD_AT(pc + 5);
  NEXT(9);
string:
  PUSH_KIND(XS_STRING_X_KIND);
  top->value.string = (txString)pc + 2;
  NEXT(2 + U1);

reserve: {
  txSlot* slot = top;
  GROW(U1);
  while (slot > top) mxInitSlotKind(--slot, XS_UNDEFINED_KIND);
  NEXT(2);
}
new_local:
  mxInitSlotKind(--the->scope, XS_UNINITIALIZED_KIND);
  NEXT(3);
new_temporary:
  mxInitSlotKind(--the->scope, XS_UNDEFINED_KIND);
  NEXT(1);
new_closure: {
  SAVE();
  txSlot* value = pl_new_slot(the, (txU1)XS_UNINITIALIZED_KIND);
  txSlot* slot = --the->scope;
  slot->KIND_FLAG_ID = XS_CLOSURE_KIND | XS_DONT_DELETE_FLAG << 8 | U2 << 16;
  slot->value.closure = value;
  NEXT(3);
}
unwind: {
  txSlot* slot = the->scope;
  const txSlot* end = the->scope = slot + U1;
  while (slot < end) (slot++)->kind = XS_UNDEFINED_KIND;
  NEXT(2);
}
reset_local:
  mxInitSlotKind(variables - U1, XS_UNINITIALIZED_KIND);
  NEXT(2);

// A constant has XS_DONT_SET_FLAG, and a variable before its declaration the kind -1.
#define IS_ASSIGNABLE(slot) (!((slot)->KIND_FLAG_ID & (XS_DONT_SET_FLAG << 8 | 0x80)))

get_local: {
  const txSlot* slot = variables - U1;
  REQUIRE(!IS_UNINITIALIZED(slot));
  PUSH(slot);
  NEXT(2);
}
set_local: {
  txSlot* slot = variables - U1;
  REQUIRE(IS_ASSIGNABLE(slot));
  pl_set_slot(slot, top);
  NEXT(2);
}
pull_local: {
  txSlot* slot = variables - U1;
  REQUIRE(IS_ASSIGNABLE(slot));
  pl_set_slot(slot, top++);
  NEXT(2);
}
take_local:
  pl_set_slot(variables - U1, top++);
  NEXT(2);

get_closure: {
  const txSlot* slot = (variables - U1)->value.closure;
  REQUIRE(!IS_UNINITIALIZED(slot));
  PUSH(slot);
  NEXT(2);
}
pull_closure: {
  txSlot* slot = (variables - U1)->value.closure;
  REQUIRE(IS_ASSIGNABLE(slot));
  pl_set_slot(slot, top++);
  NEXT(2);
}
set_closure:
  REQUIRE(IS_ASSIGNABLE((variables - U1)->value.closure));
  goto init_closure;
const_closure:
  (variables - U1)->value.closure->flag |= XS_DONT_SET_FLAG;
init_closure:
  pl_set_slot((variables - U1)->value.closure, top);
  NEXT(2);

retrieve_2:
  count = U2;
  pc += 3;
  goto retrieve;
retrieve_1:
  count = U1;
  pc += 2;
retrieve: {
  const txSlot* kept = variables->value.reference->next->next;
  txSlot* slot = the->scope;
  for (const txSlot* last = the->scope = slot - count; slot > last; kept = kept->next) {
    (--slot)->KIND_FLAG_ID = kept->KIND_FLAG_ID;
    pl_copy_value(slot, kept);
  }
  if (*pc != XS_CODE_RETRIEVE_TARGET) NEXT(0);
  // An arrow function: RETRIEVE_THIS always follows.
  pl_set_slot(the->frame + 2, kept);
  pl_set_slot(the->frame + 4, kept->next);
  NEXT(2);
}

get_cell: {
  const txSlot* cell = pl_cells + U2;
  if (__builtin_expect(IS_UNINITIALIZED(cell), 0)) {
    SAVE();
    throw_uninitialized("Cannot access '%s' before initialization", U2);
  }
  PUSH(cell);
  NEXT(3);
}
set_cell:
  if (__builtin_expect(IS_UNINITIALIZED(pl_cells + U2), 0)) {
    SAVE();
    throw_uninitialized("Cannot access '%s' before initialization", U2);
  }
init_cell:
  pl_set_slot(pl_cells + U2, top);
  NEXT(3);

prepared_object:
  PUSH_KIND(XS_REFERENCE_KIND);
  top->value.reference = pl_objects + U2;
  NEXT(3);
fixed_object:
  PUSH_KIND(XS_REFERENCE_KIND);
  top->value.reference = (txSlot*)pl_fixed_objects + U2;
  NEXT(3);

get_global: {
  const txSlot* property = pl_global_cache[U2];
  REQUIRE(property && KIND(property) != XS_ACCESSOR_KIND);
  PUSH(property);
  NEXT(3);
}

#endif
