import type { Uint32 } from "../../core/types.ts";

export const SECTOR_BYTES = 4096;
export const PAGE_BYTES = 256;

/**
 * The part of a NOR flash that holds a store. Offsets count from its start. It reports no failure:
 * the store reads back all that it erases and programs.
 */
export interface FlashMemory {
  readonly sectorCount: number;
  readWord(offset: number): Uint32;
  /** Clears the bits that are clear in `words`, which are a whole page. */
  programPage(offset: number, words: Uint32Array): void;
  eraseSector(offset: number): void;
}
