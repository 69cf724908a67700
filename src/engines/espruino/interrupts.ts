// Stands in for io/interrupts.ts. The vector table is the engine's, so a line with a handler is kept
// disabled and the handler is called when the NVIC shows the line pending, which it does even so.

import type { Uint32 } from "../../core/types.ts";
import type { InterruptHandler } from "../../io/interrupts.ts";
import { engine } from "./engine.ts";
import { ENGINE_IRQS } from "./engine-irqs.ts";
import { read32, write32 } from "./mmio.ts";

export type { InterruptHandler };
export { InterruptPriority } from "../../io/interrupts.ts";

export const SYSTICK_IRQ = -1;
export const HANDLERS_PREEMPT: boolean = false;

const NVIC_ISER = 0xe000e100;
const NVIC_ICER = 0xe000e180;
const NVIC_ISPR = 0xe000e200;
const NVIC_ICPR = 0xe000e280;
const POLL_MS = 2;

interface Route {
  readonly irq: number;
  /** The line's place in each of the NVIC's rows of registers. */
  readonly word: number;
  readonly bit: number;
  readonly handler: InterruptHandler;
}

let routes: Route[] = [];
let pollTimer: number | undefined;
let mask = 0;
let isPollOwed = false;

export function callHandler(handler: InterruptHandler): void {
  mask = 1;
  if (typeof handler === "function") handler();
  else handler.handleInterrupt();
  mask = 0;
}

function poll(): void {
  isPollOwed = false;
  // A handler may change the routes.
  const polled = routes;
  for (let i = 0; i < polled.length; i++) {
    const route = polled[i];
    if ((read32(NVIC_ISPR + route.word) & route.bit) === 0) continue;
    callHandler(route.handler);
    // A line that is still raised stays pending.
    write32(NVIC_ICPR + route.word, route.bit);
  }
}

/** Says whether the engine's own handler for `irq` runs. */
export function setEngineInterrupt(irq: number, isEnabled: boolean): void {
  write32((isEnabled ? NVIC_ISER : NVIC_ICER) + 4 * (irq >> 5), 1 << irq);
}

export function bindInterrupt(irq: number, handler: InterruptHandler | undefined): void {
  if (irq === SYSTICK_IRQ || ENGINE_IRQS.includes(irq)) {
    if (handler) throw new Error(`interrupt ${irq} is Espruino's`);
    return;
  }
  setEngineInterrupt(irq, false);
  routes = routes.filter((route) => route.irq !== irq);
  if (handler) routes.push({ irq, word: 4 * (irq >> 5), bit: 1 << irq, handler });
  if (pollTimer !== undefined) engine.clearTimeout(pollTimer);
  pollTimer = routes.length > 0 ? engine.setInterval(poll, POLL_MS) : undefined;
}

/** Handlers that are polled never interrupt each other. */
export function bindPriority(_irq: number, _priority: number): void {}

export function maskInterrupts(): Uint32 {
  const previous = mask;
  mask = 1;
  return previous;
}

export function restoreInterrupts(state: Uint32): void {
  mask = state;
  if (isPollOwed && state === 0) poll();
}

export function waitForInterrupt(): void {
  isPollOwed = true;
  restoreInterrupts(mask);
}
