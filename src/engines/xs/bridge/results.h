// Native values as the engine's, and what else native code borrows from the engine.
#ifndef PL_RESULTS_H
#define PL_RESULTS_H

PL_ENGINE void pl_write_nothing(txSlot* slot, bool is_null) { slot->kind = is_null ? XS_NULL_KIND : XS_UNDEFINED_KIND; }

/** @param text lies in flash. */
PL_ENGINE void pl_write_literal(txSlot* slot, const char* text) {
  slot->kind = XS_STRING_X_KIND;
  slot->value.string = (txString)text;
}

PL_ENGINE void pl_write_bool(txSlot* slot, bool value) {
  slot->kind = XS_BOOLEAN_KIND;
  slot->value.boolean = value;
}

PL_ENGINE void pl_write_int32(txSlot* slot, int32_t value) {
  slot->kind = XS_INTEGER_KIND;
  slot->value.integer = value;
}

PL_ENGINE void pl_write_reference(txSlot* slot, txSlot* object) {
  slot->kind = XS_REFERENCE_KIND;
  slot->value.reference = object;
}

/** The engine is much quicker with a whole number that it holds as one. */
PL_ENGINE void pl_write_double(txSlot* slot, double value) {
  int32_t whole;
  if (pl_is_short(value, &whole)) return pl_write_int32(slot, whole);
  slot->kind = XS_NUMBER_KIND;
  slot->value.number = value;
}

PL_SLOW void pl_write_wide(txSlot* slot, int64_t value) {
  slot->kind = XS_NUMBER_KIND;
  slot->value.number = value == PL_NEGATIVE_ZERO ? -0.0 : value == (uint32_t)value ? (double)(uint32_t)value : (double)value;
}

PL_ENGINE void pl_write_int64(txSlot* slot, int64_t value) {
  value == (int32_t)value ? pl_write_int32(slot, value) : pl_write_wide(slot, value);
}

#define pl_write_uint32 pl_write_int64

// Records. Each `slot` here is one that the collector sees and does not move.

PL_ENGINE void pl_assign(txSlot* to, const txSlot* from) {
  to->kind = from->kind;
  to->value = from->value;
}

/** @returns where the first property goes. */
PL_RAM PL_SLOW txSlot* pl_put_object(txMachine* the, txSlot* slot) {
  txSlot* instance = fxNewSlot(the);
  instance->kind = XS_INSTANCE_KIND;
  instance->value.instance.garbage = NULL;
  instance->value.instance.prototype = mxObjectPrototype.value.reference;
  pl_write_reference(slot, instance);
  return instance;
}

PL_INLINE txSlot* pl_add_property(txMachine* the, txSlot* last, txID key) {
  txSlot* property = fxNewSlot(the);
  property->kind = XS_UNDEFINED_KIND;
  property->ID = key;
  return last->next = property;
}

PL_INLINE txSlot* pl_push_item(txMachine* the) {
  mxPushUndefined();
  return the->stack;
}

/** Makes an array of the items that were pushed. */
PL_SLOW void pl_put_tuple(txMachine* the, txSlot* slot, int count) {
  mxPush(mxArrayPrototype);
  txSlot* instance = fxNewArrayInstance(the);
  fxSetIndexSize(the, instance->next, count, XS_CHUNK);
  mxPop();
  pl_write_reference(slot, instance);
  txSlot* items = instance->next->value.array.address;
  while (count-- > 0) {
    *(txIndex*)&items[count] = count;
    pl_assign(&items[count], the->stack);
    mxPop();
  }
}

/** A read-only buffer over bytes in flash. */
PL_SLOW void pl_return_table(txMachine* the, const void* bytes, int32_t size) {
  txSlot* buffer = fxNewHostObject(the, NULL);
  fxSetHostBuffer(the, the->stack, (void*)bytes, size);
  buffer->next->flag |= XS_DONT_SET_FLAG;
  mxPullSlot(mxResult);
}

// Numbers and text

PL_SLOW const char* pl_number_text(double value, char text[PL_NUMBER_TEXT]) {
  if (!pl_is_nonzero(value)) return pl_is_nan(value) ? "NaN" : "0";
  if (!pl_is_finite(value)) return value < 0 ? "-Infinity" : "Infinity";
  return fxNumberToString(pl_machine, value, text, PL_NUMBER_TEXT, 0, 0);
}

PL_SLOW double pl_parse_float(pl_text text, bool is_whole, uint32_t site) {
  char* copy = pl_new_scratch(text.size + 1, 1, site);
  double value = fxStringToNumber(pl_machine, (txString)pl_terminated(text, copy), is_whole);
  pl_release_latest_scratch();
  return value;
}

PL_SLOW double pl_math_random(void) {
  uint32_t value;
  do value = c_rand();
  while (value == C_RAND_MAX);
  return (double)value / C_RAND_MAX;
}

#endif
