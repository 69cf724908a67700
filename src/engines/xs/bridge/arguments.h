// The engine's values as native ones. What does not convert exactly throws.
#ifndef PL_ARGUMENTS_H
#define PL_ARGUMENTS_H

PL_SLOW __attribute__((noreturn)) void pl_wrong_type(txMachine* the, const char* what,
                                                     const char* expected) {
  mxTypeError("%s must be %s", what, expected);
}

PL_INLINE void pl_require_arguments(txMachine* the, int count) {
  if (mxArgc < count) pl_wrong_type(the, "every argument", "given");
}

static const txSlot pl_missing = {.kind = XS_UNDEFINED_KIND};

/** For one that may be left out. */
PL_INLINE txSlot* pl_argument(txMachine* the, int index) {
  return index < mxArgc ? mxArgv(index) : (txSlot*)&pl_missing;
}

PL_ENGINE bool pl_is_undefined(const txSlot* slot) { return slot->kind == XS_UNDEFINED_KIND; }
PL_ENGINE bool pl_is_null(const txSlot* slot) { return slot->kind == XS_NULL_KIND; }
PL_ENGINE bool pl_is_either(const txSlot* slot) { return pl_is_undefined(slot) || pl_is_null(slot); }

// Numbers

PL_INLINE bool pl_is_negative_zero(const txSlot* slot) {
  return slot->kind == XS_NUMBER_KIND && pl_is_minus_zero(slot->value.number);
}

PL_SLOW bool pl_number_fits(const txSlot* slot, bool sign_matters, int64_t min, int64_t max) {
  double number = slot->value.number;
  if (!pl_is_safe(number) || (sign_matters && pl_is_minus_zero(number))) return false;
  int64_t whole = pl_whole(number, 0);
  return whole >= min && whole <= max;
}

/** False only for a number that an integer of this range cannot hold. */
PL_INLINE bool pl_fits(const txSlot* slot, int64_t min, int64_t max, bool sign_matters) {
  if (__builtin_expect(slot->kind == XS_INTEGER_KIND, 1)) return slot->value.integer >= min;
  return slot->kind != XS_NUMBER_KIND || pl_number_fits(slot, sign_matters, min, max);
}

/** @param sign_matters whether taking -0 as 0 could change the result. */
PL_SLOW int64_t pl_to_int64(txMachine* the, txSlot* slot, bool sign_matters, const char* what) {
  if (slot->kind == XS_INTEGER_KIND) return slot->value.integer;
  if (slot->kind != XS_NUMBER_KIND) pl_wrong_type(the, what, "a number");
  if (!pl_is_safe(slot->value.number)) mxRangeError("%s is not an exact integer", what);
  if (sign_matters && pl_is_negative_zero(slot)) mxRangeError("%s is -0; pass it with | 0", what);
  return pl_whole(slot->value.number, 0);
}

PL_SLOW int32_t pl_to_int32_slowly(txMachine* the, txSlot* slot, bool sign_matters,
                                   const char* what) {
  int64_t value = pl_to_int64(the, slot, sign_matters, what);
  if (value != (int32_t)value) mxRangeError("%s does not fit an int32; try Uint32", what);
  return value;
}

PL_INLINE int32_t pl_to_int32(txMachine* the, txSlot* slot, bool sign_matters, const char* what) {
  if (__builtin_expect(slot->kind == XS_INTEGER_KIND, 1)) return slot->value.integer;
  return pl_to_int32_slowly(the, slot, sign_matters, what);
}

PL_SLOW uint32_t pl_to_uint32(txMachine* the, txSlot* slot, bool sign_matters, const char* what) {
  int64_t value = pl_to_int64(the, slot, sign_matters, what);
  if (value != (uint32_t)value) mxRangeError("%s does not fit a Uint32", what);
  return value;
}

PL_SLOW int64_t pl_to_wide(txMachine* the, txSlot* slot, const char* what) {
  (void)what;
  if (slot->kind == XS_INTEGER_KIND) return slot->value.integer;
  if (slot->kind == XS_BIGINT_KIND || slot->kind == XS_BIGINT_X_KIND) {
    const txBigInt* big = &slot->value.bigint;
    uint64_t magnitude = big->data[0] | (big->size > 1 ? (uint64_t)big->data[1] << 32 : 0);
    return big->sign ? -magnitude : magnitude;
  }
  return pl_wrap64(fxToNumber(the, slot));
}

/** As `| 0` would. */
PL_INLINE uint32_t pl_to_bits(txMachine* the, txSlot* slot) {
  if (__builtin_expect(slot->kind == XS_INTEGER_KIND, 1)) return slot->value.integer;
  return pl_wrap32(fxToNumber(the, slot));
}

PL_SLOW double pl_to_float_slowly(txMachine* the, txSlot* slot, const char* what) {
  if (slot->kind == XS_INTEGER_KIND) return slot->value.integer;
  // With no name it is a log's argument, which takes whatever JavaScript makes a number of.
  if (*what) pl_wrong_type(the, what, "a number");
  return fxToNumber(the, slot);
}

PL_INLINE double pl_to_float(txMachine* the, txSlot* slot, const char* what) {
  return slot->kind == XS_NUMBER_KIND ? slot->value.number : pl_to_float_slowly(the, slot, what);
}

PL_INLINE bool pl_to_boolean(txMachine* the, txSlot* slot, const char* what) {
  if (slot->kind != XS_BOOLEAN_KIND) pl_wrong_type(the, what, "a boolean");
  return slot->value.boolean;
}

// Text. Strings, booleans and 32-bit integers are read without allocating.

PL_INLINE bool pl_is_text(const txSlot* slot) {
  return slot->kind == XS_STRING_KIND || slot->kind == XS_STRING_X_KIND;
}

PL_INLINE pl_text pl_to_text(txMachine* the, txSlot* slot, const char* what) {
  if (!pl_is_text(slot)) pl_wrong_type(the, what, "a string");
  return pl_measure(slot->value.string);
}

PL_INLINE void pl_prepare_printable(txMachine* the, txSlot* slot) {
  if (slot->kind != XS_INTEGER_KIND) fxToString(the, slot);
}

PL_INLINE const char* pl_printable(txSlot* slot, char digits[PL_DIGITS]) {
  return slot->kind == XS_INTEGER_KIND ? pl_decimal(slot->value.integer, digits) : slot->value.string;
}

// Objects

PL_ENGINE __attribute__((always_inline)) txSlot* pl_instance_in(const txSlot* slot) {
  return slot->kind == XS_REFERENCE_KIND ? slot->value.reference : NULL;
}

/** The slot that says what sort of built-in an object is. */
PL_INLINE txSlot* pl_internal_slot(const txSlot* instance, txKind kind) {
  txSlot* first = instance ? instance->next : NULL;
  return first && first->kind == kind && (first->flag & XS_INTERNAL_FLAG) ? first : NULL;
}

PL_INLINE bool pl_is_plain(const txSlot* instance) {
  return instance && !pl_internal_slot(instance, XS_PROXY_KIND);
}

PL_INLINE txSlot* pl_array_slot(const txSlot* instance) {
  txSlot* array = pl_internal_slot(instance, XS_ARRAY_KIND);
  return array && array->ID == XS_ARRAY_BEHAVIOR ? array : NULL;
}

PL_INLINE bool pl_is_list(const txSlot* instance) {
  return pl_array_slot(instance) || pl_internal_slot(instance, XS_TYPED_ARRAY_KIND);
}

PL_INLINE txSlot* pl_to_plain(txMachine* the, txSlot* slot, const char* what) {
  if (!pl_is_plain(pl_instance_in(slot))) pl_wrong_type(the, what, "an object, and no Proxy");
  return slot->value.reference;
}

PL_INLINE txSlot* pl_to_list(txMachine* the, txSlot* slot, const char* what) {
  if (!pl_is_list(pl_instance_in(slot))) pl_wrong_type(the, what, "an array");
  return slot->value.reference;
}

// Typed arrays. An instance's first slots are its element type, its view and its buffer; a DataView
// has only the last two.

PL_INLINE txID pl_constructor_of(int type) {
#define PL_CONSTRUCTOR_CASE(Class, Element) \
  case PL_TYPE_##Class:                     \
    return _##Class;
  switch (type) { PL_FOR_ARRAY_CLASSES(PL_CONSTRUCTOR_CASE) }
  return XS_NO_ID;
}

/** NULL unless the object is of this class. */
PL_INLINE txSlot* pl_view_slot(const txSlot* instance, txID constructor) {
  if (constructor == _DataView) return pl_internal_slot(instance, XS_DATA_VIEW_KIND);
  txSlot* type = pl_internal_slot(instance, XS_TYPED_ARRAY_KIND);
  return type && type->value.typedArray.dispatch->constructorID == constructor ? type->next : NULL;
}

/** @returns what the array should have been, or NULL if `bytes` is set. */
PL_INLINE const char* pl_bytes_of(const txSlot* view, int needs, pl_bytes* bytes) {
  if (!view) return "a typed array of the declared class";
  txSlot* storage = view->next->value.reference->next;
  txSlot* info = storage->next;
  if (!storage->value.arrayBuffer.address || info->kind != XS_BUFFER_INFO_KIND ||
      info->value.bufferInfo.maxLength >= 0 || view->value.dataView.size > 1 << 28) {
    return "on a plain, attached buffer";
  }
  if ((needs & PL_WRITTEN) && (storage->flag & XS_DONT_SET_FLAG)) return "writable";
  if ((needs & PL_WHOLE) && view->value.dataView.size != info->value.bufferInfo.length) {
    return "all of its buffer";
  }
  bytes->data = (uint8_t*)storage->value.arrayBuffer.address + view->value.dataView.offset;
  bytes->length = view->value.dataView.size;
  return NULL;
}

/** The pointer is good until the next allocation, unless the array is pinned. */
PL_RAM PL_SLOW void pl_to_bytes(txMachine* the, txSlot* slot, uint32_t class_and_needs,
                                pl_bytes* bytes, const char* what) {
  txSlot* view = pl_view_slot(pl_instance_in(slot), class_and_needs >> 2);
  const char* expected = pl_bytes_of(view, class_and_needs, bytes);
  if (expected) pl_wrong_type(the, what, expected);
}

#define PL_ARRAY(Class, slot, needs, what)                          \
  ({                                                                \
    pl_bytes pl_found;                                              \
    pl_to_bytes(the, slot, _##Class << 2 | needs, &pl_found, what); \
    PL_AS_ARRAY(Class, pl_found);                                   \
  })

#endif
