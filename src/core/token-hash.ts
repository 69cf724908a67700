import type { Uint32 } from "./types.ts";
import { utf8Bytes } from "./utf8.ts";

const MULTIPLIER = 65599;

/**
 * Pigweed's 65599 hash.
 * @param limit how many units are summed. Pigweed's C macros stop at 128; its C++ sums them all.
 */
export function hashUnits(units: ArrayLike<number>, limit: number = units.length): Uint32 {
  let hash = units.length;
  let coefficient = MULTIPLIER;
  for (let i = 0; i < units.length && i < limit; i++) {
    hash = (hash + Math.imul(coefficient, units[i])) | 0;
    coefficient = Math.imul(coefficient, MULTIPLIER);
  }
  return hash >>> 0;
}

/**
 * The token of a string, and the id of an RPC service or method: the hash of its UTF-8 bytes.
 * @comptime
 */
export function tokenHash(text: string): Uint32 {
  return hashUnits(utf8Bytes(text));
}
