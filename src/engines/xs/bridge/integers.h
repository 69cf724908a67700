// Integers: exact as JavaScript's, or a failure.
#ifndef PL_INTEGERS_H
#define PL_INTEGERS_H

#define PL_MAX_EXACT 0x1fffffffffffffll

/** How a 64-bit variable holds -0. No exact integer comes near it. */
#define PL_NEGATIVE_ZERO INT64_MIN

PL_INLINE int64_t pl_plain_zero(int64_t value) { return value == PL_NEGATIVE_ZERO ? 0 : value; }

PL_INLINE int64_t pl_within(int64_t value, int64_t min, int64_t max, uint32_t site) {
  PL_REQUIRE(value >= min && value <= max, PL_OVERFLOW | site);
  return value;
}

/** Past 2^53 JavaScript would round. */
PL_INLINE int64_t pl_exact(int64_t value, uint32_t site) {
  return pl_within(value, -PL_MAX_EXACT, PL_MAX_EXACT, site);
}

#define PL_CHECKED(builtin, Type, a, b, site)                   \
  ({                                                            \
    Type pl_result;                                             \
    PL_REQUIRE(!builtin(a, b, &pl_result), PL_OVERFLOW | site); \
    pl_result;                                                  \
  })
#define PL_ADD(Type, a, b, site) PL_CHECKED(__builtin_add_overflow, Type, a, b, site)
#define PL_SUBTRACT(Type, a, b, site) PL_CHECKED(__builtin_sub_overflow, Type, a, b, site)

#ifndef PL_ADD_32
#define PL_ADD_32(a, b, site) PL_ADD(int32_t, a, b, site)
#define PL_SUBTRACT_32(a, b, site) PL_SUBTRACT(int32_t, a, b, site)
#endif

#define PL_DEFINE_EXTREMES(Type)                                     \
  PL_INLINE Type pl_min_##Type(Type a, Type b) { return a < b ? a : b; } \
  PL_INLINE Type pl_max_##Type(Type a, Type b) { return a > b ? a : b; }

PL_DEFINE_EXTREMES(int32_t)
PL_DEFINE_EXTREMES(uint32_t)
PL_DEFINE_EXTREMES(int64_t)

PL_INLINE int64_t pl_abs(int64_t value) { return value < 0 ? -value : value; }
PL_INLINE int32_t pl_clz32(uint32_t value) { return value ? __builtin_clz(value) : 32; }

PL_RAM PL_SLOW int64_t pl_multiply_wide(int64_t a, int64_t b, uint32_t site) {
  if (a == (int32_t)a && b == (int32_t)b) return pl_exact(a * b, site);
  int64_t product;
  PL_REQUIRE(!__builtin_mul_overflow(a, b, &product), PL_OVERFLOW | site);
  return pl_exact(product, site);
}

// A Cortex-M0+ does all 64-bit multiplication and division in software, so 32 bits go first.

PL_INLINE int64_t pl_multiply(int64_t a, int64_t b, uint32_t site) {
  if (a == (int16_t)a && b == (int16_t)b) return (int32_t)a * (int32_t)b;
  return pl_multiply_wide(a, b, site);
}

#ifndef PL_DIVIDE_32
#define PL_DIVIDE_32(Type, a, operator, b) ((Type)(a) operator(Type)(b))
#endif

#define PL_DIVIDE(a, operator, b)                                                    \
  (a == (int32_t)a && b == (int32_t)b && b != -1 ? (int64_t)PL_DIVIDE_32(int32_t, a, operator, b)  \
   : a == (uint32_t)a && b == (uint32_t)b        ? (int64_t)PL_DIVIDE_32(uint32_t, a, operator, b) \
                                                 : a operator b)

PL_INLINE int64_t pl_divide_trunc(int64_t a, int64_t b, uint32_t site) {
  PL_REQUIRE(b != 0, PL_ZERO_DIVISOR | site);
  return PL_DIVIDE(a, /, b);
}

PL_INLINE int64_t pl_remainder(int64_t a, int64_t b, uint32_t site) {
  PL_REQUIRE(b != 0, PL_ZERO_DIVISOR | site);
  return PL_DIVIDE(a, %, b);
}

/** `(a / b) | 0`, where NaN and the infinities give 0. */
PL_INLINE uint32_t pl_divide_bits(int64_t a, int64_t b) {
  return b == 0 ? 0 : (uint32_t)PL_DIVIDE(a, /, b);
}

PL_INLINE uint32_t pl_remainder_bits(int64_t a, int64_t b) {
  return b == 0 ? 0 : (uint32_t)PL_DIVIDE(a, %, b);
}

PL_INLINE bool pl_divides(int64_t a, int64_t b) { return b != 0 && PL_DIVIDE(a, %, b) == 0; }

PL_INLINE int64_t pl_divide_exact(int64_t a, int64_t b, uint32_t site) {
  PL_REQUIRE(pl_remainder(a, b, site) == 0, PL_FRACTION | site);
  return pl_divide_trunc(a, b, site);
}

PL_INLINE int64_t pl_divide_floor(int64_t a, int64_t b, uint32_t site) {
  if (__builtin_constant_p(b) && b > 0 && (b & (b - 1)) == 0) return a >> __builtin_ctzll(b);
  return pl_divide_trunc(a, b, site) - ((a < 0) != (b < 0) && pl_remainder(a, b, site) != 0);
}

PL_INLINE int64_t pl_divide_ceil(int64_t a, int64_t b, uint32_t site) {
  return pl_divide_trunc(a, b, site) + ((a < 0) == (b < 0) && pl_remainder(a, b, site) != 0);
}

/** Past 2^52, JavaScript's quotient could already have been rounded to a half. */
PL_INLINE int64_t pl_divide_round(int64_t a, int64_t b, uint32_t site) {
  return pl_divide_floor(pl_exact(2 * a, site) + b, 2 * b, site);
}

PL_INLINE int32_t pl_saturate(int64_t value) {
  return value < INT32_MIN ? INT32_MIN : value > INT32_MAX ? INT32_MAX : value;
}

PL_INLINE uint8_t pl_clamp_byte(int64_t value) { return value < 0 ? 0 : value > 255 ? 255 : value; }

#endif
