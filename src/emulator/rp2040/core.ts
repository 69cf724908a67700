import { RP2040 } from "rp2040js";

/** rp2040js's Cortex-M0+. */
export type Core = RP2040["core"];

/** All that the core asks of the chip around it. */
export type CoreBus = Pick<
  RP2040,
  | "readUint8"
  | "readUint16"
  | "readUint32"
  | "writeUint8"
  | "writeUint16"
  | "writeUint32"
  | "onBreak"
  | "logger"
>;

let CoreClass: (new (bus: CoreBus) => Core) | undefined;

export function createCore(bus: CoreBus): Core {
  // The package does not export the class, so it is taken from a chip that is never run.
  CoreClass ??= new RP2040().core.constructor as new (bus: CoreBus) => Core;
  return new CoreClass(bus);
}
