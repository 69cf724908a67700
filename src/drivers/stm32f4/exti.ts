// Pin interrupts. There are 16 lines, and line N serves pin N of one port at a time.

import { EdgeQueues } from "../../io/digital-io/edge-queues.ts";
import { setInterruptHandler } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { readPin } from "./pins.ts";
import { enableClock, modify32 } from "./rcc.ts";
import { EXTI_BASE, extiIrq, FTSR, IMR, PR, RTSR } from "./registers/exti.ts";
import { APB2ENR } from "./registers/rcc.ts";
import { EXTICR1, SYSCFG_BASE } from "./registers/syscfg.ts";

const LINE_COUNT = 16;
const ALL_LINES = 0xffff;

/** A pin's channel is its line. */
export const edges: EdgeQueues = new EdgeQueues(LINE_COUNT);
const watchedPins = new Uint8Array(LINE_COUNT);

/** @native */
function handleExti(): void {
  let pending = read32(EXTI_BASE + PR.offset) & read32(EXTI_BASE + IMR.offset) & ALL_LINES;
  // Cleared before the pins are read, so that an edge in between interrupts again.
  write32(EXTI_BASE + PR.offset, pending);
  while (pending !== 0) {
    const line = 31 - Math.clz32(pending);
    edges.capture(line, readPin(watchedPins[line]));
    pending ^= 1 << line;
  }
}

/** Forgets the pin's past edges and captures these in `edges`. Both false turns that off. */
export function watchPin(pin: number, rising: boolean, falling: boolean): void {
  const line = pin & 15;
  const bit = 1 << line;
  modify32(EXTI_BASE + IMR.offset, bit, 0);
  if (rising || falling) {
    const shift = (line & 3) * 4;
    enableClock(APB2ENR.offset, APB2ENR.SYSCFGEN);
    modify32(SYSCFG_BASE + EXTICR1.offset + (line & ~3), 0xf << shift, (pin >> 4) << shift);
  }
  modify32(EXTI_BASE + RTSR.offset, bit, rising ? bit : 0);
  modify32(EXTI_BASE + FTSR.offset, bit, falling ? bit : 0);
  write32(EXTI_BASE + PR.offset, bit);
  if (!rising && !falling) return;
  watchedPins[line] = pin;
  setInterruptHandler(extiIrq(line), handleExti);
  modify32(EXTI_BASE + IMR.offset, bit, bit);
}
