// Stands in for io/interrupt-handlers.ts. The build refuses an application's own calls of these.

import type { InterruptHandler, InterruptPriority } from "../../io/interrupts.ts";

export function setInterruptHandler(_irq: number, handler: InterruptHandler | undefined): void {
  if (handler) throw new Error("the Moddable SDK owns the interrupts");
}

export { setInterruptHandler as setDriverHandler };

export function hasHandler(_irq: number): boolean {
  return true;
}

export function setInterruptPriority(_irq: number, _priority: InterruptPriority): void {}
