// The intrinsics of io/mmio.ts, io/interrupts.ts, io/wake.ts, io/rom.ts and io/address-of.ts on a Cortex-M.
#ifndef PL_PROCESSOR_H
#define PL_PROCESSOR_H

// All in one section, whose start the map of native functions counts from.
#define PL_RAM __attribute__((section(".ram_text")))
#define PL_RAM_TABLE __attribute__((section(".ram_rodata")))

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
