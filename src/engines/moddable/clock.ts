// Stands in for io/clock.ts. The intrinsics are in port/processor.h, and their bodies never run.

import type { Uint32 } from "../../core/types.ts";

export { createTicker } from "../../io/timer/software-ticker.ts";

/** A host's 32-bit count of microseconds wraps in 71 minutes, and each wrap must be seen. */
const WRAP_WATCH_MS = 30 * 60 * 1000;

export function startClock(): void {
  setInterval(() => microsHigh(), WRAP_WATCH_MS);
}

/** @intrinsic */
function hostClockWord(_isHigh: boolean): Uint32 {
  return 0;
}

/** @native */
export function micros(): Uint32 {
  return hostClockWord(false);
}

/** @native */
export function microsHigh(): Uint32 {
  return hostClockWord(true);
}

/**
 * `waitForInterrupt` is a short delay here, which ends by itself.
 * @native
 */
export function wakeAfter(_delayUs: number): void {}
