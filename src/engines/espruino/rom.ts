// Stands in for io/rom.ts.

import type { Uint32 } from "../../core/types.ts";
import { engine } from "./engine.ts";

export function callRom(address: Uint32, a: Uint32, b: Uint32, c: Uint32, d: Uint32): Uint32 {
  const call: (...args: number[]) => number = engine.E.nativeCall(address, "int(int,int,int,int)");
  return call(a, b, c, d) >>> 0;
}
