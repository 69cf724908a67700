// Stands in for io/interrupts.ts, whose intrinsics are in bridge/processor.h.

import { SYSTICK_IRQ, type InterruptHandler } from "../../io/interrupts.ts";
import { write32 } from "../../io/mmio.ts";

export * from "../../io/interrupts.ts";

const NVIC_ISER = 0xe000e100;
const NVIC_ICER = 0xe000e180;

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
