// Takes the place of core/values.ts. An Int64 is a Lua integer, and a Printable is a string.

import type { Float, Int64, Printable, Uint32 } from "../../core/types.ts";
import { lua } from "./stdlib.ts";

/** Lua's 0/0 has the sign bit set on some processors, and Pigweed's NaN does not. */
const QUIET_NAN = 0x7fc00000;

export function float32Bits(value: Float): Uint32 {
  const bits = lua.string.unpack("<I4", lua.string.pack("<f", value));
  return value === value ? bits : QUIET_NAN;
}

export function low32(value: Int64): Uint32 {
  return (value as number) & 0xffffffff;
}

export function high32(value: Int64): Uint32 {
  // The dividend has 32 significant bits at most, so the float quotient is exact.
  return (((value as number) - low32(value)) / 4294967296) & 0xffffffff;
}

export function joinHalves(low: Uint32, high: Uint32): number {
  return (high << 32) | low;
}

export function copyUtf8(text: Printable, out: Uint8Array, start: number, limit: number): number {
  const bytes = text as string;
  const size = Math.min(bytes.length, limit);
  for (let i = 0; i < size; i++) out[start + i] = lua.string.byte(bytes, i + 1);
  return Math.min(bytes.length, limit + 1);
}
