// Pin interrupts. There are 16 lines, and line N serves pin N of one port at a time.

import { EdgeQueues } from "../../io/digital-io/edge-queues.ts";
import { setDriverHandler } from "../../io/interrupt-handlers.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { readPin } from "./pins.ts";
import { enableClock, modify32 } from "./rcc.ts";
import { EXTI_BASE, extiIrq, FTSR, IMR, PR, RTSR } from "./registers/exti.ts";
import { APB2ENR } from "./registers/rcc.ts";
import { EXTICR1, SYSCFG_BASE } from "./registers/syscfg.ts";

const LINE_COUNT = 16;
const LINES_5_TO_9 = 0x03e0;
const LINES_10_TO_15 = 0xfc00;
const SAMPLE_ATTEMPTS = 4;

/** A pin's channel is its line. */
export const edges: EdgeQueues = new EdgeQueues(LINE_COUNT);
const watchedPins = new Uint8Array(LINE_COUNT);

// A bit for each line. The application's own handler may have unmasked others.
let risingLines: number = 0;
let fallingLines: number = 0;
/** Each line's level after the last edge that was delivered. */
let lastLevels: number = 0;

/** The interrupt in which `edges` gets the pin's. */
export function pinIrq(pin: number): number | undefined {
  return extiIrq(pin & 15);
}

/** @native */
function noteLevel(bit: number, isHigh: boolean): void {
  const state = maskInterrupts();
  lastLevels = isHigh ? lastLevels | bit : lastLevels & ~bit;
  restoreInterrupts(state);
}

/**
 * EXTI does not tell which edge came. Where both are wanted, the level does: the same one as
 * before means a pulse that is over.
 * @native
 */
function deliverEdges(line: number): void {
  const bit = 1 << line;
  if ((risingLines & fallingLines & bit) === 0) {
    write32(EXTI_BASE + PR.offset, bit);
    edges.passOn(line, (risingLines & bit) !== 0);
    return;
  }
  let isHigh = false;
  // An edge between the clearing and the sample would be told twice, so it is taken in with this one.
  for (let attempt = 0; attempt < SAMPLE_ATTEMPTS; attempt++) {
    write32(EXTI_BASE + PR.offset, bit);
    isHigh = readPin(watchedPins[line]);
    if ((read32(EXTI_BASE + PR.offset) & bit) === 0) break;
  }
  if (isHigh === ((lastLevels & bit) !== 0)) edges.passOn(line, !isHigh);
  else noteLevel(bit, isHigh);
  edges.passOn(line, isHigh);
}

/** The lines that share one interrupt. Those of another may have another priority. */
class LineGroup {
  constructor(private readonly lines: number) {}

  /** @native */
  handleInterrupt(): void {
    let pending = read32(EXTI_BASE + PR.offset) & this.lines & (risingLines | fallingLines);
    while (pending !== 0) {
      const line = (31 - Math.clz32(pending)) & 15;
      deliverEdges(line);
      pending ^= 1 << line;
    }
  }
}

/** @native */
function selectLine(pin: number, rising: boolean, falling: boolean): void {
  const bit = 1 << (pin & 15);
  const state = maskInterrupts();
  risingLines = rising ? risingLines | bit : risingLines & ~bit;
  fallingLines = falling ? fallingLines | bit : fallingLines & ~bit;
  if (rising || falling) {
    noteLevel(bit, readPin(pin));
    modify32(EXTI_BASE + IMR.offset, bit, bit);
  }
  restoreInterrupts(state);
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
  if (rising || falling) {
    watchedPins[line] = pin;
    const group = line < 5 ? bit : line < 10 ? LINES_5_TO_9 : LINES_10_TO_15;
    setDriverHandler(extiIrq(line), new LineGroup(group));
  }
  selectLine(pin, rising, falling);
}
