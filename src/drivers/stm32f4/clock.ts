// The microsecond clock: TIM5 counts, and SysTick wakes the core. It has the shape of io/clock.ts.

import type { Uint32 } from "../../core/types.ts";
import { setDriverHandler } from "../../io/interrupt-handlers.ts";
import { maskInterrupts, restoreInterrupts, SYSTICK_IRQ } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { enableClock } from "./rcc.ts";
import {
  SCS_BASE,
  SYST_CSR,
  SYST_CVR,
  SYST_RVR,
  SYSTICK_DIVIDER,
  SYSTICK_MAX,
} from "./registers/cortex.ts";
import { APB1ENR } from "./registers/rcc.ts";
import { ARR, CNT, CR1, EGR, PSC, TIM5_BASE } from "./registers/timer.ts";

export { createTicker } from "./ticker.ts";

const MEASURE_US = 1000;

let cyclesPerUs: number = 0;
let wraps: Uint32 = 0;
let lastSeen: Uint32 = 0;

/** @native */
function restartSysTick(reload: number): void {
  write32(SCS_BASE + SYST_RVR.offset, reload);
  write32(SCS_BASE + SYST_CVR.offset, 0);
}

/**
 * The frequency at TIM5's input, measured against the core's. On a chip RCC could tell it too, but
 * QEMU has no RCC and feeds its timers 1 GHz.
 * @native
 */
function measureTimerMhz(coreMhz: number): number {
  restartSysTick(SYSTICK_MAX);
  write32(SCS_BASE + SYST_CSR.offset, SYST_CSR.CLKSOURCE | SYST_CSR.ENABLE);
  const firstCycle = read32(SCS_BASE + SYST_CVR.offset);
  const firstCount = micros();
  for (;;) {
    const cycles = (firstCycle - read32(SCS_BASE + SYST_CVR.offset)) & SYSTICK_MAX;
    const counts = (micros() - firstCount) >>> 0;
    if (cycles >= MEASURE_US * coreMhz) {
      return Math.floor((counts * coreMhz + (cycles >> 1)) / cycles);
    }
  }
}

/**
 * Makes TIM5 count microseconds from zero. Start-up calls it once the core is at speed.
 * @native
 */
export function startTimer(coreMhz: number): void {
  cyclesPerUs = coreMhz;
  wraps = 0;
  lastSeen = 0;
  enableClock(APB1ENR.offset, APB1ENR.TIM5EN);
  write32(TIM5_BASE + ARR.offset, 0xffffffff);
  write32(TIM5_BASE + CR1.offset, CR1.CEN);
  write32(TIM5_BASE + PSC.offset, measureTimerMhz(coreMhz) - 1);
  // PSC takes effect at an update event.
  write32(TIM5_BASE + EGR.offset, EGR.UG);
}

/**
 * SysTick never stops, so that no wrap of TIM5 passes unseen.
 * @native
 */
function handleSysTick(): void {
  restartSysTick(SYSTICK_MAX);
  microsHigh();
}

export function startClock(): void {
  setDriverHandler(SYSTICK_IRQ, handleSysTick);
  write32(SCS_BASE + SYST_CSR.offset, SYST_CSR.TICKINT | SYST_CSR.ENABLE);
}

/** @native */
export function micros(): Uint32 {
  return read32(TIM5_BASE + CNT.offset);
}

/** @native */
export function microsHigh(): Uint32 {
  const state = maskInterrupts();
  const now = micros();
  if (now < lastSeen) wraps = (wraps + 1) >>> 0;
  lastSeen = now;
  const high = wraps;
  restoreInterrupts(state);
  return high;
}

/**
 * A delay beyond SysTick's 24 bits (0.8 s at 168 MHz) ends early, which callers allow for.
 * @native
 */
export function wakeAfter(delayUs: number): void {
  const ticks = Math.floor((delayUs * cyclesPerUs) / SYSTICK_DIVIDER);
  restartSysTick(Math.min(ticks - 1, SYSTICK_MAX));
}
