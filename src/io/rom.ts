import type { Uint32 } from "../core/types.ts";

/**
 * Calls the machine code at `address` with four arguments, as a boot ROM's functions take them.
 * @intrinsic
 */
export function callRom(address: Uint32, _a: Uint32, _b: Uint32, _c: Uint32, _d: Uint32): Uint32 {
  throw new Error(`There is no ROM function at 0x${address.toString(16)} outside an XS image.`);
}
