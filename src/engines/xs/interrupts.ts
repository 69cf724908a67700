// Stands in for io/interrupts.ts, whose intrinsics are in bridge/processor.h.

import {
  SYSTICK_IRQ,
  waitForInterrupt as sleepCore,
  type InterruptHandler,
} from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";

export * from "../../io/interrupts.ts";

const NVIC_ISER = 0xe000e100;
const NVIC_ICER = 0xe000e180;
const NVIC_ISPR = 0xe000e200;
const ICSR = 0xe000ed04;
const ICSR_VECTACTIVE = 0x1ff;

declare function $native(index: -1): (irq: number, handler: unknown, self: unknown) => void;
declare const $kept: Record<string, unknown>;

export function setInterruptHandler(irq: number, handler: InterruptHandler | undefined): void {
  if (handler) {
    $native(-1)(irq, typeof handler === "function" ? handler : handler.handleInterrupt, handler);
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
