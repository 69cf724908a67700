// Signed division for the Cortex-M0+ by way of unsigned, which spares RAM a second unrolled loop.
#ifdef __ARM_ARCH_6M__
#include <stdint.h>

/** The quotient is the low word and the remainder the high, as the run-time ABI has them. */
__attribute__((section(".ram_text.divide"))) uint64_t __aeabi_idivmod(int32_t a, int32_t b) {
  uint32_t magnitude = (a < 0 ? -(uint32_t)a : a) / (b < 0 ? -(uint32_t)b : b);
  uint32_t quotient = (a ^ b) < 0 ? -magnitude : magnitude;
  return (uint64_t)(a - quotient * b) << 32 | quotient;
}

uint64_t __aeabi_idiv(int32_t a, int32_t b) __attribute__((alias("__aeabi_idivmod")));
#endif
