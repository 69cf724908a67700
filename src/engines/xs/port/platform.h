// XS's platform header (XSPLATFORM) for a bare Cortex-M. Every engine source includes it.
#ifndef PL_PLATFORM_H
#define PL_PLATFORM_H

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "language.h"

#define mxBoundsCheck 1
#define mxNoConsole 1
#define mxOptimize 1
#define mxStringNormalize 1
#define mxUseDefaultCStackLimit 0
#define mxUseDefaultMachinePlatform 1
#define mxMachinePlatform void* host;
#define C_PATH_MAX 64

// The Cortex-M0+ faults on every unaligned access, the M4 on those of 64 bits.
#define mxUnalignedAccess 0
#define mxMisalignedSettersCrash 1

// Functions, not macros: the engine passes arguments with side effects.
static inline uint16_t pl_read16(const void* address) {
  const uint8_t* bytes = address;
  return bytes[0] | bytes[1] << 8;
}

static inline uint32_t pl_read32(const void* address) {
  const uint8_t* bytes = address;
  return pl_read16(bytes) | (uint32_t)pl_read16(bytes + 2) << 16;
}

#define c_read16 pl_read16
#define c_read32 pl_read32

// newlib's own versions of these bring in stdio or system calls; see libc.c.
int pl_vformat(char* text, size_t capacity, const char* format, va_list arguments);
int pl_format(char* text, size_t capacity, const char* format, ...);
int pl_random(void);
struct timeval;
int pl_time_of_day(struct timeval* now, void* zone);

#define vsnprintf pl_vformat
#define c_snprintf pl_format
#define c_rand pl_random
#define c_gettimeofday pl_time_of_day
typedef struct timeval c_timeval;

#include "hooks.h"

#endif
