// The microsecond clock in Node. A build binds the chip's or the engine's file of the same shape.

import type { Uint32 } from "../core/types.ts";
import { attachedHardware } from "./hardware.ts";
import { deliverInterrupts, requestInterrupt } from "./interrupts.ts";
import { tickOn, timeoutAlarm } from "./timer/software-ticker.ts";
import type { Ticker, TickSchedule } from "./timer/ticker.ts";

const startMs = Date.now();

function nowUs(): number {
  // A loop that only watches the time is interrupted too.
  deliverInterrupts();
  return Math.floor(attachedHardware()?.nowUs() ?? (Date.now() - startMs) * 1000);
}

/** Called once, before the application starts. */
export function startClock(): void {}

/**
 * The low 32 bits of the microseconds since reset. `(micros() - start) >>> 0` is a duration.
 * @native
 */
export function micros(): Uint32 {
  return nowUs() >>> 0;
}

/**
 * The high 32 bits.
 * @native
 */
export function microsHigh(): Uint32 {
  return Math.floor(nowUs() / 4294967296);
}

/**
 * Makes an interrupt pending `delayUs` from now at the latest, so that `waitForInterrupt` returns.
 * In Node that never sleeps for long anyway.
 * @native
 */
export function wakeAfter(_delayUs: number): void {}

/** On a fake clock it ticks as an interrupt does: on time, and also while device code blocks. */
export function createTicker(schedule: TickSchedule, _priority: number): Ticker | undefined {
  const alarm = attachedHardware()?.alarm ?? timeoutAlarm;
  return tickOn((delayUs, tick) => alarm(delayUs, () => requestInterrupt(tick)), schedule);
}
