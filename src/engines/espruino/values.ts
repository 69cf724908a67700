// Stands in for core/values.ts. Espruino has no bigint, and its strings hold UTF-8 bytes already.

import type { Float, Int64, Printable, Uint32 } from "../../core/types.ts";
import { engine } from "./engine.ts";

const floatValue = new Float32Array(1);
const floatBits = new Uint32Array(floatValue.buffer);

export function float32Bits(value: Float): Uint32 {
  floatValue[0] = value;
  // The sign of a computed NaN depends on the processor.
  return value === value ? floatBits[0] : 0x7fc00000;
}

export function low32(value: Int64): Uint32 {
  // The engine's own conversion is wrong from 2^63 up.
  return ((value as number) % 4294967296) >>> 0;
}

export function high32(value: Int64): Uint32 {
  const whole = (value as number) < 0 ? Math.ceil(value as number) : (value as number);
  return low32(Math.floor(whole / 4294967296));
}

export function copyUtf8(text: Printable, out: Uint8Array, start: number, limit: number): number {
  const bytes = String(text);
  const size = Math.min(bytes.length, limit);
  if (size > 0) out.set(engine.E.toUint8Array(bytes.slice(0, size)), start);
  return Math.min(bytes.length, limit + 1);
}
