// Stands in for io/mmio.ts. These are the engine's own functions: a wrapper would triple their cost.

import type { Uint32 } from "../../core/types.ts";
import { engine } from "./engine.ts";

export const read32: (address: Uint32) => Uint32 = engine.peek32;
export const write32: (address: Uint32, value: number) => void = engine.poke32;
