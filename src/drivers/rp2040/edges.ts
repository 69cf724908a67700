// The one interrupt that all thirty pins share.

import { EdgeQueues } from "../../io/digital-io/edge-queues.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { clearBits, setBits } from "./access.ts";
import { isPinHigh } from "./pads.ts";
import { PIN_COUNT } from "./pins.ts";
import {
  IO_BANK0_BASE,
  IO_BANK0_INTR0,
  IO_BANK0_PROC0_INTE0,
  IO_BANK0_PROC0_INTS0,
} from "./registers/gpio.ts";

// INTR, INTE and INTS are each a row of words, with four bits for every pin.
const PINS_PER_WORD = 8;
const BITS_PER_PIN = 4;
const RISING = IO_BANK0_INTR0.GPIO0_EDGE_HIGH;
const FALLING = IO_BANK0_INTR0.GPIO0_EDGE_LOW;
const BOTH = RISING | FALLING;

/** A pin's channel is its number. */
export const pinEdges: EdgeQueues = new EdgeQueues(PIN_COUNT);

/** Each pin's level at its latest interrupt. */
let lastLevels: number = 0;

/** @native */
function wordOffset(pin: number): number {
  return 4 * ((pin / PINS_PER_WORD) | 0);
}

/**
 * @returns whether the level differs from the one before.
 * @native
 */
function noteLevel(pin: number, isHigh: boolean): boolean {
  const before = lastLevels;
  lastLevels = isHigh ? before | (1 << pin) : before & ~(1 << pin);
  return lastLevels !== before;
}

/** @native */
function capturePin(pin: number, latched: number): void {
  const isHigh = isPinHigh(pin);
  const hasChanged = noteLevel(pin, isHigh);
  if (latched === BOTH) {
    // A whole pulse came before the handler did. If the level changed too, so did a third edge.
    if (hasChanged) pinEdges.countLost(pin);
    pinEdges.capture(pin, !isHigh);
  }
  pinEdges.capture(pin, isHigh);
}

/** @native */
export function captureEdges(): void {
  for (let first = 0; first < PIN_COUNT; first += PINS_PER_WORD) {
    const word = IO_BANK0_BASE + wordOffset(first);
    let events = read32(word + IO_BANK0_PROC0_INTS0.offset);
    if (events === 0) continue;
    // Cleared before sampling, so that a later edge interrupts again.
    write32(word + IO_BANK0_INTR0.offset, events);
    for (let pin = first; events !== 0; pin++) {
      if ((events & BOTH) !== 0) capturePin(pin, events & BOTH);
      events >>>= BITS_PER_PIN;
    }
  }
}

/**
 * Forgets the pin's past edges, and interrupts on these from now on.
 * @native
 */
export function selectEdges(pin: number, rising: boolean, falling: boolean): void {
  const word = IO_BANK0_BASE + wordOffset(pin);
  const shift = BITS_PER_PIN * (pin % PINS_PER_WORD);
  const wanted = (rising ? RISING : 0) | (falling ? FALLING : 0);
  const state = maskInterrupts();
  clearBits(word + IO_BANK0_PROC0_INTE0.offset, (BOTH << shift) >>> 0);
  write32(word + IO_BANK0_INTR0.offset, BOTH << shift);
  noteLevel(pin, isPinHigh(pin));
  setBits(word + IO_BANK0_PROC0_INTE0.offset, (wanted << shift) >>> 0);
  restoreInterrupts(state);
}
