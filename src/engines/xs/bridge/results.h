// Native values as the engine's, and what else native code borrows from the engine.
#ifndef PL_RESULTS_H
#define PL_RESULTS_H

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

// Arrays that native code made. They last until it returns to the script, or throws.

typedef struct pl_scratch {
  struct pl_scratch* next;
  uint32_t bytes;
  uint8_t data[] PL_ALIGNED;
} pl_scratch;

static pl_scratch* pl_scratches;
/** The end of the latest string that was built, and the room after it. */
static char* pl_text_end;
static int32_t pl_text_room;

PL_THROWS void pl_out_of_memory(void);

PL_SLOW void* pl_new_scratch(uint32_t count, uint32_t element_bytes, uint32_t site) {
  PL_REQUIRE(count <= (1u << 28) / element_bytes, PL_INDEX | site);
  pl_scratch* scratch = c_calloc(1, sizeof(pl_scratch) + count * element_bytes);
  if (!scratch) pl_out_of_memory();
  scratch->bytes = count * element_bytes;
  scratch->next = pl_scratches;
  pl_scratches = scratch;
  return scratch->data;
}

PL_SLOW void pl_release_scratch(void* data) {
  pl_scratch** link = &pl_scratches;
  while ((*link)->data != data) link = &(*link)->next;
  pl_scratch* scratch = *link;
  *link = scratch->next;
  c_free(scratch);
}

PL_INLINE void pl_free_scratch(void) {
  pl_text_end = NULL;
  while (pl_scratches) pl_release_scratch(pl_scratches->data);
}

// Records. Each `slot` here is one that the collector sees and does not move.

PL_INLINE void pl_hold(txMachine* the, txSlot* object) {
  if (object) mxPushReference(object);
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

/** @returns its items, which are to be set before anything else is allocated. */
PL_SLOW txSlot* pl_put_new_list(txMachine* the, txSlot* slot, uint32_t count) {
  mxPush(mxArrayPrototype);
  txSlot* instance = fxNewArrayInstance(the);
  fxSetIndexSize(the, instance->next, count, XS_CHUNK);
  mxPop();
  pl_write_reference(slot, instance);
  txSlot* items = instance->next->value.array.address;
  for (uint32_t i = 0; i < count; i++) *(txIndex*)&items[i] = i;
  return items;
}

/** Makes an array of the items that were pushed. */
PL_SLOW void pl_put_tuple(txMachine* the, txSlot* slot, int count) {
  txSlot* items = pl_put_new_list(the, slot, count);
  while (count-- > 0) {
    items[count].kind = the->stack->kind;
    items[count].value = the->stack->value;
    mxPop();
  }
}

PL_SLOW void pl_put_text(txMachine* the, txSlot* slot, pl_text text) {
  // Making room may move the string that this is a part of.
  char* copy = c_malloc(text.size + 1);
  if (!copy) pl_out_of_memory();
  fxStringBuffer(the, slot, (txString)pl_terminated(text, copy), text.size);
  c_free(copy);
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
  pl_release_scratch(copy);
  return value;
}

PL_SLOW double pl_math_random(void) {
  uint32_t value;
  do value = c_rand();
  while (value == C_RAND_MAX);
  return (double)value / C_RAND_MAX;
}

#endif
