// The engine's values as native ones, and back. What does not convert exactly throws.
#ifndef PL_ARGUMENTS_H
#define PL_ARGUMENTS_H

#define PL_SLOW static __attribute__((noinline, unused))

PL_SLOW __attribute__((noreturn)) void pl_wrong_type(txMachine* the, const char* what,
                                                     const char* expected) {
  mxTypeError("%s must be %s", what, expected);
}

PL_INLINE void pl_require_arguments(txMachine* the, int count) {
  if (mxArgc < count) pl_wrong_type(the, "every argument", "given");
}

// Numbers

/** Truncates modulo 2^64, without the software floating point that a cast would call. */
PL_SLOW int64_t pl_truncate(double number, bool* is_exact) {
  union {
    double number;
    uint64_t bits;
  } both = {number};
  int shift = (int)(both.bits >> 52 & 0x7ff) - 1075;
  uint64_t mantissa = (both.bits & 0xfffffffffffffull) | 1ull << 52;
  uint64_t magnitude = shift <= -53 || shift >= 64 ? 0
                       : shift < 0                 ? mantissa >> -shift
                                                   : mantissa << shift;
  *is_exact = both.bits << 1 == 0 || (shift > -53 && shift <= 0 && magnitude << -shift == mantissa);
  return both.bits >> 63 ? -magnitude : magnitude;
}

PL_INLINE bool pl_is_negative_zero(txSlot* slot) {
  return slot->kind == XS_NUMBER_KIND && slot->value.number == 0 &&
         __builtin_signbit(slot->value.number);
}

/** @param sign_matters whether taking -0 as 0 could change the result. */
PL_SLOW int64_t pl_to_exact(txMachine* the, txSlot* slot, bool sign_matters, const char* what) {
  if (slot->kind == XS_INTEGER_KIND) return slot->value.integer;
  if (slot->kind != XS_NUMBER_KIND) pl_wrong_type(the, what, "a number");
  bool is_exact;
  int64_t value = pl_truncate(slot->value.number, &is_exact);
  if (!is_exact) mxRangeError("%s is not an exact integer", what);
  if (value == 0 && sign_matters && __builtin_signbit(slot->value.number)) {
    mxRangeError("%s is -0; pass it with | 0", what);
  }
  return value;
}

#define pl_to_int64 pl_to_exact

PL_SLOW int32_t pl_to_int32_slowly(txMachine* the, txSlot* slot, bool sign_matters,
                                   const char* what) {
  int64_t value = pl_to_exact(the, slot, sign_matters, what);
  if (value != (int32_t)value) mxRangeError("%s does not fit an int32; try Uint32", what);
  return value;
}

PL_INLINE int32_t pl_to_int32(txMachine* the, txSlot* slot, bool sign_matters, const char* what) {
  if (slot->kind == XS_INTEGER_KIND) return slot->value.integer;
  return pl_to_int32_slowly(the, slot, sign_matters, what);
}

PL_SLOW uint32_t pl_to_uint32(txMachine* the, txSlot* slot, bool sign_matters, const char* what) {
  int64_t value = pl_to_exact(the, slot, sign_matters, what);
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
  bool is_exact;
  return pl_truncate(fxToNumber(the, slot), &is_exact);
}

/** As `| 0` would. */
PL_INLINE uint32_t pl_to_bits(txMachine* the, txSlot* slot) {
  if (slot->kind == XS_INTEGER_KIND) return slot->value.integer;
  return pl_wrap32(fxToNumber(the, slot));
}

PL_INLINE double pl_to_float(txMachine* the, txSlot* slot, const char* what) {
  (void)what;
  return fxToNumber(the, slot);
}

PL_INLINE bool pl_to_boolean(txMachine* the, txSlot* slot, const char* what) {
  if (slot->kind != XS_BOOLEAN_KIND) pl_wrong_type(the, what, "a boolean");
  return slot->value.boolean;
}

PL_INLINE void pl_return_bool(txMachine* the, bool value) {
  mxResult->kind = XS_BOOLEAN_KIND;
  mxResult->value.boolean = value;
}

PL_INLINE void pl_return_int32(txMachine* the, int32_t value) {
  mxResult->kind = XS_INTEGER_KIND;
  mxResult->value.integer = value;
}

PL_INLINE void pl_return_uint32(txMachine* the, uint32_t value) { fxUnsigned(the, mxResult, value); }

PL_SLOW void pl_return_int64(txMachine* the, int64_t value) {
  if (value == (int32_t)value) return pl_return_int32(the, value);
  mxResult->kind = XS_NUMBER_KIND;
  mxResult->value.number = value == PL_NEGATIVE_ZERO ? -0.0 : (double)value;
}

// Text. Strings, booleans and 32-bit integers are read without allocating.

#define PL_DIGITS 12

/** Subtracts instead of dividing, which a Cortex-M0+ cannot do. */
PL_SLOW const char* pl_decimal(int32_t value, char digits[PL_DIGITS]) {
  static const uint32_t powers[] = {1,      10,      100,      1000,      10000,
                                    100000, 1000000, 10000000, 100000000, 1000000000};
  char* end = digits;
  uint32_t rest = value < 0 ? -(uint32_t)value : (uint32_t)value;
  if (value < 0) *end++ = '-';
  int place = 0;
  while (place < 9 && rest >= powers[place + 1]) place++;
  for (; place >= 0; place--) {
    char digit = '0';
    for (; rest >= powers[place]; rest -= powers[place]) digit++;
    *end++ = digit;
  }
  *end = 0;
  return digits;
}

PL_INLINE void pl_prepare_text(txMachine* the, txSlot* slot) {
  if (slot->kind != XS_INTEGER_KIND) fxToString(the, slot);
}

PL_INLINE const char* pl_text(txSlot* slot, char digits[PL_DIGITS]) {
  return slot->kind == XS_INTEGER_KIND ? pl_decimal(slot->value.integer, digits) : slot->value.string;
}

// Typed arrays. An instance's first slots are its element type, its view and its buffer.

static txSlot* pl_element_type(txSlot* slot) {
  txSlot* instance = slot->kind == XS_REFERENCE_KIND ? slot->value.reference : NULL;
  txSlot* type = instance && (instance->flag & XS_EXOTIC_FLAG) ? instance->next : NULL;
  return type && type->kind == XS_TYPED_ARRAY_KIND ? type : NULL;
}

/** The pointer is good until the next allocation, unless the array is pinned. */
PL_SLOW void* pl_elements(txMachine* the, txSlot* slot, txID constructor, bool is_written,
                          const char* what, int32_t* length) {
  txSlot* type = pl_element_type(slot);
  if (!type || type->value.typedArray.dispatch->constructorID != constructor) {
    pl_wrong_type(the, what, "a typed array of the declared class");
  }
  txSlot* view = type->next;
  txSlot* storage = view->next->value.reference->next;
  txSlot* info = storage->next;
  if (!storage->value.arrayBuffer.address || info->kind != XS_BUFFER_INFO_KIND ||
      info->value.bufferInfo.maxLength >= 0 || view->value.dataView.size > 1 << 28) {
    pl_wrong_type(the, what, "on a plain, attached buffer");
  }
  if (is_written && (storage->flag & XS_DONT_SET_FLAG)) pl_wrong_type(the, what, "writable");
  *length = view->value.dataView.size >> type->value.typedArray.dispatch->shift;
  return storage->value.arrayBuffer.address + view->value.dataView.offset;
}

#define PL_ARRAY(Class, slot, is_written, what)                                     \
  ({                                                                                \
    int32_t pl_length;                                                              \
    void* pl_data = pl_elements(the, slot, _##Class, is_written, what, &pl_length); \
    (pl_##Class){pl_data, pl_length};                                               \
  })

PL_SLOW void pl_pin(txMachine* the, txSlot* slot, const char* what) {
  txSlot* type = pl_element_type(slot);
  if (!type) pl_wrong_type(the, what, "a typed array");
  txSlot* buffer = type->next->next->value.reference;
  // A table in flash is a host buffer, which never moves.
  if (buffer->next->kind == XS_ARRAY_BUFFER_KIND) pl_pin_buffer(the, buffer);
}

/** A read-only buffer over bytes in flash. */
PL_SLOW void pl_return_table(txMachine* the, const void* bytes, int32_t size) {
  txSlot* buffer = fxNewHostObject(the, NULL);
  fxSetHostBuffer(the, the->stack, (void*)bytes, size);
  buffer->next->flag |= XS_DONT_SET_FLAG;
  mxPullSlot(mxResult);
}

#endif
