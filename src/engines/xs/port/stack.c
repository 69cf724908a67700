// What stack.h declares.
#include "interpreter.h"

static inline txSlot* grow(txMachine* the, int count) {
  txSlot* top = the->stack - count;
  if (top < the->stackBottom) fxAbort(the, XS_STACK_OVERFLOW_EXIT);
  return the->stack = top;
}

void pl_push(txMachine* the, txKind kind, uint32_t word) {
  txSlot* top = grow(the, 1);
  top->next = NULL;
  mxInitSlotKind(top, kind);
  top->value.integer = word;
}

void pl_push_slot(txMachine* the, const txSlot* slot) {
  txSlot* top = grow(the, 1);
  top->next = NULL;
  pl_init_slot(top, slot);
}

void pl_push_undefined(txMachine* the) {
  txSlot* top = grow(the, 1);
  top->next = NULL;
  mxInitSlotKind(top, XS_UNDEFINED_KIND);
}

void pl_push_frame(txMachine* the) { pl_init_frame(grow(the, 4)); }

void pl_pull_slot(txMachine* the, txSlot* slot) { pl_set_slot(slot, the->stack++); }

void pl_call(txMachine* the, int count) {
  if ((char*)&count <= the->stackLimit) fxAbort(the, XS_STACK_OVERFLOW_EXIT);
  int next = pl_interpret(the, count);
  if (next != PL_RETURNED) fxRunID(the, NULL, next);
}
