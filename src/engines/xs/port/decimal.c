// Numbers of everyday size as text, in 64-bit fixed point. The engine's way takes big integers.
#include "port.h"

#define FRACTION_BITS 60
#define ONE ((uint64_t)1 << FRACTION_BITS)
#define MAX_FIXED_DIGITS 20

typedef struct {
  bool is_negative;
  uint32_t whole;
  /** In 60 bits: the exact fraction, and half the distance to the next double. */
  uint64_t fraction, half_step;
} Fixed;

/** For magnitudes from 2^-7 to below 2^31, whose every bit fits. */
static bool to_fixed_point(double value, Fixed* fixed) {
  uint64_t bits;
  __builtin_memcpy(&bits, &value, sizeof bits);
  int exponent = (int)(bits >> 52 & 0x7ff) - 1023;
  if (exponent < -7 || exponent > 30) return false;
  uint64_t mantissa = bits << 12 >> 12 | (uint64_t)1 << 52;
  fixed->is_negative = bits >> 63;
  fixed->whole = mantissa >> (52 - exponent);
  fixed->fraction = mantissa << (8 + exponent) & (ONE - 1);
  fixed->half_step = (uint64_t)1 << (7 + exponent);
  return true;
}

static inline uint64_t times_ten(uint64_t value) { return (value + (value << 2)) << 1; }

static inline char next_digit(uint64_t* fraction) {
  uint64_t product = times_ten(*fraction);
  *fraction = product & (ONE - 1);
  return '0' + (product >> FRACTION_BITS);
}

/** Gives the end of the text. */
static char* put_whole(char* text, bool is_negative, uint32_t value) {
  char digits[10];
  int count = 0;
  do {
    // 52429 / 2^19 is a tenth, closely enough for 16 bits; the Cortex-M0+ cannot divide.
    uint32_t rest = value >> 16 ? value / 10 : value * 52429 >> 19;
    digits[count++] = '0' + value - rest * 10;
    value = rest;
  } while (value);
  if (is_negative) *text++ = '-';
  while (count) *text++ = digits[--count];
  *text = 0;
  return text;
}

char* pl_integer_text(int32_t value, char* text) {
  put_whole(text, value < 0, value < 0 ? -(uint32_t)value : (uint32_t)value);
  return text;
}

/** Steele and White's method: digits, until what is left could not change the double. */
bool pl_shortest_decimal(double value, char* text) {
  Fixed fixed;
  if (!to_fixed_point(value, &fixed)) return false;
  char* end = put_whole(text, fixed.is_negative, fixed.whole);
  if (fixed.fraction == 0) return true;
  *end++ = '.';
  for (bool can_round_down = false, can_round_up = false; !can_round_down && !can_round_up;) {
    char digit = next_digit(&fixed.fraction);
    fixed.half_step = times_ten(fixed.half_step);
    can_round_down = fixed.fraction < fixed.half_step;
    can_round_up = ONE - fixed.fraction < fixed.half_step;
    bool is_nearer_up = fixed.fraction > ONE / 2 || (fixed.fraction == ONE / 2 && digit % 2);
    *end++ = digit + (can_round_up && (!can_round_down || is_nearer_up));
  }
  *end = 0;
  return true;
}

bool pl_to_fixed(txMachine* the) {
  Fixed fixed;
  if (mxArgc < 1 || mxArgv(0)->kind != XS_INTEGER_KIND) return false;
  uint32_t count = mxArgv(0)->value.integer;
  if (mxThis->kind == XS_INTEGER_KIND) fxToNumber(the, mxThis);
  if (count > MAX_FIXED_DIGITS || mxThis->kind != XS_NUMBER_KIND) return false;
  if (!to_fixed_point(mxThis->value.number, &fixed)) return false;

  char digits[MAX_FIXED_DIGITS], text[MAX_FIXED_DIGITS + 13];
  for (uint32_t i = 0; i < count; i++) digits[i] = next_digit(&fixed.fraction);
  bool carries = fixed.fraction >= ONE / 2;
  for (uint32_t i = count; carries && i-- > 0;) {
    carries = digits[i] == '9';
    digits[i] = carries ? '0' : digits[i] + 1;
  }
  char* end = put_whole(text, fixed.is_negative, fixed.whole + carries);
  if (count > 0) *end++ = '.';
  memcpy(end, digits, count);
  end[count] = 0;
  fxCopyStringC(the, mxResult, text);
  return true;
}
