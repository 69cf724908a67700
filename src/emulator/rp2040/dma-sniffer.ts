// The checksum that the DMA takes of one channel's data.
import { Violation } from "../machine.ts";
import { swapBytes } from "./dma-channel.ts";
import type { Width } from "./memory.ts";

const BSWAP = 1 << 9;
const OUT_REV = 1 << 10;
const OUT_INV = 1 << 11;
const CALC_PARITY = 14;
const CALC_SUM = 15;

export function reverseBits(word: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 32; bit++) reversed = (reversed << 1) | ((word >>> bit) & 1);
  return reversed >>> 0;
}

/** SNIFF_DATA as it is read. */
export function sniffedResult(control: number, sum: number): number {
  const ordered = control & OUT_REV ? reverseBits(sum) : sum;
  return (control & OUT_INV ? ~ordered : ordered) >>> 0;
}

/** `sum` with one more transfer in it. */
export function sniff(control: number, sum: number, data: number, width: Width): number {
  const calculation = (control >> 5) & 0xf;
  let value = control & BSWAP ? swapBytes(data, width) : data;
  if (calculation === CALC_SUM) return (sum + value) >>> 0;
  if (calculation === CALC_PARITY) {
    for (; value !== 0; value &= value - 1) sum ^= 1;
    return sum & 1;
  }
  if (calculation > 3 || width !== 1) {
    throw new Violation("not-emulated", "The DMA's sniffer is emulated for CRCs of bytes only");
  }
  const [bits, polynomial] = calculation < 2 ? [32, 0x04c11db7] : [16, 0x1021];
  let crc = sum ^ ((calculation & 1 ? reverseBits(value) >>> 24 : value) << (bits - 8));
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ ((crc >>> (bits - 1)) & 1 ? polynomial : 0);
  return bits === 32 ? crc >>> 0 : crc & 0xffff;
}
