// Stands in for core/crc32.ts, whose table would take 3 KB of storage.

import type { Uint32 } from "../../core/types.ts";
import { engine } from "./engine.ts";

export { CRC_RESIDUE, CRC_START } from "../../core/crc32.ts";

/** The engine's CRC takes no running value, but the CRC of one byte gives that byte's table entry. */
export function crcStep(crc: number, byte: number): number {
  return engine.E.CRC32(String.fromCharCode(~(crc ^ byte) & 0xff)) ^ 0xff000000 ^ (crc >>> 8);
}

export function crc32(bytes: Uint8Array): Uint32 {
  return engine.E.CRC32(bytes);
}
