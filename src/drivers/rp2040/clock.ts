// io/clock.ts on the RP2040's 64-bit timer. It takes alarm 0.

import type { Uint32 } from "../../core/types.ts";
import { setDriverHandler } from "../../io/interrupt-handlers.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { clearBits, setBits } from "./access.ts";
import {
  TIMER_ALARM0,
  TIMER_BASE,
  TIMER_INTE,
  TIMER_INTF,
  TIMER_INTR,
  TIMER_IRQ_0,
  TIMER_TIMERAWH,
  TIMER_TIMERAWL,
} from "./registers/system.ts";

export { createTicker } from "./ticker.ts";

/** An alarm this near is rung at once: rp2040js misses one that comes just before the WFI. */
const SHORTEST_SLEEP_US = 2;

/** @native */
function acknowledgeAlarm(): void {
  clearBits(TIMER_BASE + TIMER_INTF.offset, TIMER_INTF.ALARM_0);
  write32(TIMER_BASE + TIMER_INTR.offset, TIMER_INTR.ALARM_0);
}

export function startClock(): void {
  setBits(TIMER_BASE + TIMER_INTE.offset, TIMER_INTE.ALARM_0);
  setDriverHandler(TIMER_IRQ_0, acknowledgeAlarm);
}

/** @native */
export function micros(): Uint32 {
  return read32(TIMER_BASE + TIMER_TIMERAWL.offset);
}

/** @native */
export function microsHigh(): Uint32 {
  return read32(TIMER_BASE + TIMER_TIMERAWH.offset);
}

/** @native */
export function wakeAfter(delayUs: number): void {
  const start = micros();
  write32(TIMER_BASE + TIMER_ALARM0.offset, (start + delayUs) >>> 0);
  // An alarm fires on equality: one that was set too late would wait for 71 minutes.
  if ((micros() - start) >>> 0 >= delayUs - SHORTEST_SLEEP_US) {
    setBits(TIMER_BASE + TIMER_INTF.offset, TIMER_INTF.ALARM_0);
  }
}
