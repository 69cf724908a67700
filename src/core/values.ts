// The bits of values that native code cannot take apart. These bodies run in Node; an image uses
// the bridge's C, and other engines bind a file of their own.

import type { Float, Int64, Printable, Uint32 } from "./types.ts";
import { utf8Bytes } from "./utf8.ts";

const TWO_TO_32 = 4294967296;
const floatScratch = new DataView(new ArrayBuffer(4));

/** @intrinsic */
export function float32Bits(value: Float): Uint32 {
  floatScratch.setFloat32(0, value);
  return floatScratch.getUint32(0);
}

/** @intrinsic */
export function low32(value: Int64): Uint32 {
  return typeof value === "number" ? value >>> 0 : Number(BigInt.asUintN(32, value));
}

/** @intrinsic */
export function high32(value: Int64): Uint32 {
  if (typeof value === "number") return Math.floor(Math.trunc(value) / TWO_TO_32) >>> 0;
  return Number(BigInt.asUintN(32, value >> BigInt(32)));
}

/**
 * Copies at most `limit` bytes of `text` as UTF-8.
 * @returns the number copied, or `limit + 1` if the text was longer.
 * @intrinsic @cname pl_copy_text
 */
export function copyUtf8(text: Printable, out: Uint8Array, start: number, limit: number): number {
  // No character takes fewer bytes than UTF-16 units, so the rest cannot matter.
  const bytes = utf8Bytes(String(text).slice(0, limit + 1));
  for (let i = 0; i < bytes.length && i < limit; i++) out[start + i] = bytes[i];
  return Math.min(bytes.length, limit + 1);
}
