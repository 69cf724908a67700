// The vector table, and the path from reset to the engine.
#include "port.h"

#define VTOR (*(volatile uint32_t*)0xe000ed08)
#define XPSR_EXCEPTION 0x1ff

// The RP2040 has 26 interrupts and the STM32F411, with the most of its family here, 86.
#ifdef __ARM_ARCH_6M__
#define VECTOR_COUNT (16 + 32)
#else
#define VECTOR_COUNT (16 + 96)
#endif
#define SYSTICK_VECTOR 15

extern uint32_t pl_data_start[], pl_data_end[], pl_data_source[], pl_bss_start[], pl_bss_end[];
extern uint32_t pl_quick_start[], pl_quick_end[], pl_quick_source[];

void pl_reset(void) __attribute__((noreturn));

/** `stacked` is what the core pushed: r0 to r3, r12, lr, pc and xPSR. */
__attribute__((used)) static void on_fault(const uint32_t* stacked) {
  if ((const char*)stacked < pl_stack_bottom || (const char*)(stacked + 8) > pl_stack_top) {
    pl_crash_stack_overflow();
  }
  pl_crash_fault(stacked[6], stacked[5], (stacked[7] & XPSR_EXCEPTION) != 0);
}

/** Takes a fresh stack if the old one is nearly or wholly spent. */
__attribute__((naked)) static void fault_entry(void) {
  __asm__ volatile(
      "mov r0, sp\n"
      "ldr r1, =pl_stack_limit\n"
      "cmp r0, r1\n"
      "bhs 1f\n"
      "ldr r1, =pl_stack_top\n"
      "mov sp, r1\n"
      "1: bl on_fault\n"
      ".ltorg");
}

typedef void (*Vector)(void);

#define VECTORS                                                             \
  {(Vector)pl_stack_top, pl_reset, [2 ... SYSTICK_VECTOR - 1] = fault_entry, \
   [SYSTICK_VECTOR... VECTOR_COUNT - 1] = pl_dispatch_interrupt}

__attribute__((section(".vectors"), used)) static const Vector boot_vectors[VECTOR_COUNT] = VECTORS;

#ifdef __ARM_ARCH_6M__
__attribute__((section(".ram_vectors"))) static const Vector vectors[VECTOR_COUNT] = VECTORS;
#else
#define vectors boot_vectors
#endif

/** Volatile, or GCC would call memcpy(), which is among the things to be copied. */
static void copy_words(volatile uint32_t* to, const uint32_t* end, const uint32_t* from) {
  if (to == from) return;
  while (to < end) *to++ = *from++;
}

void pl_reset(void) {
  copy_words(pl_quick_start, pl_quick_end, pl_quick_source);
  copy_words(pl_data_start, pl_data_end, pl_data_source);
  VTOR = (uint32_t)vectors;
  memset(pl_bss_start, 0, (char*)pl_bss_end - (char*)pl_bss_start);
  pl_start_chip();
  pl_run();
}
