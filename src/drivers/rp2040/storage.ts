// Stands in for io/storage/current.ts: the store in the last sectors of flash.

import { FLASH_BYTES, STORAGE_BYTES } from "../../core/settings.ts";
import type { Uint32 } from "../../core/types.ts";
import { read32 } from "../../io/mmio.ts";
import { SECTOR_BYTES, type FlashMemory } from "../../io/storage/flash-memory.ts";
import { FlashStore } from "../../io/storage/flash-store.ts";
import type { KeyValueStore } from "../../io/storage/key-value-store.ts";
import { eraseFlash, programFlash, XIP_BASE } from "./flash.ts";

/** The store's first sector is the last of flash, so that a larger store begins with a smaller. */
function inFlash(offset: number): number {
  return FLASH_BYTES - SECTOR_BYTES - (offset & -SECTOR_BYTES) + (offset & (SECTOR_BYTES - 1));
}

class Rp2040Flash implements FlashMemory {
  readonly sectorCount: number = STORAGE_BYTES / SECTOR_BYTES;

  readWord(offset: number): Uint32 {
    return read32(XIP_BASE + inFlash(offset));
  }

  programPage(offset: number, words: Uint32Array): void {
    programFlash(inFlash(offset), words);
  }

  eraseSector(offset: number): void {
    eraseFlash(inFlash(offset), SECTOR_BYTES);
  }
}

export const store: KeyValueStore = new FlashStore(new Rp2040Flash());
