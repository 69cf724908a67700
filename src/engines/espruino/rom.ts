// Stands in for io/rom.ts.

import type { Uint32 } from "../../core/types.ts";
import { engine } from "./engine.ts";

export function callRom(address: Uint32, first: Uint32, second: Uint32): Uint32 {
  return engine.E.nativeCall(address, "int(int,int)")(first, second) >>> 0;
}
