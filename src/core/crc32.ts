// The CRC-32 of zlib and HDLC. The running value is signed, which keeps it a small integer in
// every engine.

import { comptime } from "./comptime.ts";
import type { Uint32 } from "./types.ts";

const REFLECTED_POLYNOMIAL = 0xedb88320;

export const CRC_START = -1;
/** The running value after any data followed by its own CRC. */
export const CRC_RESIDUE = 0xdebb20e3 | 0;

const TABLE = comptime(() => {
  const table = new Int32Array(256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) {
      crc = (crc & 1) === 0 ? crc >>> 1 : (crc >>> 1) ^ REFLECTED_POLYNOMIAL;
    }
    table[byte] = crc;
  }
  return table;
});

/** @native */
export function crcStep(crc: number, byte: number): number {
  return TABLE[(crc ^ byte) & 0xff] ^ (crc >>> 8);
}

/** @native */
export function crc32(bytes: Uint8Array): Uint32 {
  let crc = CRC_START;
  for (let i = 0; i < bytes.length; i++) crc = crcStep(crc, bytes[i]);
  return ~crc >>> 0;
}
