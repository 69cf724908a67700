// Stands in for engines/shared/memory.ts. Espruino's heap is a fixed number of small blocks.

import { engine } from "./engine.ts";

export function collectGarbage(): void {
  engine.process.memory(true);
}

export function memoryInUse(): number {
  const heap = engine.process.memory(false);
  return heap.usage * heap.blocksize;
}

export function memoryFree(): number {
  const heap = engine.process.memory(false);
  return heap.free * heap.blocksize;
}
