// What the C of @native functions is written in: checked arithmetic and checked memory access.
// With constant operands and known ranges, the C compiler folds most of each helper away.
#ifndef PL_NATIVE_H
#define PL_NATIVE_H

#include <stdbool.h>
#include <stdint.h>

#define PL_INLINE static inline __attribute__((always_inline))
#define PL_ALIGNED __attribute__((aligned(8)))

// A failure is one word: its kind, a file's index in pl_file_tokens, and a line.
#define PL_AT(file, line) ((uint32_t)(file) << 19 | (line))
#define PL_OVERFLOW (0u << 29)
#define PL_INDEX (1u << 29)
#define PL_FRACTION (2u << 29)
#define PL_ZERO_DIVISOR (3u << 29)
#define PL_UNDEFINED (4u << 29)
#define PL_TOO_DEEP (5u << 29)

/** Throws a RangeError; in an interrupt handler it crashes. */
static void pl_fail(uint32_t failure) __attribute__((noreturn, cold, noinline));
static void pl_check_stack(uint32_t site);

#define PL_REQUIRE(condition, failure) \
  (__builtin_expect(!(condition), 0) ? pl_fail(failure) : (void)0)

// Arrays and objects

#define PL_DEFINE_ARRAY(Class, Element) \
  typedef struct {                      \
    Element* data;                      \
    int32_t length;                     \
  } pl_##Class

PL_DEFINE_ARRAY(Int8Array, int8_t);
PL_DEFINE_ARRAY(Uint8Array, uint8_t);
PL_DEFINE_ARRAY(Int16Array, int16_t);
PL_DEFINE_ARRAY(Uint16Array, uint16_t);
PL_DEFINE_ARRAY(Int32Array, int32_t);
PL_DEFINE_ARRAY(Uint32Array, uint32_t);

PL_INLINE int32_t pl_index(uint32_t index, uint32_t length, uint32_t site) {
  PL_REQUIRE(index < length, PL_INDEX | site);
  // Saying so lets the overflow check of a following `index + 1` go.
  if (index >= 1u << 28) __builtin_unreachable();
  return index;
}

PL_INLINE void* pl_present(void* object, uint32_t site) {
  PL_REQUIRE(object, PL_UNDEFINED | site);
  return object;
}

#define PL_TABLE(Class, name, length) ((pl_##Class){(void*)name, length})
#define PL_PRESENT(object, site) ((__typeof__(object))pl_present(object, site))

// Sharing state with interrupt handlers

#define PL_REREAD() __asm__ volatile("" ::: "memory")

/** Earlier stores, as into a ring's array, are done before one that announces them. */
#define PL_PUBLISH(target, value)              \
  do {                                         \
    __typeof__((target) + 0) pl_new = (value); \
    PL_REREAD();                               \
    (target) = pl_new;                         \
  } while (0)

#include "processor.h"

// A port that has no place for code in RAM leaves it where it is.
#ifndef PL_RAM
#define PL_RAM
#define PL_RAM_TABLE
#endif

#define PL_STORE_WHOLE(target, value)        \
  do {                                       \
    uint32_t pl_mask = pl_mask_interrupts(); \
    (target) = (value);                      \
    pl_restore_interrupts(pl_mask);          \
  } while (0)

PL_INLINE void pl_store64(volatile int64_t* target, int64_t value) {
  PL_STORE_WHOLE(*target, value);
}

PL_INLINE int64_t pl_load64(volatile int64_t* source) {
  int64_t value;
  PL_STORE_WHOLE(value, *source);
  return value;
}

// Arithmetic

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

#define PL_DEFINE_EXTREMES(Type)                                     \
  PL_INLINE Type pl_min_##Type(Type a, Type b) { return a < b ? a : b; } \
  PL_INLINE Type pl_max_##Type(Type a, Type b) { return a > b ? a : b; }

PL_DEFINE_EXTREMES(int32_t)
PL_DEFINE_EXTREMES(uint32_t)
PL_DEFINE_EXTREMES(int64_t)

PL_INLINE int64_t pl_abs(int64_t value) { return value < 0 ? -value : value; }
PL_INLINE int32_t pl_clz32(uint32_t value) { return value ? __builtin_clz(value) : 32; }

static __attribute__((noinline, unused)) int64_t pl_multiply_wide(int64_t a, int64_t b,
                                                                  uint32_t site) {
  int64_t product;
  PL_REQUIRE(!__builtin_mul_overflow(a, b, &product), PL_OVERFLOW | site);
  return pl_exact(product, site);
}

// A Cortex-M0+ does all 64-bit multiplication and division in software, so 32 bits go first.

PL_INLINE int64_t pl_multiply(int64_t a, int64_t b, uint32_t site) {
  if (a == (int16_t)a && b == (int16_t)b) return (int32_t)a * (int32_t)b;
  return pl_multiply_wide(a, b, site);
}

#define PL_DIVIDE(a, operator, b)                                                        \
  (a == (uint32_t)a && b == (uint32_t)b            ? (int64_t)((uint32_t)a operator(uint32_t) b) \
   : a == (int32_t)a && b == (int32_t)b && b != -1 ? (int64_t)((int32_t)a operator(int32_t) b)   \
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

PL_INLINE int64_t pl_divide_exact(int64_t a, int64_t b, uint32_t site) {
  PL_REQUIRE(pl_remainder(a, b, site) == 0, PL_FRACTION | site);
  return pl_divide_trunc(a, b, site);
}

PL_INLINE int64_t pl_divide_floor(int64_t a, int64_t b, uint32_t site) {
  return pl_divide_trunc(a, b, site) - ((a < 0) != (b < 0) && pl_remainder(a, b, site) != 0);
}

PL_INLINE int64_t pl_divide_ceil(int64_t a, int64_t b, uint32_t site) {
  return pl_divide_trunc(a, b, site) + ((a < 0) == (b < 0) && pl_remainder(a, b, site) != 0);
}

/** Past 2^52, JavaScript's quotient could already have been rounded to a half. */
PL_INLINE int64_t pl_divide_round(int64_t a, int64_t b, uint32_t site) {
  return pl_divide_floor(pl_exact(2 * a, site) + b, 2 * b, site);
}

// The intrinsics of core/values.ts

PL_INLINE uint32_t pl_low32(int64_t value) { return (uint32_t)value; }
PL_INLINE uint32_t pl_high32(int64_t value) { return (uint32_t)((uint64_t)value >> 32); }

PL_INLINE uint32_t pl_float32_bits(double value) {
  union {
    float number;
    uint32_t bits;
  } both = {(float)value};
  return both.bits;
}

/** Defined by the engine's port, which knows how the engine holds text. */
uint32_t pl_copy_utf8(const char* text, uint8_t* out, uint32_t limit);

PL_INLINE int32_t pl_copy_text(const char* text, pl_Uint8Array out, uint32_t start, uint32_t limit) {
  uint32_t length = out.length;
  PL_REQUIRE(start <= length && limit <= length - start, PL_INDEX);
  return pl_copy_utf8(text, out.data + start, limit);
}

#endif
