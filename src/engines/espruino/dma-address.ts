// Stands in for io/dma-address.ts. The engine scatters and moves arrays, so no DMA can be given one.

import type { Uint32 } from "../../core/types.ts";

export function sourceAddress(_bytes: Uint8Array): Uint32 {
  return 0;
}

export function targetAddress(_buffer: Uint8Array): Uint32 {
  return 0;
}
