// Stands in for io/clock.ts. It reads the engine's time and touches none of its timers.

import type { Uint32 } from "../../core/types.ts";
import { engine } from "./engine.ts";

export { createTicker } from "../../io/timer/software-ticker.ts";

let originSeconds = 0;
let latestUs = 0;
let pastSeconds: number | undefined;

export function startClock(): void {
  originSeconds = engine.getTime();
}

/** Microseconds since the firmware started, with a fraction. */
export function elapsedUs(): number {
  if (pastSeconds !== undefined) return (pastSeconds - originSeconds) * 1e6;
  const us = (engine.getTime() - originSeconds) * 1e6;
  if (us >= latestUs) return (latestUs = us);
  // The engine's time can be set back, and on an STM32 it is as the RTC changes its oscillator.
  originSeconds -= (latestUs - us) / 1e6;
  return latestUs;
}

/** Runs `action` with the clock showing the engine's time of an event that has been queued. */
export function backdate(seconds: number, action: () => void): void {
  pastSeconds = seconds;
  action();
  pastSeconds = undefined;
}

export function micros(): Uint32 {
  return elapsedUs() >>> 0;
}

export function microsHigh(): Uint32 {
  return (elapsedUs() / 4294967296) >>> 0;
}

/** `waitForInterrupt` never sleeps here. */
export function wakeAfter(_delayUs: number): void {}
