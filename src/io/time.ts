import type { Int53 } from "../core/types.ts";
import { micros, microsHigh } from "./clock.ts";

/**
 * Microseconds since reset. For a duration, `micros` is quicker.
 * @native
 */
export function uptimeUs(): Int53 {
  for (;;) {
    const high = microsHigh();
    const low = micros();
    if (high === microsHigh()) return high * 4294967296 + low;
  }
}

/**
 * Spins for at least `durationUs`. Interrupts are still served.
 * @native
 */
export function busyWaitUs(durationUs: number): void {
  const start = micros();
  while ((micros() - start) >>> 0 <= durationUs) continue;
}

/** Resolves after `delayMs`, while timers and events go on. */
export function sleep(delayMs: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, delayMs));
}
