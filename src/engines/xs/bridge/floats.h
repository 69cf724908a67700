// Doubles. Neither chip has hardware for them, so tests and conversions work on their bits.
#ifndef PL_FLOATS_H
#define PL_FLOATS_H

#define PL_SIGN_BIT (1ull << 63)
#define PL_INFINITY_BITS (0x7ffull << 52)

/** As `| 0` would. The engine's port defines it. */
uint32_t pl_wrap32(double value) __attribute__((const));

PL_INLINE uint64_t pl_bits_of(double value) { return (pl_double){value}.bits; }
PL_INLINE int pl_exponent(double value) { return (int)(pl_bits_of(value) >> 52 & 0x7ff) - 1023; }
PL_INLINE bool pl_is_minus_zero(double value) { return pl_bits_of(value) == PL_SIGN_BIT; }
PL_INLINE bool pl_is_nan(double value) { return (pl_bits_of(value) & ~PL_SIGN_BIT) > PL_INFINITY_BITS; }
PL_INLINE bool pl_is_finite(double value) { return pl_exponent(value) != 1024; }

PL_INLINE bool pl_is_nonzero(double value) {
  return (pl_bits_of(value) & ~PL_SIGN_BIT) - 1 < PL_INFINITY_BITS;
}

PL_INLINE bool pl_is_whole(double value) {
  int exponent = pl_exponent(value);
  if (exponent < 0) return pl_bits_of(value) << 1 == 0;
  return exponent < 52 ? pl_bits_of(value) << (12 + exponent) == 0 : exponent != 1024;
}

PL_INLINE bool pl_is_safe(double value) { return pl_exponent(value) < 53 && pl_is_whole(value); }

/** Truncates modulo 2^64. */
static __attribute__((noinline, unused, const)) int64_t pl_wrap64(double value) {
  int shift = pl_exponent(value) - 52;
  uint64_t mantissa = (pl_bits_of(value) & 0xfffffffffffffull) | 1ull << 52;
  uint64_t magnitude = shift <= -53 || shift >= 64 ? 0
                       : shift < 0                 ? mantissa >> -shift
                                                   : mantissa << shift;
  return pl_bits_of(value) >> 63 ? -magnitude : magnitude;
}

/** The common case: a whole number of up to 21 bits lies in the high word alone. */
PL_INLINE bool pl_is_short(double value, int32_t* whole) {
  uint32_t high = pl_bits_of(value) >> 32, low = pl_bits_of(value);
  uint32_t exponent = pl_exponent(value);
  *whole = 0;
  if (low != 0 || exponent > 20) return (high | low) == 0;
  int32_t magnitude = (high << 11 | 0x80000000) >> (31 - exponent);
  *whole = high >> 31 ? -magnitude : magnitude;
  return high << 12 << exponent == 0;
}

static __attribute__((noinline, unused, const)) int64_t pl_whole(double value, uint32_t site) {
  int32_t whole;
  if (pl_is_short(value, &whole)) return whole;
  PL_REQUIRE(pl_is_safe(value), (pl_exponent(value) < 53 ? PL_FRACTION : PL_OVERFLOW) | site);
  return pl_wrap64(value);
}

PL_INLINE int64_t pl_whole_within(double value, int64_t min, int64_t max, uint32_t site) {
  int64_t whole = pl_whole(value, site);
  PL_REQUIRE(whole >= min && whole <= max, PL_OVERFLOW | site);
  return whole;
}

/** Converting 64 bits takes five times as long as 32. */
PL_INLINE double pl_to_double(int64_t value) {
  return value == (int32_t)value ? (double)(int32_t)value : (double)value;
}

PL_INLINE uint32_t pl_wrap32f(float value) {
  return ((pl_single){value}.bits >> 23 & 0xff) < 127 + 31 ? (uint32_t)(int32_t)value : pl_wrap32(value);
}

PL_INLINE int32_t pl_saturate_double(double value) {
  if (pl_exponent(value) < 31 || pl_is_nan(value)) return pl_wrap32(value);
  return pl_bits_of(value) >> 63 ? INT32_MIN : INT32_MAX;
}

PL_INLINE uint8_t pl_round_byte(double value) {
  // Adding 2^52 rounds to the nearest even integer, which then lies in the low bits.
  return !(value > 0) ? 0 : value >= 255 ? 255 : (uint8_t)pl_bits_of(value + 0x1p52);
}

/** An integer that is in the same order as the number, with -0 below 0. */
PL_INLINE int64_t pl_rank(double value) {
  int64_t bits = pl_bits_of(value);
  return bits < 0 ? bits ^ INT64_MAX : bits;
}

PL_INLINE bool pl_sorts_after(double a, double b) {
  return !pl_is_nan(b) && (pl_is_nan(a) || pl_rank(a) > pl_rank(b));
}

PL_INLINE double pl_float_min(double a, double b) {
  return pl_is_nan(a) || (!pl_is_nan(b) && pl_rank(a) < pl_rank(b)) ? a : b;
}

PL_INLINE double pl_float_max(double a, double b) {
  return pl_is_nan(a) || (!pl_is_nan(b) && pl_rank(a) > pl_rank(b)) ? a : b;
}

PL_INLINE float pl_float_minf(float a, float b) {
  return a < b || a != a || (a == b && __builtin_signbit(a)) ? a : b;
}

PL_INLINE float pl_float_maxf(float a, float b) {
  return a > b || a != a || (a == b && !__builtin_signbit(a)) ? a : b;
}

PL_INLINE double pl_sign(double value) { return pl_is_nonzero(value) ? __builtin_copysign(1, value) : value; }

// The rest call what the engine calls, so that native and interpreted code agree to the last bit.

/** Keeps the C compiler from working a function out itself, more exactly than the library would. */
PL_INLINE double pl_unknown(double value) {
  if (__builtin_constant_p(value)) __asm__("" : "+m"(value));
  return value;
}

#define pl_floor __builtin_floor
#define pl_ceil __builtin_ceil
#define pl_trunc __builtin_trunc
#define pl_sqrt __builtin_sqrt
#define pl_sqrtf __builtin_sqrtf

PL_INLINE double pl_round(double value) {
  if (pl_exponent(value) >= 52) return value;
  if (pl_exponent(value) < -1 || value == -0.5) return __builtin_copysign(0, value);
  return __builtin_floor(value + 0.5);
}

PL_INLINE double pl_modulo(double a, double b) { return __builtin_fmod(a, b); }

PL_INLINE double pl_pow(double base, double exponent) {
  if (!pl_is_finite(exponent) && __builtin_fabs(base) == 1) return __builtin_nan("");
  return __builtin_pow(pl_unknown(base), pl_unknown(exponent));
}

PL_INLINE double pl_power_of_two(int64_t exponent) {
  if (exponent < -1022 || exponent > 1023) return pl_pow(2, exponent);
  return (pl_double){.bits = (uint64_t)(exponent + 1023) << 52}.number;
}

#ifdef PL_OWN_ENGINE

double pl_log2(double value);

PL_INLINE double pl_exp(double value) { return value == 1 ? 2.718281828459045 : __builtin_exp(value); }

/** As fx_Math_hypot in ../repairs/number-methods.c, which needs the engine's arguments. */
PL_PURE double pl_hypot(int count, const double* values) {
  double largest = 0, squares = 0, lost = 0;
  for (int i = 0; i < count; i++) {
    if (__builtin_isinf(values[i])) return __builtin_inf();
    largest = pl_float_max(largest, __builtin_fabs(values[i]));
  }
  if (!pl_is_nonzero(largest)) return largest;
  for (const double* each = values; each < values + count; each++) {
    double ratio = *each / largest, square = ratio * ratio - lost, before = squares;
    squares += square;
    lost = squares - before - square;
  }
  return __builtin_sqrt(squares) * largest;
}

#else

#define pl_log2 __builtin_log2
#define pl_exp __builtin_exp

PL_INLINE double pl_hypot(int count, const double* values) {
  if (count == 2) return __builtin_hypot(pl_unknown(values[0]), pl_unknown(values[1]));
  double sum = 0;
  for (int i = 0; i < count; i++) sum += values[i] * values[i];
  return __builtin_sqrt(sum);
}

#endif

#endif
