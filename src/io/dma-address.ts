// Where an array's bytes are, for a DMA. In an image that is its pointer; these bodies run in Node.

import type { Uint32 } from "../core/types.ts";

/** Addresses in Node start here, past the RAM of any emulated chip. Each buffer has a window. */
const FIRST_WINDOW = 0x22000000;
const WINDOW_BYTES = 0x100000;
const WINDOWS = 128;

const lent: ArrayBufferLike[] = [];
let nextWindow = 0;

function lend(array: ArrayBufferView): Uint32 {
  let window = lent.indexOf(array.buffer);
  if (window < 0) {
    window = nextWindow++ % WINDOWS;
    lent[window] = array.buffer;
  }
  return FIRST_WINDOW + window * WINDOW_BYTES + array.byteOffset;
}

/**
 * The address holds for the rest of a native call, and for as long as the array is in native state.
 * It is 0 under an engine that gives none.
 * @intrinsic @readsOnly
 */
export function sourceAddress(bytes: Uint8Array): Uint32 {
  return lend(bytes);
}

/**
 * The same, of an array that is to be written.
 * @intrinsic
 */
export function targetAddress(buffer: Uint8Array): Uint32 {
  return lend(buffer);
}

/** In Node: the bytes from an address that was given out, for a model of a DMA. */
export function lentBytesAt(address: number): Uint8Array | undefined {
  const buffer = lent[Math.floor((address - FIRST_WINDOW) / WINDOW_BYTES)];
  const offset = address % WINDOW_BYTES;
  return buffer && offset < buffer.byteLength ? new Uint8Array(buffer, offset) : undefined;
}
