// Has the engine do what native code cannot: run a built-in or a callback, or use any property.
// Operands are in slots on the C stack, and the result takes the place of the first.
#ifndef PL_ENGINE_CALLS_H
#define PL_ENGINE_CALLS_H

_Static_assert(sizeof(pl_spare) == sizeof(txSlot), "a spare holds a slot");

/** The script may call native code again, which must not take this call for its own. */
#define PL_ASIDE(statements)                      \
  do {                                            \
    __builtin_unwind_init();                      \
    const uintptr_t* waiting = pl_waiting_stack;  \
    c_jmp_buf* retry = pl_retry;                  \
    uint32_t mask = pl_mask_of_caller;            \
    pl_waiting_stack = (uintptr_t*)&waiting;      \
    pl_retry = NULL;                              \
    statements;                                   \
    pl_waiting_stack = waiting;                   \
    pl_retry = retry;                             \
    pl_mask_of_caller = mask;                     \
  } while (0)

PL_SLOW void pl_get_member(txSlot* slot, uint32_t key) {
  txMachine* the = pl_machine;
  mxPushSlot(slot);
  PL_ASIDE(fxGetID(the, key));
  mxPullSlot(slot);
}

PL_SLOW void pl_set_member(txSlot* object, txID key, txIndex index, const txSlot* value) {
  txMachine* the = pl_machine;
  mxPushSlot((txSlot*)value);
  mxPushReference(object);
  PL_ASIDE(mxSetAll(key, index));
  mxPop();
}

PL_SLOW void pl_write_global(txSlot* slot, uint32_t key) {
  txMachine* the = pl_machine;
  pl_assign(slot, &mxGlobal);
  pl_get_member(slot, key);
}

/** For a global that is never assigned again, since looking through them all takes long. */
PL_SLOW txSlot* pl_lasting_global(txSlot** known, uint32_t key) {
  txSlot found;
  if (*known) return *known;
  pl_write_global(&found, key);
  return *known = pl_instance_in(&found);
}

/** @param operands the object, the key and the value. */
PL_SLOW void pl_set_keyed(pl_spare operands[3]) {
  txMachine* the = pl_machine;
  mxPushSlot(PL_SLOT(operands[2]));
  mxPushSlot(PL_SLOT(operands[0]));
  mxPushSlot(PL_SLOT(operands[1]));
  PL_ASIDE(fxSetAt(the));
  mxPop();
}

/** @param operands `this`, the function, and `count` arguments or with PL_SPREAD one list of them. */
PL_SLOW void pl_invoke(int how, pl_spare* operands, int count) {
  txMachine* the = pl_machine;
  txSlot* arguments = PL_SLOT(operands[2]);
  // The engine needs more than a native function does, and crashes if it has not got it.
  PL_REQUIRE((char*)__builtin_frame_address(0) > pl_stack_limit + 1024, PL_TOO_DEEP);
  if (how & PL_SPREAD) {
    const txSlot* array = arguments->value.reference->next;
    arguments = array->value.array.address;
    count = array->value.array.length;
    PL_REQUIRE(count < the->stack - the->stackBottom - 32, PL_TOO_DEEP);
  }
  if (!(how & PL_CONSTRUCT)) mxPushSlot(PL_SLOT(operands[0]));
  mxPushSlot(PL_SLOT(operands[1]));
  if (how & PL_CONSTRUCT) mxNew();
  else mxCall();
  for (int i = 0; i < count; i++) mxPushSlot(arguments + i);
  PL_ASIDE(mxRunCount(count));
  mxPullSlot(PL_SLOT(operands[0]));
}

/** @param operands the iterable, whose place each item takes; the iterator; and its `next`. */
PL_SLOW void pl_begin_iteration(pl_spare operands[3]) {
  PL_ASIDE(fxGetIterator(pl_machine, PL_SLOT(operands[0]), PL_SLOT(operands[1]), PL_SLOT(operands[2]), 0));
}

PL_SLOW bool pl_iterate(pl_spare operands[3]) {
  bool has_item;
  PL_ASIDE(has_item = fxIteratorNext(pl_machine, PL_SLOT(operands[1]), PL_SLOT(operands[2]), PL_SLOT(operands[0])));
  return has_item;
}

PL_THROWS void pl_throw_value(const txSlot* value) {
  txMachine* the = pl_machine;
  pl_assign(&mxException, value);
  fxJump(the);
}

#endif
