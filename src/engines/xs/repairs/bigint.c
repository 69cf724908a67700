// The operations on BigInt that XS got wrong. Each result is left on the script stack.
#include "numbers.h"

/** A size is 16 bits. */
#define MAX_WORDS 0xfff0

extern txBigInt gxBigIntOne;

static txBigInt* trimmed(txBigInt* value) {
  while (value->size > 1 && !value->data[value->size - 1]) value->size--;
  if (fxBigInt_iszero(value)) value->sign = 0;
  return value;
}

static txBigInt* shift(txMachine* the, txBigInt* value, txBigInt* count, bool is_left) {
  txU4 bits = count->size > 1 ? UINT32_MAX : count->data[0];
  if (fxBigInt_iszero(value)) bits = 0;
  if (is_left && bits / 32 + value->size > MAX_WORDS) mxRangeError("Maximum BigInt size exceeded");
  txBigInt* result = (is_left ? fxBigInt_ulsl1 : fxBigInt_ulsr1)(the, NULL, value, bits);
  // A negative number is rounded down if it loses a bit that is set.
  bool is_inexact = false;
  for (txU4 i = 0; value->sign && !is_left && i < value->size && i <= bits / 32; i++) {
    is_inexact |= (i < bits / 32 ? value->data[i] : value->data[i] & ((1u << bits % 32) - 1)) != 0;
  }
  if (is_inexact) result = fxBigInt_uadd(the, NULL, result, &gxBigIntOne);
  result->sign = value->sign;
  return trimmed(result);
}

txBigInt* fxBigInt_lsl(txMachine* the, txBigInt* unused, txBigInt* value, txBigInt* count) {
  return shift(the, value, count, !count->sign);
}

txBigInt* fxBigInt_lsr(txMachine* the, txBigInt* unused, txBigInt* value, txBigInt* count) {
  return shift(the, value, count, count->sign);
}

txBigInt* fxBigInt_exp(txMachine* the, txBigInt* unused, txBigInt* base, txBigInt* exponent) {
  if (exponent->sign) mxRangeError("Exponent must be non-negative");
  txU4 bits = fxBigInt_bitsize(base);
  if (bits > 1 && (exponent->size > 1 || exponent->data[0] > MAX_WORDS * 32 / bits)) {
    mxRangeError("Maximum BigInt size exceeded");
  }
  txBigInt* result = fxBigInt_dup(the, &gxBigIntOne);
  for (int bit = fxBigInt_bitsize(exponent); bit--;) {
    txSlot* top = the->stack;
    *result = *fxBigInt_mul(the, NULL, result, result);
    if (fxBigInt_isset(exponent, bit)) *result = *fxBigInt_mul(the, NULL, result, base);
    the->stack = top;
  }
  return result;
}

/** Takes factor * divisor from the `count` + 1 words at `rest`. True if that goes below zero. */
static bool subtract_multiple(txU4* rest, const txU4* divisor, int count, txU4 factor) {
  uint64_t owed = 0;
  for (int i = 0; i <= count; i++) {
    if (i < count) owed += (uint64_t)divisor[i] * factor;
    bool borrows = rest[i] < (txU4)owed;
    rest[i] -= (txU4)owed;
    owed = (owed >> 32) + borrows;
  }
  return owed;
}

/** True if the sum is no longer below zero. */
static bool add_back(txU4* rest, const txU4* divisor, int count) {
  uint64_t sum = 0;
  for (int i = 0; i <= count; i++, sum >>= 32) {
    sum += (uint64_t)rest[i] + (i < count ? divisor[i] : 0);
    rest[i] = sum;
  }
  return sum;
}

/** Knuth's long division of magnitudes. `*remainder`, if asked for, must have room already. */
txBigInt* fxBigInt_udiv(txMachine* the, txBigInt* unused, txBigInt* a, txBigInt* b, txBigInt** remainder) {
  int count = b->size, steps = a->size >= count ? a->size - count + 1 : 0;
  txBigInt* quotient = fxBigInt_alloc(the, steps ? steps : 1);
  txSlot* top = the->stack;
  // With the divisor's top bit set, a guess from the top words is at most two too large.
  int scale = __builtin_clz(b->data[count - 1]);
  txBigInt* divisor = fxBigInt_ulsl1(the, NULL, b, scale);
  txBigInt* rest = fxBigInt_alloc(the, a->size + 1);
  fxBigInt_fill0(quotient);
  fxBigInt_fill0(rest);
  fxBigInt_ulsl1(the, rest, a, scale);
  while (steps--) {
    txU4 *window = rest->data + steps, first = divisor->data[count - 1];
    txU4 guess = window[count] >= first ? UINT32_MAX : ((uint64_t)window[count] << 32 | window[count - 1]) / first;
    if (subtract_multiple(window, divisor->data, count, guess)) {
      do guess--;
      while (!add_back(window, divisor->data, count));
    }
    quotient->data[steps] = guess;
  }
  if (remainder) fxBigInt_copy(*remainder, fxBigInt_ulsr1(the, rest, trimmed(rest), scale));
  the->stack = top;
  return trimmed(quotient);
}

txNumber fxBigIntToNumber(txMachine* the, txSlot* slot) {
  txBigInt* value = &slot->value.bigint;
  int bit = fxBigInt_bitsize(value);
  uint64_t mantissa = 0;
  while (bit && !(mantissa >> 56)) mantissa = mantissa << 1 | fxBigInt_isset(value, --bit);
  bool inexact = false;
  for (int i = 0; i < bit && !inexact; i++) inexact = fxBigInt_isset(value, i);
  double magnitude = pl_nearest_double(mantissa, bit, inexact);
  fxNumber(the, slot, value->sign ? -magnitude : magnitude);
  return slot->value.number;
}

/** Divides in place, 16 bits at a time, and gives the remainder. */
static txU4 divide_small(txBigInt* value, txU4 divisor) {
  txU4 rest = 0;
  for (int i = value->size; i--;) {
    txU4 high = rest << 16 | value->data[i] >> 16;
    txU4 low = high % divisor << 16 | (value->data[i] & 0xffff);
    value->data[i] = high / divisor << 16 | low / divisor;
    rest = low % divisor;
  }
  trimmed(value);
  return rest;
}

void fxBigintToString(txMachine* the, txSlot* slot, txU4 radix) {
  if (!radix) radix = 10;
  bool is_negative = slot->value.bigint.sign;
  mxPushSlot(slot);
  txBigInt* rest = fxBigInt_dup(the, &the->stack->value.bigint);
  int size = fxBigInt_bitsize(rest) / (31 - __builtin_clz(radix)) + 3;
  char *text = fxNewChunk(the, size), *out = text + size;
  *--out = 0;
  do *--out = "0123456789abcdefghijklmnopqrstuvwxyz"[divide_small(rest, radix)];
  while (!fxBigInt_iszero(rest));
  if (is_negative) *--out = '-';
  memmove(text, out, text + size - out);
  the->stack += 2;
  slot->value.string = text;
  slot->kind = XS_STRING_KIND;
}
