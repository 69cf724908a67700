// Short cuts through Array's methods, for an array without holes.
#include "interpreter.h"

PL_ALWAYS const txSlot* this_element(txMachine* the, txIndex index) {
  return mxIsReference(mxThis) ? pl_array_element(mxThis->value.reference, index) : NULL;
}

/** Calls back with an element, its index and the array, after `first` if there is one. */
static void call_back(txMachine* the, const txSlot* receiver, const txSlot* function,
                      const txSlot* first, const txSlot* element) {
  int count = first ? 4 : 3;
  txSlot* top = the->stack - 6 - count;
  if (top < the->stackBottom) fxAbort(the, XS_STACK_OVERFLOW_EXIT);
  pl_init_slot(the->stack - 1, receiver);
  pl_init_slot(the->stack - 2, function);
  pl_init_frame(top + count);
  if (first) pl_init_slot(top + 3, first);
  pl_init_slot(top + 2, element);
  mxInitSlotKind(top + 1, XS_INTEGER_KIND);
  top[1].value.integer = *(const txIndex*)element;
  pl_init_slot(top, mxThis);
  the->stack = top;
  pl_call(the, count);
}

bool pl_call_with_element(txMachine* the, txSlot* function, txIndex index, txSlot* copy) {
  const txSlot* element = this_element(the, index);
  if (!element) return false;
  if (copy) pl_set_slot(copy, element);
  call_back(the, mxArgc > 1 ? mxArgv(1) : &pl_undefined, function, NULL, element);
  return true;
}

bool pl_reduce_element(txMachine* the, txSlot* function, txIndex index) {
  const txSlot* element = this_element(the, index);
  if (!element) return false;
  call_back(the, &pl_undefined, function, mxResult, element);
  pl_set_slot(mxResult, the->stack++);
  return true;
}

/** The elements of `this`, if it has no other property and its prototypes are as they were built. */
static txSlot* plain_array(txMachine* the) {
  if (!mxIsReference(mxThis)) return NULL;
  const txSlot *instance = mxThis->value.reference, *prototype = mxArrayPrototype.value.reference;
  txSlot* array = instance->next;
  bool is_plain = (instance->flag & (XS_EXOTIC_FLAG | XS_DONT_PATCH_FLAG)) == XS_EXOTIC_FLAG &&
                  array->ID == XS_ARRAY_BEHAVIOR && !array->next &&
                  instance->value.instance.prototype == prototype && pl_is_in_flash(prototype->next);
  return is_plain ? array : NULL;
}

txSlot* pl_new_plain_species(txMachine* the, double length) {
  if (!plain_array(the) || !pl_is_in_flash(mxArrayConstructor.value.reference->next)) return NULL;
  txSlot* array = pl_new_array(the)->next;
  array->value.array.length = pl_wrap32(length);
  pl_set_slot(mxResult, the->stack++);
  return array;
}

bool pl_push_element(txMachine* the) {
  txSlot* array = plain_array(the);
  if (!array || mxArgc != 1 || (array->flag & XS_DONT_SET_FLAG)) return false;
  const txSlot* parent = mxArrayPrototype.value.reference->value.instance.prototype;
  if (parent != mxObjectPrototype.value.reference || !pl_is_in_flash(parent->next)) return false;
  txIndex length = array->value.array.length;
  if (pl_stored_count(array) != length) return false;

  txSize bytes = (length + 1) * sizeof(txSlot);
  if (length == 0 || !fxRenewChunk(the, array->value.array.address, bytes)) {
    txSize room = bytes / 4 + 3 * sizeof(txSlot);
    if (room > 1024 && room > pl_memory_available() / 8) room = 1024;
    txSlot* elements = fxNewGrowableChunk(the, bytes, bytes + room);
    if (length > 0) memcpy(elements, array->value.array.address, length * sizeof(txSlot));
    array->value.array.address = elements;
  }
  txSlot* element = array->value.array.address + length;
  *(txIndex*)element = length;
  pl_init_slot(element, mxArgv(0));
  mxResult->kind = XS_INTEGER_KIND;
  mxResult->value.integer = array->value.array.length = length + 1;
  return true;
}
