export { ByteRing } from "../../core/byte-ring.ts";
export type { Float, Int53, Int64, Uint32 } from "../../core/types.ts";
export { criticalSection } from "../../io/critical-section.ts";
export { setInterruptHandler, setInterruptPriority } from "../../io/interrupt-handlers.ts";
export { InterruptPriority, type InterruptHandler } from "../../io/interrupts.ts";
export { Signal } from "../../io/signal.ts";
