// Register access. In an image each call is one load or store; these bodies run in Node.

import type { Uint32 } from "../core/types.ts";
import { attachedHardware, type Hardware } from "./hardware.ts";
import { deliverInterrupts } from "./interrupts.ts";

function hardwareFor(address: number): Hardware {
  const hardware = attachedHardware();
  if (hardware) return hardware;
  throw new Error(
    `There is no register at 0x${(address >>> 0).toString(16)} in Node. ` +
      "Test this code on the emulator, or attach a model: see purslane/testing.",
  );
}

/** @intrinsic @cname pl_read_register */
export function read32(address: Uint32): Uint32 {
  const value = hardwareFor(address).read32(address >>> 0) >>> 0;
  deliverInterrupts();
  return value;
}

/**
 * Writes the low 32 bits of `value`, which may be signed or unsigned.
 * @intrinsic @cname pl_write_register
 */
export function write32(address: Uint32, value: number): void {
  hardwareFor(address).write32(address >>> 0, value >>> 0);
  deliverInterrupts();
}
