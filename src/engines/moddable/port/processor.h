// Stands in for ../../xs/bridge/processor.h. All native code runs on the machine's own thread, and
// the SDK keeps the interrupts, so there is nothing to mask.
#ifndef PL_PROCESSOR_H
#define PL_PROCESSOR_H

PL_INLINE uint32_t pl_interrupt_mask(void) { return 0; }
PL_INLINE uint32_t pl_mask_interrupts(void) { return 0; }
PL_INLINE void pl_restore_interrupts(uint32_t mask) { (void)mask; }
PL_INLINE uint32_t pl_current_exception(void) { return 0; }

uint32_t pl_read_register(uint32_t address);
void pl_write_register(uint32_t address, uint32_t value);
void pl_wait_for_interrupt(void);
void pl_wake_event_loop(void);

// The intrinsics of ../clock.ts and drivers/ecma419/transmitters.ts.
uint32_t pl_host_clock_word(bool is_high);
void pl_run_transmitters(void);

#endif
