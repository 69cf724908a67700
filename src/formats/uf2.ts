// UF2 files, held to the rules of the RP2040's boot ROM, which are stricter than the format's.
import { decodeBlock, encodeBlock, isUF2Block, UF2Flags, type UF2BlockData } from "uf2";
import { UserError } from "../base/errors.ts";
import { hasValidBoot2 } from "./boot2.ts";

const RP2040_FAMILY = 0xe48bff56;
const FLASH_ORIGIN = 0x10000000;
const FLASH_WINDOW_BYTES = 16 * 1024 * 1024;
const BLOCK_BYTES = 512;
const PAGE_BYTES = 256;
const PAGES_PER_SECTOR = 16;
const ERASED = 0xff;

/** `flash` is the content of flash from its first byte. */
export function encodeUf2(flash: Uint8Array): Uint8Array {
  const totalBlocks = Math.ceil(flash.length / PAGE_BYTES);
  const file = new Uint8Array(totalBlocks * BLOCK_BYTES);
  for (let blockNumber = 0; blockNumber < totalBlocks; blockNumber++) {
    const offset = blockNumber * PAGE_BYTES;
    const payload = new Uint8Array(PAGE_BYTES).fill(ERASED);
    payload.set(flash.subarray(offset, offset + PAGE_BYTES));
    const block = {
      flags: UF2Flags.familyIDPresent,
      boardFamily: RP2040_FAMILY,
      flashAddress: FLASH_ORIGIN + offset,
      payload,
      blockNumber,
      totalBlocks,
    };
    file.set(encodeBlock(block), blockNumber * BLOCK_BYTES);
  }
  return file;
}

/**
 * The content of flash, from its first byte, once the boot ROM has written `file`. Throws a
 * UserError if the ROM would ignore a block, write it wrongly, or not start the result.
 */
export function decodeUf2(file: Uint8Array, flashBytes: number = FLASH_WINDOW_BYTES): Uint8Array {
  const blocks = readBlocks(file, flashBytes);
  checkNumbering(blocks);
  checkSectors(blocks);
  const end = blocks.reduce((last, block) => Math.max(last, block.flashAddress), 0) + PAGE_BYTES;
  const flash = new Uint8Array(end - FLASH_ORIGIN).fill(ERASED);
  for (const block of blocks) flash.set(block.payload, block.flashAddress - FLASH_ORIGIN);
  if (!hasValidBoot2(flash)) refuse("the checksum of boot2 is wrong, so it would stay in BOOTSEL");
  return flash;
}

function refuse(reason: string): never {
  throw new UserError(`not a UF2 that an RP2040 boots: ${reason}`);
}

function hex(value: number): string {
  return `0x${(value >>> 0).toString(16)}`;
}

function readBlocks(file: Uint8Array, flashBytes: number): UF2BlockData[] {
  if (file.length === 0 || file.length % BLOCK_BYTES !== 0) {
    refuse(`its ${file.length} bytes are not one or more blocks of ${BLOCK_BYTES}`);
  }
  return Array.from({ length: file.length / BLOCK_BYTES }, (_, index) => {
    const bytes = Uint8Array.from(file.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES));
    if (!isUF2Block(bytes)) refuse(`block ${index} lacks the UF2 magic numbers`);
    const payloadBytes = new DataView(bytes.buffer).getUint32(16, true);
    if (payloadBytes !== PAGE_BYTES) refuse(`block ${index} holds ${payloadBytes} bytes, not 256`);
    const block = decodeBlock(bytes);
    const fault = blockFault(block, flashBytes);
    if (fault) refuse(`block ${index} ${fault}`);
    return block;
  });
}

function blockFault(block: UF2BlockData, flashBytes: number): string | undefined {
  const address = block.flashAddress;
  if (!(block.flags & UF2Flags.familyIDPresent)) return "names no chip family";
  if (block.boardFamily !== RP2040_FAMILY) return `is for chip family ${hex(block.boardFamily)}`;
  if (block.flags & UF2Flags.notMainFlash) return "is marked as not for flash";
  if (address % PAGE_BYTES !== 0) return `is at ${hex(address)}, not a multiple of 256`;
  if (address < FLASH_ORIGIN || address + PAGE_BYTES > FLASH_ORIGIN + flashBytes) {
    return `is at ${hex(address)}, outside flash`;
  }
  return undefined;
}

/** The ROM reboots only when it has seen every number below the total. */
function checkNumbering(blocks: readonly UF2BlockData[]): void {
  const seen = new Set<number>();
  for (const [index, { blockNumber, totalBlocks }] of blocks.entries()) {
    if (totalBlocks !== blocks.length) {
      refuse(`block ${index} counts ${totalBlocks} blocks, but the file has ${blocks.length}`);
    }
    if (blockNumber >= totalBlocks || seen.has(blockNumber)) {
      refuse(`block ${index} has the number ${blockNumber}, which is repeated or too large`);
    }
    seen.add(blockNumber);
  }
}

/** RP2040-E14: the ROM erases once per 16 block numbers, so each 16 must be one whole sector. */
function checkSectors(blocks: readonly UF2BlockData[]): void {
  const sectorOfGroup = new Map<number, number>();
  const erased = new Set<number>();
  for (const { blockNumber, flashAddress } of blocks) {
    const group = Math.floor(blockNumber / PAGES_PER_SECTOR);
    const sector = Math.floor(flashAddress / (PAGE_BYTES * PAGES_PER_SECTOR));
    const expected = sectorOfGroup.get(group);
    if (expected === undefined ? erased.has(sector) : expected !== sector) {
      refuse(`a partly filled 4 KB sector before ${hex(flashAddress)} would be erased wrongly`);
    }
    sectorOfGroup.set(group, sector);
    erased.add(sector);
  }
}
