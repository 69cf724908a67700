// Ways to reach a register that every block but SIO and the core's own supports.

import type { Uint32 } from "../../core/types.ts";
import { read32, write32 } from "../../io/mmio.ts";

const SET_ALIAS = 0x2000;
const CLEAR_ALIAS = 0x3000;

/** Over 30 ms at 133 MHz. The crystal, which may take 349 ms, is awaited at 12 MHz or less. */
const MAX_POLLS = 1_000_000;

/**
 * Sets `bits` in one store, so that no interrupt can come between a read and a write.
 * @native
 */
export function setBits(address: Uint32, bits: Uint32): void {
  write32((address | SET_ALIAS) >>> 0, bits);
}

/** @native */
export function clearBits(address: Uint32, bits: Uint32): void {
  write32((address | CLEAR_ALIAS) >>> 0, bits);
}

/**
 * Waits until all of `bits` are set. It counts polls, because the timer may not run yet.
 * @returns false if they never were.
 * @native
 */
export function awaitBits(address: Uint32, bits: Uint32): boolean {
  for (let polls = 0; polls < MAX_POLLS; polls++) {
    if ((~read32(address) & bits) === 0) return true;
  }
  return false;
}
