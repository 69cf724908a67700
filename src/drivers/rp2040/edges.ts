// The one interrupt that all thirty pins share.

import { EdgeQueues } from "../../io/digital-io/edge-queues.ts";
import { setDriverHandler } from "../../io/interrupt-handlers.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { clearBits, setBits } from "./access.ts";
import { isPinHigh } from "./pads.ts";
import { PIN_COUNT } from "./pins.ts";
import {
  IO_BANK0_BASE,
  IO_BANK0_INTR0,
  IO_BANK0_PROC0_INTE0,
  IO_IRQ_BANK0,
} from "./registers/gpio.ts";

// INTR, INTE and INTS are each a row of words, with four bits for every pin.
const PINS_PER_WORD = 8;
const BITS_PER_PIN = 4;
const WORD_COUNT = 4;
const RISING = IO_BANK0_INTR0.GPIO0_EDGE_HIGH;
const FALLING = IO_BANK0_INTR0.GPIO0_EDGE_LOW;
const BOTH = RISING | FALLING;

/** A pin's channel is its number. */
export const pinEdges: EdgeQueues = new EdgeQueues(PIN_COUNT);

/** The interrupt in which `pinEdges` gets its edges. */
export const PIN_IRQ: number | undefined = IO_IRQ_BANK0;

/** Our bits of each INTE word. The application's own handler may have enabled others. */
const selected = new Int32Array(WORD_COUNT);
/** Each pin's level after the last edge that was delivered. */
let lastLevels: number = 0;

/** @native */
function wordOffset(pin: number): number {
  return 4 * ((pin >> 3) & (WORD_COUNT - 1));
}

/** @native */
function deliverEdge(pin: number, isHigh: boolean): void {
  lastLevels = isHigh ? lastLevels | (1 << pin) : lastLevels & ~(1 << pin);
  pinEdges.passOn(pin, isHigh);
}

/**
 * The latches tell which edges came; the pin may have moved on since, and then it interrupts again.
 * @native
 */
function deliverEdges(pin: number, latched: number, wanted: number): void {
  const wasHigh = (lastLevels & (1 << pin)) !== 0;
  const endsHigh = latched === BOTH ? wasHigh : latched === RISING;
  // A level that no latch explains means an edge that fell together with an earlier one.
  const hasMissed = wanted === BOTH && isPinHigh(pin) !== endsHigh && !isLatched(pin);
  if (latched === BOTH && hasMissed) pinEdges.countLost(pin);
  if (latched === BOTH && !hasMissed) deliverEdge(pin, !endsHigh);
  deliverEdge(pin, endsHigh);
  if (hasMissed) deliverEdge(pin, !endsHigh);
}

/** @native */
function isLatched(pin: number): boolean {
  const events = read32(IO_BANK0_BASE + IO_BANK0_INTR0.offset + wordOffset(pin));
  return ((events >>> (BITS_PER_PIN * (pin & (PINS_PER_WORD - 1)))) & BOTH) !== 0;
}

/** @native */
function handlePins(): void {
  for (let index = 0; index < WORD_COUNT; index++) {
    let wanted = selected[index];
    if (wanted === 0) continue;
    const address = IO_BANK0_BASE + IO_BANK0_INTR0.offset + 4 * index;
    let events = read32(address) & wanted;
    write32(address, events);
    for (let pin = index * PINS_PER_WORD; events !== 0; pin = (pin + 1) & 31) {
      if ((events & BOTH) !== 0) deliverEdges(pin, events & BOTH, wanted & BOTH);
      events = (events >>> BITS_PER_PIN) | 0;
      wanted >>= BITS_PER_PIN;
    }
  }
}

/** Forgets the pin's past edges, and interrupts on these from now on. */
export function selectEdges(pin: number, rising: boolean, falling: boolean): void {
  if (rising || falling) setDriverHandler(IO_IRQ_BANK0, handlePins);
  enableEdges(pin, rising, falling);
}

/** @native */
function enableEdges(pin: number, rising: boolean, falling: boolean): void {
  const word = IO_BANK0_BASE + wordOffset(pin);
  const shift = BITS_PER_PIN * (pin % PINS_PER_WORD);
  const wanted = (rising ? RISING : 0) | (falling ? FALLING : 0);
  const state = maskInterrupts();
  clearBits(word + IO_BANK0_PROC0_INTE0.offset, (BOTH << shift) >>> 0);
  write32(word + IO_BANK0_INTR0.offset, BOTH << shift);
  lastLevels = isPinHigh(pin) ? lastLevels | (1 << pin) : lastLevels & ~(1 << pin);
  selected[pin >> 3] = (selected[pin >> 3] & ~(BOTH << shift)) | (wanted << shift);
  setBits(word + IO_BANK0_PROC0_INTE0.offset, (wanted << shift) >>> 0);
  restoreInterrupts(state);
}
