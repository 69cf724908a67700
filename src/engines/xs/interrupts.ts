// Stands in for io/interrupts.ts, whose intrinsics are in bridge/processor.h.

import {
  InterruptPriority,
  SYSTICK_IRQ,
  waitForInterrupt as sleepCore,
  type InterruptHandler,
} from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";

export * from "../../io/interrupts.ts";

const NVIC_ISER = 0xe000e100;
const NVIC_ICER = 0xe000e180;
const NVIC_ISPR = 0xe000e200;
const NVIC_IPR = 0xe000e400;
/** The top byte of SHPR3. */
const SYSTICK_PRIORITY = 0xe000ed23;
/** Every Cortex-M has at least the top two bits of a priority. */
const PRIORITY_SHIFT = 6;
/** As many as bridge/interrupts.h has routes for. */
const IRQ_COUNT = 87;
const ICSR = 0xe000ed04;
const ICSR_VECTACTIVE = 0x1ff;

declare function $native(index: -1): (irq: number, handler: unknown, self: unknown) => void;
declare const $kept: Record<string, unknown>;

/** The interrupts that were given the priority that a reset gives too. */
const chosenHighest: Record<number, boolean | undefined> = {};

/** Of the byte that holds the priority. A Cortex-M0+ can reach it only as part of a word. */
function priorityAddress(irq: number): number {
  if (!(irq >= SYSTICK_IRQ && irq < IRQ_COUNT)) throw new RangeError("no such interrupt");
  return irq === SYSTICK_IRQ ? SYSTICK_PRIORITY : NVIC_IPR + irq;
}

export function bindPriority(irq: number, priority: InterruptPriority): void {
  const byte = priorityAddress(irq) & 3;
  const word = priorityAddress(irq) - byte;
  write32(word, (read32(word) & ~(0xff << (8 * byte))) | (priority << (8 * byte + PRIORITY_SHIFT)));
  if (priority === InterruptPriority.Highest) chosenHighest[irq] = true;
}

export function bindInterrupt(irq: number, handler: InterruptHandler | undefined): void {
  if (handler) {
    const byte = priorityAddress(irq) & 3;
    $native(-1)(irq, typeof handler === "function" ? handler : handler.handleInterrupt, handler);
    const isAsReset = ((read32(priorityAddress(irq) - byte) >> (8 * byte)) & 0xff) === 0;
    if (isAsReset && !chosenHighest[irq]) bindPriority(irq, InterruptPriority.Normal);
  }
  if (irq !== SYSTICK_IRQ) write32((handler ? NVIC_ISER : NVIC_ICER) + 4 * (irq >> 5), 1 << irq);
  // The route stays until it is replaced, so what it points at must too.
  if (handler) $kept[`irq${irq}`] = handler;
}

/**
 * A handler does not sleep, since what it waits for may have no higher priority than its own.
 * A core does not sleep with an interrupt pending, but rp2040js, and so Wokwi, would.
 * @native
 */
export function waitForInterrupt(): void {
  if ((read32(ICSR) & ICSR_VECTACTIVE) !== 0) return;
  if ((read32(NVIC_ISPR) & read32(NVIC_ISER)) === 0) sleepCore();
}
