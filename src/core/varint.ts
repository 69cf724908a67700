// Varints: seven bits a byte, low group first. A 64-bit value travels as two 32-bit halves.

import type { Uint32 } from "./types.ts";

export const MAX_VARINT_BYTES = 10;

/** @native */
export function zigzag32(value: number): Uint32 {
  return ((value << 1) ^ (value >> 31)) >>> 0;
}

/** @native */
export function varintSize(low: Uint32, high: Uint32): number {
  let size = high === 0 ? 1 : 5;
  for (let rest = high === 0 ? low >>> 7 : high >>> 3; rest !== 0; rest >>>= 7) size++;
  return size;
}

/**
 * @returns the position after the varint. The caller makes sure that it fits.
 * @native
 */
export function putVarint(out: Uint8Array, position: number, low: Uint32, high: Uint32): number {
  while (high !== 0) {
    out[position++] = low | 0x80;
    low = ((low >>> 7) | (high << 25)) >>> 0;
    high >>>= 7;
  }
  while (low > 0x7f) {
    out[position++] = low | 0x80;
    low >>>= 7;
  }
  out[position++] = low;
  return position;
}

/** Reads varints without allocating: the last one is in `low` and `high`. */
export class VarintReader {
  low: Uint32 = 0;
  high: Uint32 = 0;

  /**
   * @returns the position after the varint, or -1 if it is unfinished at `end` or after 10 bytes.
   * @native
   */
  read(bytes: Uint8Array, position: number, end: number): number {
    let low = 0;
    let high = 0;
    for (let shift = 0; shift < 7 * MAX_VARINT_BYTES && position < end; shift += 7) {
      const byte = bytes[position++];
      const group = byte & 0x7f;
      if (shift < 32) low |= group << shift;
      if (shift === 28) high = group >>> 4;
      else if (shift > 28) high |= group << (shift - 32);
      if (byte < 0x80) {
        this.low = low >>> 0;
        this.high = high >>> 0;
        return position;
      }
    }
    return -1;
  }
}
