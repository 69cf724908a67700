// Built-ins of numbers.
#include "numbers.h"

static const char DIGITS[] = "0123456789abcdefghijklmnopqrstuvwxyz";

void pl_set_number(txSlot* slot, double value) {
  bool fits = value >= INT32_MIN && value <= INT32_MAX;
  if (fits && ((DoubleBits){(int32_t)value}).bits == ((DoubleBits){value}).bits) {
    slot->kind = XS_INTEGER_KIND;
    slot->value.integer = (int32_t)value;
  } else {
    slot->kind = XS_NUMBER_KIND;
    slot->value.number = value;
  }
}

void fx_parseInt(txMachine* the) {
  pl_set_number(mxResult, NAN);
  if (mxArgc == 0) return;
  fxToString(the, mxArgv(0));
  int radix = mxArgc > 1 ? fxToInteger(the, mxArgv(1)) : 0;
  if (radix < 0 || radix == 1 || radix > 36) return;
  const char* text = fxSkipSpaces(mxArgv(0)->value.string);
  bool is_negative = *text == '-';
  text += is_negative || *text == '+';
  if ((radix == 0 || radix == 16) && text[0] == '0' && (text[1] | 0x20) == 'x') {
    radix = 16;
    text += 2;
  }
  double value = pl_read_integer(&text, radix ? radix : 10);
  pl_set_number(mxResult, is_negative ? -value : value);
}

/** Writes digits after `point` until they tell `value` from its neighbours. True on a carry. */
static bool put_fraction(char* point, double value, double fraction, int radix) {
  double next = ((DoubleBits){.bits = ((DoubleBits){value}).bits + 1}).value;
  double margin = (next - value) / 2;
  if (margin == 0) margin = next - value;
  char* out = point + 1;
  bool carries = false;
  while (fraction >= margin && !carries) {
    fraction *= radix;
    margin *= radix;
    int digit = (int)fraction;
    *out++ = DIGITS[digit];
    fraction -= digit;
    carries = (fraction > 0.5 || (fraction == 0.5 && (digit & 1))) && fraction + margin > 1;
  }
  while (carries && out > point + 1) {
    int digit = pl_digit_value(*--out) + 1;
    carries = digit == radix;
    if (!carries) *out++ = DIGITS[digit];
  }
  *out = 0;
  *point = out > point + 1 ? '.' : 0;
  return carries;
}

void pl_number_in_radix(txMachine* the, double signed_value, int radix) {
  double value = fabs(signed_value), whole = trunc(value);
  int exponent = (int)(((DoubleBits){value}).bits >> 52) - 1023;
  int whole_room = exponent > 0 ? exponent + 3 : 3;
  int fraction_room = value == whole ? 2 : 56 - exponent;
  char* text = mxResult->value.string = fxNewChunk(the, whole_room + fraction_room);
  mxResult->kind = XS_STRING_KIND;
  char* out = text + whole_room;
  *out = 0;
  if (value != whole) whole += put_fraction(out, value, value - whole, radix);

  // As in Node, digits past a double's precision are zeros.
  for (; whole > UINT32_MAX && whole / radix >= 0x1p53; whole /= radix) *--out = '0';
  while (whole > UINT32_MAX) {
    double digit = fmod(whole, radix);
    *--out = DIGITS[(int)digit];
    whole = (whole - digit) / radix;
  }
  uint32_t rest = whole;
  do *--out = DIGITS[rest % radix];
  while (rest /= radix);
  if (signed_value < 0) *--out = '-';
  memmove(text, out, strlen(out) + 1);
  fxRenewChunk(the, text, strlen(text) + 1);
}

/** Scaled, so that squares cannot overflow, and summed with Kahan's correction. */
void fx_Math_hypot(txMachine* the) {
  double largest = 0, sum = 0, error = 0;
  bool has_nan = false;
  for (int i = 0; i < mxArgc; i++) {
    double size = fabs(fxToNumber(the, mxArgv(i)));
    has_nan |= isnan(size);
    if (size > largest) largest = size;
  }
  for (int i = 0; i < mxArgc && largest > 0; i++) {
    double scaled = mxArgv(i)->value.number / largest;
    double term = scaled * scaled - error, total = sum + term;
    error = total - sum - term;
    sum = total;
  }
  pl_set_number(mxResult, isinf(largest) ? largest : has_nan ? NAN : sqrt(sum) * largest);
}

txInteger pl_to_position(txMachine* the, txSlot* slot) {
  const txInteger limit = 1 << 30;
  if (slot->kind != XS_INTEGER_KIND && fabs(fxToNumber(the, slot)) > limit) {
    return slot->value.number < 0 ? -limit : limit;
  }
  txInteger value = fxToInteger(the, slot);
  return value < limit ? value : limit;
}

double pl_log2(double value) {
  int exponent;
  double fraction = frexp(value, &exponent);
  if (fraction < M_SQRT1_2) {
    fraction *= 2;
    exponent--;
  }
  return exponent + log(fraction) / M_LN2;
}
