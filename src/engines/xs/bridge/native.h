// What the C of @native functions is written in: checked arithmetic and checked memory access.
// With constant operands and known ranges, the C compiler folds most of each helper away.
#ifndef PL_NATIVE_H
#define PL_NATIVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// A fused multiply-add rounds once, where JavaScript rounds twice.
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#elif !defined(PL_NO_CONTRACTION)
#pragma GCC optimize("fp-contract=off")
#endif

#define PL_INLINE static inline __attribute__((always_inline))
#define PL_SLOW static __attribute__((noinline, unused))
#define PL_PURE static __attribute__((noinline, unused, pure))
#define PL_APART __attribute__((noinline))
#define PL_ALIGNED __attribute__((aligned(8)))

// A failure is one word: its kind, a file's index in pl_file_tokens, and a line.
#define PL_AT(file, line) ((uint32_t)(file) << 19 | (line))
#define PL_OVERFLOW (0u << 29)
#define PL_FRACTION (1u << 29)
#define PL_ZERO_DIVISOR (2u << 29)
#define PL_INDEX (3u << 29)
#define PL_UNDEFINED (4u << 29)
#define PL_TOO_DEEP (5u << 29)
#define PL_WRONG_TYPE (6u << 29)
#define PL_READ_ONLY (7u << 29)

enum { PL_ERROR, PL_RANGE_ERROR, PL_TYPE_ERROR, PL_SYNTAX_ERROR };

// These throw; in an interrupt handler they crash.
#define PL_THROWS static __attribute__((noreturn, cold, noinline, unused))
PL_THROWS void pl_fail(uint32_t failure);
PL_THROWS void pl_throw(int error, const char* message);
PL_THROWS void pl_throw_joined(int error, int count, const char* const* parts);
static inline void pl_forgo_retry(void);
static void pl_check_stack(uint32_t site);

#define PL_REQUIRE(condition, failure) \
  (__builtin_expect(!(condition), 0) ? pl_fail(failure) : (void)0)

/** A value or an object of the engine's. */
typedef struct sxSlot pl_slot;

/** How the struct of every instance begins. */
typedef struct {
  uint16_t id;
  bool is_frozen;
  pl_slot* script;
} pl_instance;

#include "arrays.h"
#include "processor.h"

// A port that has no place for code in RAM leaves it where it is.
#ifndef PL_RAM
#define PL_RAM
#define PL_RAM_TABLE
#endif

// These may use what the processor has.
#include "floats.h"
#include "integers.h"
#include "text.h"

// Sharing state with interrupt handlers

#define PL_REREAD() __asm__ volatile("" ::: "memory")
#define PL_IS_ATOMIC(place) (sizeof(place) <= sizeof(void*) && sizeof(place) == __alignof__(place))
#define PL_MASKED(statement)                 \
  do {                                       \
    uint32_t pl_mask = pl_mask_interrupts(); \
    statement;                               \
    pl_restore_interrupts(pl_mask);          \
  } while (0)

#define PL_LOAD(source)                                       \
  ({                                                          \
    __typeof__(source) pl_value;                              \
    if (PL_IS_ATOMIC(source)) {                               \
      pl_value = *(__typeof__(source) volatile*)&(source);    \
    } else {                                                  \
      PL_MASKED(pl_value = (source));                         \
    }                                                         \
    pl_value;                                                 \
  })

/** Earlier stores, as into a ring's array, are done before one that announces them. */
#define PL_STORE(target, value)                          \
  do {                                                   \
    __typeof__(target) pl_new = (value);                 \
    PL_REREAD();                                         \
    if (PL_IS_ATOMIC(target)) {                          \
      *(__typeof__(target) volatile*)&(target) = pl_new; \
    } else {                                             \
      PL_MASKED((target) = pl_new);                      \
    }                                                    \
  } while (0)

#include "engine.h"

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
