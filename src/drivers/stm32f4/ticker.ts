// Periodic timers on TIM2, TIM3 and TIM4, which count microseconds as the clock's TIM5 does.

import type { Uint32 } from "../../core/types.ts";
import { hasHandler, setDriverHandler, setInterruptPriority } from "../../io/interrupt-handlers.ts";
import type { InterruptPriority } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import type { Ticker, TickSchedule } from "../../io/timer/ticker.ts";
import { isApbClockOn, setApbClock } from "./rcc.ts";
import { APB1ENR } from "./registers/rcc.ts";
import {
  ARR,
  CR1,
  DIER,
  EGR,
  PSC,
  SR,
  TIM2_BASE,
  TIM2_IRQ,
  TIM3_BASE,
  TIM3_IRQ,
  TIM4_BASE,
  TIM4_IRQ,
  TIM5_BASE,
} from "./registers/timer.ts";

interface TimerBlock {
  readonly base: Uint32;
  readonly irq: number;
  readonly clockBit: number;
  readonly longestUs: number;
}

/** TIM3 first, to leave TIM2 for a long period. TIM4 last, since under QEMU it tells the time. */
const BLOCKS: readonly TimerBlock[] = [
  { base: TIM3_BASE, irq: TIM3_IRQ, clockBit: APB1ENR.TIM3EN, longestUs: 0x10000 },
  { base: TIM2_BASE, irq: TIM2_IRQ, clockBit: APB1ENR.TIM2EN, longestUs: Infinity },
  { base: TIM4_BASE, irq: TIM4_IRQ, clockBit: APB1ENR.TIM4EN, longestUs: 0x10000 },
];

class UpdateTicker implements Ticker {
  private readonly base: Uint32;

  constructor(
    private readonly block: TimerBlock,
    private readonly schedule: TickSchedule,
  ) {
    this.base = block.base;
  }

  start(priority: InterruptPriority): void {
    setApbClock(1, this.block.clockBit, true);
    setInterruptPriority(this.block.irq, priority);
    setDriverHandler(this.block.irq, this);
    this.startCounting();
  }

  stop(): void {
    write32(this.base + DIER.offset, 0);
    write32(this.base + CR1.offset, 0);
    setDriverHandler(this.block.irq, undefined);
    setApbClock(1, this.block.clockBit, false);
  }

  /** @native */
  handleInterrupt(): void {
    // The write that clears the flag can arrive after the handler has returned, and it runs again.
    if ((read32(this.base + SR.offset) & SR.UIF) === 0) return;
    this.schedule.tick();
    write32(this.base + SR.offset, 0);
  }

  /** @native */
  private startCounting(): void {
    const base = this.base;
    write32(base + PSC.offset, read32(TIM5_BASE + PSC.offset));
    write32(base + ARR.offset, this.schedule.periodUs - 1);
    // PSC takes effect at an update event, which also sets the flag.
    write32(base + EGR.offset, EGR.UG);
    write32(base + SR.offset, 0);
    this.schedule.startNow();
    write32(base + DIER.offset, DIER.UIE);
    write32(base + CR1.offset, CR1.CEN);
  }
}

export function createTicker(
  schedule: TickSchedule,
  priority: InterruptPriority,
): Ticker | undefined {
  for (const block of BLOCKS) {
    if (schedule.periodUs > block.longestUs || hasHandler(block.irq)) continue;
    // A PWM output has it.
    if (isApbClockOn(1, block.clockBit)) continue;
    const ticker = new UpdateTicker(block, schedule);
    ticker.start(priority);
    return ticker;
  }
  return undefined;
}
