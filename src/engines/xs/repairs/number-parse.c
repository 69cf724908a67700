// Text to the nearest double.
#include "numbers.h"
#include "wide.h"

// No double, nor any point halfway between two, has more significant digits.
#define MAX_DIGITS 768
#define LIMBS 164

double pl_nearest_double(uint64_t mantissa, int exponent, bool inexact) {
  if (!mantissa) return 0;
  for (; mantissa < 1ull << 53; exponent--) mantissa <<= 1;
  // Down to the double's 53 bits, or to as many as a subnormal has, and one for the half.
  for (; mantissa >= 1ull << 54 || exponent < -1075; exponent++) {
    inexact |= mantissa & 1;
    mantissa >>= 1;
  }
  if (exponent > 970) return INFINITY;
  bool rounds_up = (mantissa & 1) && (inexact || (mantissa & 2));
  // The leading bit, and any carry, go into the exponent.
  uint64_t bits = ((uint64_t)(exponent + 1075) << 52) + (mantissa >> 1) + rounds_up;
  return ((DoubleBits){.bits = bits}).value;
}

unsigned pl_digit_value(int character) {
  unsigned digit = character - '0', letter = (character | 0x20) - 'a';
  return digit < 10 ? digit : letter < 26 ? letter + 10 : 36;
}

static const char* past_digits(const char* text, unsigned radix) {
  while (pl_digit_value(*text) < radix) text++;
  return text;
}

/** Whole number `top`, times 10^exponent. */
static double scale_exactly(Wide* top, int exponent) {
  uint16_t limbs[LIMBS];
  Wide bottom = {limbs};
  pl_wide_set(&bottom, 1);
  pl_wide_scale(top, exponent, 0);
  pl_wide_scale(&bottom, -exponent, 0);
  int shift = pl_wide_bits(top) - pl_wide_bits(&bottom);
  pl_wide_scale(top, 0, -shift);
  pl_wide_scale(&bottom, 0, shift);
  uint64_t quotient = 0;
  for (int bit = 0; bit < 56; bit++) {
    quotient = quotient << 1 | pl_wide_divide(top, &bottom);
    pl_wide_multiply_add(top, 2, 0);
  }
  return pl_nearest_double(quotient, exponent + shift - 55, top->count > 0);
}

/** The digits from `text` to `end`, passing over a point, times 10^exponent. */
static double decimal_value(const char* text, const char* end, int exponent) {
  uint16_t limbs[LIMBS];
  Wide whole = {limbs};
  int count = 0;
  bool has_more = false;
  for (; text < end; text++) {
    if (*text == '.') continue;
    if (count == MAX_DIGITS) {
      has_more |= *text != '0';
      exponent++;
    } else {
      pl_wide_multiply_add(&whole, 10, *text - '0');
      if (whole.count) count++;
    }
  }
  if (!count || count + exponent < -323) return 0;
  if (count + exponent > 309) return INFINITY;
  if (has_more) pl_wide_multiply_add(&whole, 10, 1);
  if (count > 15 || abs(exponent) > 22) return scale_exactly(&whole, exponent - has_more);

  // Both of these are exact, so there is only one rounding.
  double value = 0, power = 1;
  while (whole.count--) value = value * 0x10000 + limbs[whole.count];
  if (!exponent) return value;
  for (int i = abs(exponent); i > 0; i--) power *= 10;
  return exponent < 0 ? value / power : value * power;
}

static double binary_value(const char* text, const char* end, unsigned radix) {
  uint64_t mantissa = 0;
  int bits = __builtin_ctz(radix), exponent = 0;
  bool inexact = false;
  for (; text < end; text++) {
    if (mantissa >> 56) {
      exponent += bits;
      inexact |= *text != '0';
    } else {
      mantissa = mantissa << bits | pl_digit_value(*text);
    }
  }
  return exponent || mantissa >> 32 ? pl_nearest_double(mantissa, exponent, inexact) : (uint32_t)mantissa;
}

double pl_read_integer(const char** cursor, unsigned radix) {
  const char *text = *cursor, *end = *cursor = past_digits(text, radix);
  if (text == end) return NAN;
  if (radix == 10) return decimal_value(text, end, 0);
  if (!(radix & (radix - 1))) return binary_value(text, end, radix);
  // Any other radix may be approximate. Taking 32 bits at a time rounds where Node does.
  double value = 0;
  while (*text == '0') text++;
  while (text < end) {
    uint32_t part = 0, scale = 1;
    for (; text < end && scale * radix <= UINT32_MAX / 36; scale *= radix) {
      part = part * radix + pl_digit_value(*text++);
    }
    value = value * scale + part;
  }
  return value;
}

/** Reads a decimal literal without its sign. NaN if there is none. */
static double read_decimal(const char** cursor) {
  const char* text = *cursor;
  if (!strncmp(text, "Infinity", 8)) {
    *cursor += 8;
    return INFINITY;
  }
  const char* point = past_digits(text, 10);
  const char* end = *cursor = *point == '.' ? past_digits(point + 1, 10) : point;
  if (end - text == (*point == '.')) return NAN;
  int exponent = 0;
  if ((*end | 0x20) == 'e') {
    const char* digit = end + 1 + (end[1] == '+' || end[1] == '-');
    for (; pl_digit_value(*digit) < 10; *cursor = ++digit) {
      if (exponent < 100000000) exponent = exponent * 10 + *digit - '0';
    }
    if (end[1] == '-') exponent = -exponent;
  }
  return decimal_value(text, end, end > point ? exponent - (end - point - 1) : exponent);
}

/** As Number() if `whole`, else as parseFloat(). */
txNumber fxStringToNumber(void* the, txString string, txFlag whole) {
  const char* text = fxSkipSpaces(string);
  if (whole && !*text) return 0;
  int prefix = whole && *text == '0' ? text[1] | 0x20 : 0;
  unsigned radix = prefix == 'x' ? 16 : prefix == 'o' ? 8 : prefix == 'b' ? 2 : 0;
  bool is_negative = *text == '-';
  text += radix ? 2 : is_negative || *text == '+';
  double value = radix ? pl_read_integer(&text, radix) : read_decimal(&text);
  if (whole && *fxSkipSpaces((txString)text)) return NAN;
  return is_negative ? -value : value;
}

txFlag fxStringToIndex(void* the, txString text, txIndex* index) {
  uint32_t value = 0;
  if (*text == '0' && text[1]) return false;
  do {
    uint32_t digit = *text - '0';
    // The greatest index is 4294967294.
    if (digit > 9 || value > 429496729 - (digit > 4)) return false;
    value = value * 10 + digit;
  } while (*++text);
  *index = value;
  return true;
}
