import type { Uint32 } from "../core/types.ts";
import { micros, wakeAfter } from "./clock.ts";
import { maskInterrupts, restoreInterrupts, waitForInterrupt } from "./interrupts.ts";

/** Half an hour, which keeps a duration in microseconds within 31 bits. */
export const LONGEST_TIMEOUT_MS = 1_800_000;

/** A point in time that native and interpreted code can both wait against. */
export class Deadline {
  private startUs: Uint32 = 0;
  private lengthUs: number = 0;

  /** @native */
  start(lengthUs: number): void {
    this.startAt(micros(), lengthUs);
  }

  startAt(startUs: Uint32, lengthUs: number): void {
    this.startUs = startUs;
    this.lengthUs = lengthUs;
  }

  /** @native */
  expired(): boolean {
    return (micros() - this.startUs) >>> 0 >= this.lengthUs;
  }
}

/**
 * Sleeps until the next interrupt, or for `limitUs`.
 * @native
 */
export function nap(limitUs: number): void {
  // Masked, or the alarm could fire before the sleep that it is meant to end.
  const state = maskInterrupts();
  wakeAfter(limitUs);
  waitForInterrupt();
  restoreInterrupts(state);
}
