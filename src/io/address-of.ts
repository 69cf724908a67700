import type { Uint32 } from "../core/types.ts";

/**
 * Where an array's elements are. They stay there only if it is native state, or until the native
 * function that asked returns.
 * @intrinsic
 */
export function addressOfWords(_words: Uint32Array): Uint32 {
  throw new Error("An array has no address outside an XS image.");
}
