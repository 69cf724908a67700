import type { Uint32 } from "../core/types.ts";

/**
 * Calls the machine code at `address` with two arguments, as a boot ROM's functions take them.
 * @intrinsic
 */
export function callRom(address: Uint32, _first: Uint32, _second: Uint32): Uint32 {
  throw new Error(`There is no ROM function at 0x${address.toString(16)} outside an XS image.`);
}
