// Reading the store's format, version 1. docs/storage.md lays it out.

import { CRC_START, crcStep } from "../../core/crc32.ts";
import { SECTOR_BYTES, type FlashMemory } from "./flash-memory.ts";
import { MAX_KEY_BYTES } from "./key-value-store.ts";

/** Of sectors and of entries. Entries start at multiples of it. */
export const HEADER_BYTES = 16;
/** A sector has its header here too, so that damage to one place cannot take a whole sector. */
export const SECOND_HEADER = SECTOR_BYTES - HEADER_BYTES;
export const SECTOR_ROOM = SECOND_HEADER - HEADER_BYTES;

/** "PKV". The version is the byte after it. */
export const MAGIC = 0x564b50;
export const VERSION = 1;

/** In an entry's first halfword, beside the length of its body. */
export const DELETED = 0x8000;
/** Its second halfword is cleared once all the rest has been read back. */
export const COMMIT_OFFSET = 2;
export const UNCOMMITTED = 0xffff;
export const ERASED_WORD = -1;

export function crcWord(crc: number, word: number): number {
  for (let shift = 0; shift < 32; shift += 8) crc = crcStep(crc, word >> shift);
  return crc;
}

export function sectorChecksum(magic: number, sequence: number, counts: number): number {
  return ~crcWord(crcWord(crcWord(CRC_START, magic), sequence), counts);
}

/** It covers the entry's place, so that a value which holds an entry is never taken for one. */
export function entryChecksum(offset: number, shape: number, hash: number, body: number): number {
  return ~crcWord(~sectorChecksum(shape, hash, body), offset % SECTOR_BYTES);
}

export function entryBytes(bodyBytes: number): number {
  return (HEADER_BYTES + bodyBytes + HEADER_BYTES - 1) & -HEADER_BYTES;
}

/**
 * Every `offset` here is that of a header. Words are signed.
 * @native
 */
export class FormatReader {
  constructor(private readonly flash: FlashMemory) {}

  word(offset: number): number {
    return this.flash.readWord(offset) | 0;
  }

  byte(offset: number): number {
    return (this.word(offset & ~3) >> (8 * (offset & 3))) & 0xff;
  }

  isErased(start: number, bytes: number): boolean {
    for (let at = start; at < start + bytes; at += 4)
      if (this.word(at) !== ERASED_WORD) return false;
    return true;
  }

  isSectorHeader(offset: number): boolean {
    const magic = this.word(offset);
    const checksum = sectorChecksum(magic, this.word(offset + 4), this.word(offset + 8));
    return (magic & 0xffffff) === MAGIC && checksum === this.word(offset + 12);
  }

  shape(offset: number): number {
    return this.word(offset) & 0xffff;
  }

  bodyBytes(offset: number): number {
    return this.shape(offset) & ~DELETED;
  }

  isCommitted(offset: number): boolean {
    return this.word(offset) >>> 16 !== UNCOMMITTED;
  }

  hash(offset: number): number {
    return this.word(offset + 4);
  }

  bodyChecksum(offset: number): number {
    return this.word(offset + 8);
  }

  isEntryHeader(offset: number): boolean {
    const end = (offset % SECTOR_BYTES) + entryBytes(this.bodyBytes(offset));
    if (end > SECOND_HEADER) return false;
    const body = this.bodyChecksum(offset);
    const checksum = entryChecksum(offset, this.shape(offset), this.hash(offset), body);
    return checksum === this.word(offset + 12);
  }

  /** An entry without a body marks a key whose value was found damaged. */
  isSound(offset: number): boolean {
    const bytes = this.bodyBytes(offset);
    if (bytes === 0 || !this.isEntryHeader(offset)) return false;
    return this.checksumOf(offset + HEADER_BYTES, bytes) === this.bodyChecksum(offset);
  }

  keyBytes(offset: number): number {
    return this.byte(offset + HEADER_BYTES);
  }

  keyStart(offset: number): number {
    return offset + HEADER_BYTES + 1;
  }

  valueStart(offset: number): number {
    return this.keyStart(offset) + this.keyBytes(offset);
  }

  valueBytes(offset: number): number {
    return this.bodyBytes(offset) - 1 - this.keyBytes(offset);
  }

  /** For an entry whose header is damaged: whether what follows can be a key. */
  mayHaveKey(offset: number): boolean {
    const bytes = this.keyBytes(offset);
    const end = (offset % SECTOR_BYTES) + entryBytes(1 + bytes);
    return bytes >= 1 && bytes <= MAX_KEY_BYTES && end <= SECOND_HEADER;
  }

  checksumOf(start: number, bytes: number): number {
    let crc = CRC_START;
    for (let at = start; at < start + bytes; at++) crc = crcStep(crc, this.byte(at));
    return ~crc;
  }

  matches(start: number, bytes: Uint8Array, first: number, count: number): boolean {
    for (let i = 0; i < count; i++) if (this.byte(start + i) !== bytes[first + i]) return false;
    return true;
  }

  copy(start: number, target: Uint8Array, count: number): void {
    for (let i = 0; i < count; i++) target[i] = this.byte(start + i);
  }
}
