// Stands in for io/interrupts.ts, whose intrinsics are in port/processor.h.

import type { InterruptHandler } from "../../io/interrupts.ts";

export * from "../../io/interrupts.ts";

export function bindInterrupt(_irq: number, handler: InterruptHandler | undefined): void {
  if (handler) throw new Error("the Moddable SDK owns the interrupts");
}
