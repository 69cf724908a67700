// Interrupts. In an image these are the core's own; the bodies here imitate them in Node.

import type { Uint32 } from "../core/types.ts";
import { attachedHardware } from "./hardware.ts";

/** A native function, or an object whose `handleInterrupt` is native. */
export type InterruptHandler = (() => void) | { handleInterrupt(): void };

/** The `irq` of the core's SysTick exception, which its own register enables. */
export const SYSTICK_IRQ = -1;

const LONGEST_IDLE_US = 1000;
/** A handler that never quiets its line would hang a chip; in Node it is an error. */
const MAX_BACK_TO_BACK_INTERRUPTS = 100_000;

const handlers: (InterruptHandler | undefined)[] = [];
let masked = false;

/** Routes interrupt line `irq` to `handler` and enables it; `undefined` disables it. */
export function setInterruptHandler(irq: number, handler: InterruptHandler | undefined): void {
  handlers[irq - SYSTICK_IRQ] = handler;
  deliverInterrupts();
}

/**
 * Masks every interrupt. Prefer `criticalSection`.
 * @returns the state to give `restoreInterrupts`.
 * @intrinsic
 */
export function maskInterrupts(): Uint32 {
  const previous = masked ? 1 : 0;
  masked = true;
  return previous;
}

/** @intrinsic */
export function restoreInterrupts(state: Uint32): void {
  masked = state !== 0;
  deliverInterrupts();
}

/**
 * Sleeps until an interrupt is pending, even a masked one.
 * @intrinsic
 */
export function waitForInterrupt(): void {
  attachedHardware()?.idle(LONGEST_IDLE_US);
  deliverInterrupts();
}

/** In Node: runs the handlers of the lines that the attached model has raised. */
export function deliverInterrupts(): void {
  for (let count = 0; !masked; count++) {
    const raised = attachedHardware()?.pendingInterrupts() ?? [];
    const irq = raised.find((line) => handlers[line - SYSTICK_IRQ]);
    if (irq === undefined) return;
    if (count === MAX_BACK_TO_BACK_INTERRUPTS) throw new Error(`interrupt ${irq} never clears`);

    const handler = handlers[irq - SYSTICK_IRQ];
    masked = true;
    try {
      if (typeof handler === "function") handler();
      else handler?.handleInterrupt();
    } finally {
      masked = false;
    }
  }
}
