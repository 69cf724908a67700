// Interrupts. In an image these are the core's own; the bodies here imitate them in Node.

import type { Uint32 } from "../core/types.ts";
import { attachedHardware } from "./hardware.ts";

/** A native function, or an object whose `handleInterrupt` is native. */
export type InterruptHandler = (() => void) | { handleInterrupt(): void };

/** The `irq` of the core's SysTick exception, which its own register enables. */
export const SYSTICK_IRQ = -1;

/** False on an engine whose handlers only ever run between the application's steps. */
export const HANDLERS_PREEMPT: boolean = true;

/** A handler interrupts those of lower priority. Every handler starts at Normal. */
export enum InterruptPriority {
  Highest,
  High,
  Normal,
  Low,
}

const LONGEST_IDLE_US = 1000;
/** A handler that never quiets its line would hang a chip; in Node it is an error. */
const MAX_BACK_TO_BACK_INTERRUPTS = 100_000;

const handlers: (InterruptHandler | undefined)[] = [];
const priorities: (InterruptPriority | undefined)[] = [];
/** Interrupts of mocks, which have no line. */
const requests: (() => void)[] = [];
let masked = false;

/** Routes line `irq` to `handler` and enables it; `undefined` disables it. See interrupt-handlers.ts. */
export function bindInterrupt(irq: number, handler: InterruptHandler | undefined): void {
  handlers[irq - SYSTICK_IRQ] = handler;
  deliverInterrupts();
}

/** In Node it decides which of the raised lines goes first; handlers never nest there. */
export function bindPriority(irq: number, priority: InterruptPriority): void {
  priorities[irq - SYSTICK_IRQ] = priority;
}

/** In Node: runs `handler` as an interrupt, as soon as they are not masked. */
export function requestInterrupt(handler: () => void): void {
  requests.push(handler);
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

function mostUrgentLine(): number | undefined {
  const priorityOf = (irq: number): number =>
    priorities[irq - SYSTICK_IRQ] ?? InterruptPriority.Normal;
  let urgent: number | undefined;
  for (const irq of attachedHardware()?.pendingInterrupts() ?? []) {
    if (!handlers[irq - SYSTICK_IRQ]) continue;
    if (urgent === undefined || priorityOf(irq) < priorityOf(urgent)) urgent = irq;
  }
  return urgent;
}

/** In Node: runs the handlers of the lines that the attached model has raised. */
export function deliverInterrupts(): void {
  for (let count = 0; !masked; count++) {
    const irq = mostUrgentLine();
    const handler = irq === undefined ? requests.shift() : handlers[irq - SYSTICK_IRQ];
    if (handler === undefined) return;
    if (count === MAX_BACK_TO_BACK_INTERRUPTS) throw new Error(`interrupt ${irq} never clears`);

    masked = true;
    try {
      if (typeof handler === "function") handler();
      else handler.handleInterrupt();
    } finally {
      masked = false;
    }
  }
}
