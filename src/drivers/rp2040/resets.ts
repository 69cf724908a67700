// `blocks` is a mask of RESETS_RESET's fields.

import type { Uint32 } from "../../core/types.ts";
import { awaitBits, clearBits, setBits } from "./access.ts";
import { RESETS_BASE, RESETS_RESET, RESETS_RESET_DONE } from "./registers/system.ts";

/** @native */
export function holdInReset(blocks: Uint32): void {
  setBits(RESETS_BASE + RESETS_RESET.offset, blocks);
}

/**
 * Resets `blocks` and lets them run, with every register at its reset value.
 * @returns false if one does not come out of reset, as happens when it has no clock.
 * @native
 */
export function restartBlocks(blocks: Uint32): boolean {
  holdInReset(blocks);
  return releaseBlocks(blocks);
}

/**
 * Lets `blocks` run. Those that do already are left alone, so drivers may share one.
 * @native
 */
export function releaseBlocks(blocks: Uint32): boolean {
  clearBits(RESETS_BASE + RESETS_RESET.offset, blocks);
  return awaitBits(RESETS_BASE + RESETS_RESET_DONE.offset, blocks);
}
