// The intrinsics of io/mmio.ts, io/interrupts.ts, io/wake.ts, io/rom.ts and io/address-of.ts on a Cortex-M.
#ifndef PL_PROCESSOR_H
#define PL_PROCESSOR_H

// All in one section, whose start the map of native functions counts from.
#define PL_RAM __attribute__((section(".ram_text")))
#define PL_RAM_TABLE __attribute__((section(".ram_rodata")))

/** Unlike the Moddable SDK's, our build of the engine takes objects in flash, and has a repaired Math. */
#define PL_OWN_ENGINE

PL_INLINE uint32_t pl_read_register(uint32_t address) { return *(volatile uint32_t*)address; }
PL_INLINE void pl_write_register(uint32_t address, uint32_t value) { *(volatile uint32_t*)address = value; }

PL_INLINE uint32_t pl_interrupt_mask(void) {
  uint32_t primask;
  __asm__ volatile("mrs %0, primask" : "=r"(primask));
  return primask;
}

PL_INLINE uint32_t pl_mask_interrupts(void) {
  uint32_t primask = pl_interrupt_mask();
  __asm__ volatile("cpsid i" ::: "memory");
  return primask;
}

PL_INLINE void pl_restore_interrupts(uint32_t primask) {
  __asm__ volatile("msr primask, %0" ::"r"(primask) : "memory");
}

/** IPSR: the number of the exception being handled, or 0. */
PL_INLINE uint32_t pl_current_exception(void) {
  uint32_t ipsr;
  __asm__ volatile("mrs %0, ipsr" : "=r"(ipsr));
  return ipsr;
}

#ifdef __ARM_ARCH_6M__
// The RP2040's divider (datasheet, 2.3.1.5) takes eight cycles. They pass with interrupts masked, so
// that a handler never finds it busy and has nothing to save.
PL_INLINE uint32_t pl_use_divider(uint32_t dividend, uint32_t divisor, bool is_signed, bool wants_rest) {
  uint32_t result, mask;
  __asm__("mrs %[mask], primask\n\t"
          "cpsid i\n\t"
          "str %[dividend], [%[sio], %[operands]]\n\t"
          "str %[divisor], [%[sio], %[operands] + 4]\n\t"
          "b 1f\n1:\tb 1f\n1:\tb 1f\n1:\tb 1f\n1:\t"
          "ldr %[result], [%[sio], %[answer]]\n\t"
          "msr primask, %[mask]"
          : [result] "=l"(result), [mask] "=&r"(mask)
          : [sio] "l"(0xd0000000), [dividend] "l"(dividend), [divisor] "l"(divisor),
            [operands] "i"(is_signed ? 0x68 : 0x60), [answer] "i"(wants_rest ? 0x74 : 0x70));
  return result;
}

// GCC does not use the overflow flag on this core, and takes eight instructions to do without. Only
// `bl` is sure to reach the label.
#define PL_FLAGGED(comparison, operator, overflows, a, b, site)                                   \
  ({                                                                                              \
    __label__ pl_overflowed;                                                                      \
    int32_t pl_a = (a), pl_b = (b);                                                               \
    if (!__builtin_constant_p(overflows(pl_a, pl_b, 0)) || overflows(pl_a, pl_b, 0)) {            \
      __asm__ goto(comparison " %0, %1\n\tbvc 1f\n\tbl %l2\n1:" ::"l"(pl_a), "l"(pl_b)            \
                   : "cc", "lr" : pl_overflowed);                                                 \
    }                                                                                             \
    if (0) {                                                                                      \
    pl_overflowed:                                                                                \
      pl_fail(PL_OVERFLOW | site);                                                                \
    }                                                                                             \
    pl_a operator pl_b;                                                                           \
  })
#define PL_ADD_32(a, b, site) PL_FLAGGED("cmn", +, __builtin_add_overflow_p, a, b, site)
#define PL_SUBTRACT_32(a, b, site) PL_FLAGGED("cmp", -, __builtin_sub_overflow_p, a, b, site)

// A power of two is left to the compiler, which shifts. 7 / 4 is 1, and 7 % 4 is 3.
#define PL_DIVIDE_32(Type, a, operator, b)                                   \
  (__builtin_constant_p(b) && (__builtin_constant_p(a) || !((b) & ((b) - 1))) \
       ? (Type)(a) operator(Type)(b)                                         \
       : (Type)pl_use_divider(a, b, (Type)-1 < 0, (7 operator 4) == 3))
#endif

#ifdef __ARM_FP
/** CPACR: full access to the FPU. The core then saves its registers for a handler that uses them. */
#define PL_ENABLE_FPU()                          \
  do {                                           \
    *(volatile uint32_t*)0xe000ed88 |= 0xf << 20; \
    __asm__ volatile("dsb\n\tisb" ::: "memory"); \
  } while (0)
#else
#define PL_ENABLE_FPU()
#endif

PL_INLINE void pl_wait_for_interrupt(void) { __asm__ volatile("dsb\n\twfi" ::: "memory"); }

/** The interrupt that raised the signal has already ended the loop's WFI. */
PL_INLINE void pl_wake_event_loop(void) {}

PL_INLINE uint32_t pl_call_rom(uint32_t address, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
  return ((uint32_t(*)(uint32_t, uint32_t, uint32_t, uint32_t))(address | 1))(a, b, c, d);
}

PL_INLINE uint32_t pl_source_address(pl_Uint8Array bytes) {
  // The DMA's reads and writes are hidden from the compiler, which must not keep the bytes to itself.
  __asm__ volatile("" ::"r"(bytes.data) : "memory");
  return (uint32_t)bytes.data;
}
#define pl_target_address pl_source_address

PL_INLINE uint32_t pl_address_of_words(pl_Uint32Array words) { return (uint32_t)words.data; }

#endif
