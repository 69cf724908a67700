/** An erase, or the programming of a page, which the power may cut short. */
export interface FlashOperation {
  readonly start: number;
  /** What the bytes from `start` hold once it has finished. */
  readonly outcome: Uint8Array;
}

export const FLASH_SECTOR_BYTES = 4096;
export const FLASH_PAGE_BYTES = 256;
export const ERASED = 0xff;

export function erasing(start: number): FlashOperation {
  return { start, outcome: new Uint8Array(FLASH_SECTOR_BYTES).fill(ERASED) };
}

/** Programming only ever clears bits. */
export function programming(content: Uint8Array, start: number, bytes: Uint8Array): FlashOperation {
  return { start, outcome: bytes.map((byte, i) => byte & content[start + i]) };
}

/**
 * Leaves `operation` partly done: `progress` from 0 to 1 is the share of its bits that have changed.
 * Chips differ in which those are, so `seed` picks between the first ones and scattered ones.
 */
export function interrupt(
  content: Uint8Array,
  { start, outcome }: FlashOperation,
  progress: number,
  seed: number,
): void {
  let noise = seed;
  const changing = [...outcome.keys()].filter((i) => outcome[i] !== content[start + i]);
  for (const [position, i] of changing.entries()) {
    let changed = 0;
    for (let bit = 0; bit < 8; bit++) {
      noise = (Math.imul(noise, 1664525) + 1013904223) | 0;
      const moment = seed & 1 ? (noise >>> 8) / 2 ** 24 : (position + bit / 8) / changing.length;
      if (moment < progress) changed |= 1 << bit;
    }
    content[start + i] = (content[start + i] & ~changed) | (outcome[i] & changed);
  }
}
