// Makes objects, arrays and closures for the interpreter, laid out as the engine makes them.
#include "interpreter.h"

#define HEAD(kind, flag, id) ((kind) | (flag) << 8 | (id) << 16)

txSlot* pl_new_slot(txMachine* the, txU4 kind_flag_id) {
  if (!the->freeHeap) pl_replenish_slots(the);
  txSlot* slot = the->freeHeap;
  the->freeHeap = slot->next;
  the->currentHeapCount++;
  slot->next = NULL;
  slot->KIND_FLAG_ID = kind_flag_id;
  slot->value.instance.garbage = slot->value.instance.prototype = NULL;
  return slot;
}

static txJump* free_jumps;

txJump* pl_new_jump(size_t bytes) {
  txJump* jump = free_jumps;
  if (!jump) return malloc(bytes);
  free_jumps = jump->nextJump;
  return jump;
}

void pl_free_jump(txJump* jump) {
  jump->nextJump = free_jumps;
  free_jumps = jump;
}

void pl_release_jumps(void) {
  while (free_jumps) free(pl_new_jump(0));
}

txSlot* pl_new_object(txMachine* the, txSlot* prototype) {
  txSlot* instance = pl_new_slot(the, XS_INSTANCE_KIND);
  instance->value.instance.prototype = prototype;
  mxPushReference(instance);
  return instance;
}

txSlot* pl_new_array(txMachine* the) {
  const txFlag flag = XS_INTERNAL_FLAG | XS_DONT_DELETE_FLAG | XS_DONT_ENUM_FLAG;
  txSlot* instance = pl_new_object(the, mxArrayPrototype.value.reference);
  instance->next = pl_new_slot(the, HEAD(XS_ARRAY_KIND, flag, XS_ARRAY_BEHAVIOR));
  instance->flag = XS_EXOTIC_FLAG;
  return instance;
}

void pl_size_array(txMachine* the, txIndex length) {
  txSlot* elements = fxNewChunk(the, length * sizeof(txSlot));
  for (txIndex i = 0; i < length; i++) {
    *(txIndex*)(elements + i) = i;
    mxInitSlotKind(elements + i, XS_UNDEFINED_KIND);
  }
  txSlot* array = the->stack->value.reference->next;
  array->value.array.address = elements;
  array->value.array.length = length;
}

void pl_new_function(txMachine* the, txID name) {
  txSlot* instance = pl_new_object(the, mxFunctionPrototype.value.reference);
  instance->flag = XS_CAN_CALL_FLAG;
  txSlot* code = instance->next = pl_new_slot(the, HEAD(XS_CODE_X_KIND, XS_INTERNAL_FLAG, name));
  txSlot* home = code->next = pl_new_slot(the, HEAD(XS_HOME_KIND, XS_INTERNAL_FLAG, 0));
  home->value.home.module = mxProgram.value.reference;
}

void pl_new_environment(txMachine* the) {
  txSlot* instance = pl_new_object(the, NULL);
  instance->next = pl_new_slot(the, HEAD(XS_UNDEFINED_KIND, XS_INTERNAL_FLAG, XS_ENVIRONMENT_BEHAVIOR));
  instance->flag = XS_EXOTIC_FLAG;
  the->stack[1].value.reference->next->value.code.closures = instance;
}

/** Adds a variable to the environment on the stack. */
void pl_capture(txMachine* the, const txSlot* variable) {
  txSlot* last = the->stack->value.reference;
  while (last->next) last = last->next;
  txSlot* slot = last->next = pl_new_slot(the, variable->KIND_FLAG_ID);
  slot->value = variable->value;
}

bool pl_construct_this(txMachine* the) {
  if (KIND(mxTarget) != XS_REFERENCE_KIND) return false;
  const txSlot* property = pl_own_property(mxTarget->value.reference, _prototype);
  if (!property || KIND(property) != XS_REFERENCE_KIND) return false;
  txSlot* prototype = property->value.reference;
  if (prototype->next && KIND(prototype->next) == XS_HOST_KIND) return false;
  txSlot* instance = pl_new_slot(the, XS_INSTANCE_KIND);
  instance->value.instance.prototype = prototype;
  pl_init_reference(mxThis, instance);
  return true;
}
