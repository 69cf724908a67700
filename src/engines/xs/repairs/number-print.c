// Doubles to decimal text, by Steele and White's method.
#include "numbers.h"
#include "wide.h"

// 2^1076, and room for one more digit.
#define LIMBS 70

/** The value is rest / unit. Text reads back as it if no more than `below` or `above` away. */
typedef struct {
  Wide rest, unit, below, above;
  uint16_t limbs[4][LIMBS];
} Fraction;

/** Scales `magnitude` to between 0.1 and 1, and gives the power of ten that this took. */
static int make_fraction(Fraction* f, double magnitude) {
  uint64_t bits = ((DoubleBits){magnitude}).bits;
  int biased = bits >> 52;
  uint64_t mantissa = bits & ((1ull << 52) - 1);
  bool is_power_of_two = !mantissa && biased > 1;
  if (biased) mantissa |= 1ull << 52;
  int exponent = (biased ? biased : 1) - 1075 - 2;

  Wide* parts[] = {&f->rest, &f->unit, &f->below, &f->above};
  uint64_t values[] = {mantissa << 2, 1, is_power_of_two ? 1 : 2, 2};
  for (int i = 0; i < 4; i++) {
    parts[i]->limbs = f->limbs[i];
    pl_wide_set(parts[i], values[i]);
  }
  // 78913 / 2^18 is log10(2). This is right, or one too few.
  int point = ((pl_wide_bits(&f->rest) - 1 + exponent) * 78913 >> 18) + 1;
  for (int i = 0; i < 4; i++) {
    int sign = parts[i] == &f->unit ? -1 : 1;
    pl_wide_scale(parts[i], sign * -point, sign * (exponent - point));
  }
  if (pl_wide_compare(&f->rest, &f->unit) < 0) return point;
  pl_wide_multiply_add(&f->unit, 10, 0);
  return point + 1;
}

static void add_digit(Fraction* f, Decimal* decimal) {
  pl_wide_multiply_add(&f->rest, 10, 0);
  decimal->digits[decimal->count++] = '0' + pl_wide_divide(&f->rest, &f->unit);
}

static void round_up(Decimal* decimal) {
  while (decimal->count && decimal->digits[decimal->count - 1] == '9') decimal->count--;
  if (decimal->count) {
    decimal->digits[decimal->count - 1]++;
  } else {
    decimal->digits[decimal->count++] = '1';
    decimal->point++;
  }
}

void pl_round_decimal(Decimal* decimal, int count) {
  if (count >= decimal->count) return;
  decimal->count = count > 0 ? count : 0;
  if (count >= 0 && decimal->digits[count] >= '5') round_up(decimal);
}

void pl_fewest_digits(double magnitude, Decimal* decimal) {
  decimal->count = 0;
  decimal->point = 1;
  if (magnitude == 0) return;
  Fraction f;
  decimal->point = make_fraction(&f, magnitude);
  // Text halfway between two doubles reads as the even one.
  int is_even = !(((DoubleBits){magnitude}).bits & 1);
  bool may_stop, may_round_up;
  do {
    add_digit(&f, decimal);
    pl_wide_multiply_add(&f.below, 10, 0);
    pl_wide_multiply_add(&f.above, 10, 0);
    may_stop = pl_wide_compare(&f.rest, &f.below) < is_even;
    may_round_up = pl_wide_compare_sum(&f.rest, &f.above, &f.unit) > -is_even;
  } while (!may_stop && !may_round_up);
  int is_odd_digit = decimal->digits[decimal->count - 1] & 1;
  bool is_nearer_up = pl_wide_compare_sum(&f.rest, &f.rest, &f.unit) > -is_odd_digit;
  if (may_round_up && (!may_stop || is_nearer_up)) round_up(decimal);
}

/** With `count` digits in all, or after the point. */
static void rounded_decimal(double magnitude, int count, bool after_point, Decimal* decimal) {
  decimal->count = 0;
  decimal->point = 1;
  if (magnitude == 0) return;
  Fraction f;
  decimal->point = make_fraction(&f, magnitude);
  if (after_point) count += decimal->point;
  while (decimal->count <= count) add_digit(&f, decimal);
  pl_round_decimal(decimal, count);
}

char* pl_put_fixed(char* out, const Decimal* decimal, int places) {
  int point = decimal->point;
  for (int i = point > 0 ? 0 : point - 1; i < point + places || i < point; i++) {
    if (i == point) *out++ = '.';
    *out++ = i >= 0 && i < decimal->count ? decimal->digits[i] : '0';
  }
  *out = 0;
  return out;
}

/**
 * `style` is 0 for toString, which needs 26 bytes, or the letter that printf has for toFixed,
 * toExponential and toPrecision, which need 128. For the last two `precision` counts every digit.
 */
txString fxNumberToString(void* the, txNumber value, txString text, txSize size, txByte style,
                          txInteger precision) {
  if (isnan(value)) return strcpy(text, "NaN");
  char* out = text;
  if (value < 0) *out++ = '-';
  value = fabs(value);
  if (isinf(value)) {
    strcpy(out, "Infinity");
    return text;
  }
  if (!style && value <= INT32_MAX && value == (int32_t)value) {
    fxIntegerToString(the, (int32_t)value, out, 11);
    return text;
  }

  Decimal decimal;
  if (precision || style == 'f') {
    rounded_decimal(value, precision, style == 'f', &decimal);
  } else {
    pl_fewest_digits(value, &decimal);
    precision = decimal.count;
  }
  int exponent = decimal.point - 1;
  if (style == 'f') {
    pl_put_fixed(out, &decimal, precision);
  } else if (style != 'e' && exponent >= -6 && exponent < (style ? precision : 21)) {
    pl_put_fixed(out, &decimal, precision - decimal.point);
  } else {
    decimal.point = 1;
    out = pl_put_fixed(out, &decimal, precision - 1);
    *out++ = 'e';
    if (exponent >= 0) *out++ = '+';
    fxIntegerToString(the, exponent, out, 5);
  }
  return text;
}
