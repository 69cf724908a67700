// Periodic timers on the alarms that the clock leaves free. Each has an interrupt of its own.

import { setDriverHandler, setInterruptPriority, hasHandler } from "../../io/interrupt-handlers.ts";
import type { InterruptPriority } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import type { Ticker, TickSchedule } from "../../io/timer/ticker.ts";
import { clearBits, setBits } from "./access.ts";
import {
  TIMER_ALARM0,
  TIMER_ARMED,
  TIMER_BASE,
  TIMER_INTE,
  TIMER_INTF,
  TIMER_INTR,
  TIMER_INTS,
  TIMER_IRQ_0,
  TIMER_TIMERAWL,
} from "./registers/system.ts";

/** From the last, since an application that sets an alarm itself likely counts from the first. */
const ALARMS = [3, 2, 1];

class AlarmTicker implements Ticker {
  private readonly bit: number;
  private readonly target: number;

  constructor(
    private readonly alarm: number,
    private readonly schedule: TickSchedule,
  ) {
    this.bit = 1 << alarm;
    this.target = TIMER_BASE + TIMER_ALARM0.offset + 4 * alarm;
  }

  start(priority: InterruptPriority): void {
    const irq = TIMER_IRQ_0 + this.alarm;
    setInterruptPriority(irq, priority);
    setDriverHandler(irq, this);
    this.startCounting();
  }

  stop(): void {
    setDriverHandler(TIMER_IRQ_0 + this.alarm, undefined);
    write32(TIMER_BASE + TIMER_ARMED.offset, this.bit);
    clearBits(TIMER_BASE + TIMER_INTE.offset, this.bit);
    this.acknowledge();
  }

  /** @native */
  handleInterrupt(): void {
    // The NVIC may still hold a request from the alarm's last user.
    if ((read32(TIMER_BASE + TIMER_INTS.offset) & this.bit) === 0) return;
    this.schedule.tick();
    this.arm();
  }

  /** @native */
  private startCounting(): void {
    this.schedule.startNow();
    this.arm();
    setBits(TIMER_BASE + TIMER_INTE.offset, this.bit);
  }

  /** @native */
  private acknowledge(): void {
    clearBits(TIMER_BASE + TIMER_INTF.offset, this.bit);
    write32(TIMER_BASE + TIMER_INTR.offset, this.bit);
  }

  /** @native */
  private arm(): void {
    this.acknowledge();
    write32(this.target, this.schedule.dueUs);
    // An alarm fires on equality: one that was set too late would wait for 71 minutes.
    const lateUs = (read32(TIMER_BASE + TIMER_TIMERAWL.offset) - this.schedule.dueUs) | 0;
    if (lateUs >= 0) setBits(TIMER_BASE + TIMER_INTF.offset, this.bit);
  }
}

export function createTicker(
  schedule: TickSchedule,
  priority: InterruptPriority,
): Ticker | undefined {
  for (const alarm of ALARMS) {
    if (hasHandler(TIMER_IRQ_0 + alarm)) continue;
    const ticker = new AlarmTicker(alarm, schedule);
    ticker.start(priority);
    return ticker;
  }
  return undefined;
}
