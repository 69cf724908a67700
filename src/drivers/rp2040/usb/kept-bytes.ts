// Bytes that outlast a reset, in the part of the USB controller's RAM that no endpoint uses. The
// controller must be out of reset. After power-on the RAM holds noise, which the checksum shows.

import type { ByteRing } from "../../../core/byte-ring.ts";
import { CRC_START, crcStep } from "../../../core/crc32.ts";
import { read32, write32 } from "../../../io/mmio.ts";
import { USB_DPRAM_BASE, USB_DPRAM_BYTES } from "../registers/usb-dpram.ts";
import { END_OF_BUFFERS } from "./endpoint.ts";

const SIZE = USB_DPRAM_BASE + END_OF_BUFFERS;
const NOTE = SIZE + 4;
const CHECKSUM = SIZE + 8;
const BYTES = SIZE + 12;

export const MAX_KEPT_BYTES = USB_DPRAM_BASE + USB_DPRAM_BYTES - BYTES;

/** @native */
function keptByte(index: number): number {
  return (read32(BYTES + (index & ~3)) >>> (8 * (index & 3))) & 0xff;
}

/** @native */
function checksumOf(size: number): number {
  let crc = CRC_START;
  for (let i = 0; i < size; i++) crc = crcStep(crc, keptByte(i));
  return crc;
}

/**
 * Empties `queue` into the RAM, as far as that has room, together with a `note` other than 0.
 * @native
 */
export function keepBytes(queue: ByteRing, note: number): void {
  const size = Math.min(queue.size(), MAX_KEPT_BYTES);
  for (let i = 0; i < size; i += 4) {
    let word = 0;
    for (let shift = 0; shift < 32; shift += 8) word |= (queue.shift() & 0xff) << shift;
    write32(BYTES + i, word);
  }
  write32(SIZE, size);
  write32(NOTE, note);
  write32(CHECKSUM, checksumOf(size));
}

/**
 * Adds to `queue` what was kept before the last reset, once.
 * @returns its note, or 0 if nothing was kept.
 * @native
 */
export function restoreBytes(queue: ByteRing): number {
  const size = read32(SIZE) | 0;
  write32(SIZE, 0);
  const fits = size > 0 && size <= MAX_KEPT_BYTES && size <= queue.free();
  if (!fits || (read32(CHECKSUM) | 0) !== checksumOf(size)) return 0;
  for (let i = 0; i < size; i++) queue.push(keptByte(i));
  return read32(NOTE) | 0;
}
