// Writing the store. An entry counts once its commit mark is cleared, and a sector once its header
// is there; each comes last, so a power cut leaves what was there before.

import { CRC_START, crcStep } from "../../core/crc32.ts";
import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { micros } from "../clock.ts";
import { Contents } from "./contents.ts";
import { SECTOR_BYTES, type FlashMemory } from "./flash-memory.ts";
import {
  COMMIT_OFFSET,
  DELETED,
  entryBytes,
  HEADER_BYTES,
  MAGIC,
  SECOND_HEADER,
  SECTOR_ROOM,
  sectorChecksum,
  UNCOMMITTED,
  VERSION,
} from "./format.ts";
import { NOWHERE } from "./key-index.ts";
import { MAX_KEY_BYTES } from "./key-value-store.ts";
import { PageWriter } from "./page-writer.ts";

/** @native */
export class EntryLog {
  readonly contents: Contents;
  /** The key in hand, after its length, as an entry's body begins. */
  readonly key: Uint8Array = new Uint8Array(1 + MAX_KEY_BYTES);
  hash: number = 0;
  erases: number = 0;
  longestEraseUs: Uint32 = 0;
  private readonly writer: PageWriter;

  constructor(private readonly flash: FlashMemory) {
    this.contents = new Contents(flash);
    this.writer = new PageWriter(flash);
  }

  /** Adds an entry for the key in hand, and brings `contents` up to date. */
  write(value: Uint8Array, isDeletion: boolean): Status {
    const { contents } = this;
    const shape = (1 + this.key[0] + value.length) | (isDeletion ? DELETED : 0);
    if (this.append(shape, value)) return Status.Ok;

    const old = contents.index.offsetOf(this.hash);
    const hasUnusedSectors = contents.sectorsInUse < contents.sectors.length - 1;
    let age = 0;
    while (!hasUnusedSectors && !this.fitsBeside(contents.sectors[age], old, shape)) {
      if (++age === contents.sectorsInUse) return Status.ResourceExhausted;
    }
    // The sectors before that one move as they are, which also wears those with settled values.
    for (; age >= 0; age--) {
      const isWritten = this.openSector(age === 0 ? shape : 0, value);
      void contents.scan();
      if (!isWritten) return Status.DataLoss;
    }
    return Status.Ok;
  }

  /** Starts a store with no keys. */
  restart(isForeign: boolean): Status {
    const { contents } = this;
    for (let i = 0; isForeign && i < contents.sectors.length; i++) this.erase(i * SECTOR_BYTES);
    if (contents.scan() !== Status.Ok) return Status.DataLoss;
    const sector = contents.spareSector();
    const isWritten = this.erase(sector) && this.commitSector(sector, 1);
    void contents.scan();
    return isWritten ? Status.Ok : Status.DataLoss;
  }

  private append(shape: number, value: Uint8Array): boolean {
    const { contents, writer } = this;
    const offset = contents.end;
    const bytes = entryBytes(shape & ~DELETED);
    if (bytes > contents.room) return false;
    // Should flash not take it, the rest of this sector is given up.
    const room = contents.room - bytes;
    contents.room = 0;
    writer.begin(offset);
    this.writeEntry(shape, UNCOMMITTED, value);
    if (!writer.finish()) return false;
    writer.begin(offset + COMMIT_OFFSET);
    writer.integer(0, 2);
    void writer.finish();
    if (!contents.reader.isCommitted(offset)) return false;

    contents.end += bytes;
    contents.room = room;
    if ((shape & DELETED) === 0) contents.index.set(this.hash, offset);
    else contents.index.remove(this.hash);
    return true;
  }

  /** Whether the new entry fits in one sector with what must be kept of `sector`. */
  private fitsBeside(sector: number, old: number, shape: number): boolean {
    if ((shape & DELETED) !== 0 && this.contents.isIn(sector, old)) return true;
    return this.contents.liveBytes(sector, old) + entryBytes(shape & ~DELETED) <= SECTOR_ROOM;
  }

  /**
   * Takes the spare sector into use. If it is the last, the oldest hands its entries over to it.
   * @param shape that of the new entry, or 0 for none.
   */
  private openSector(shape: number, value: Uint8Array): boolean {
    const { contents, writer } = this;
    const { index } = contents;
    const sector = contents.spareSector();
    const isLast = contents.sectorsInUse === contents.sectors.length - 1;
    const oldest = isLast ? contents.sectors[0] : NOWHERE;
    const old = shape === 0 ? NOWHERE : index.offsetOf(this.hash);
    if (!this.erase(sector)) return false;

    writer.begin(sector + HEADER_BYTES);
    for (let slot = 0; slot < index.count; slot++) {
      const offset = index.offsets[slot];
      if (offset !== old && contents.isIn(oldest, offset))
        this.moveEntry(index.hashes[slot], offset);
    }
    // A key whose entry is left behind in the oldest sector needs nothing more to delete it.
    const isLeftBehind = (shape & DELETED) !== 0 && contents.isIn(oldest, old);
    if (shape !== 0 && !isLeftBehind) this.writeEntry(shape, 0, value);
    return writer.finish() && this.commitSector(sector, contents.sectorsInUse + (isLast ? 0 : 1));
  }

  private moveEntry(hash: number, offset: number): void {
    const { writer } = this;
    const { reader } = this.contents;
    const bytes = reader.isSound(offset) ? reader.bodyBytes(offset) : 0;
    writer.entryHeader(bytes, 0, hash, bytes === 0 ? 0 : reader.bodyChecksum(offset));
    for (let i = 0; i < bytes; i++) writer.byte(reader.byte(offset + HEADER_BYTES + i));
    writer.padEntry();
  }

  private writeEntry(shape: number, commit: number, value: Uint8Array): void {
    const { key, writer } = this;
    let crc = CRC_START;
    for (let i = 0; i <= key[0]; i++) crc = crcStep(crc, key[i]);
    for (let i = 0; i < value.length; i++) crc = crcStep(crc, value[i]);
    writer.entryHeader(shape, commit, this.hash, ~crc);
    writer.bytes(key, 1 + key[0]);
    writer.bytes(value, value.length);
    writer.padEntry();
  }

  /** @returns whether either copy of the header is there, which is what `scan` asks. */
  private commitSector(sector: number, sectorsInUse: number): boolean {
    const { contents, writer } = this;
    const magic = MAGIC | (VERSION << 24);
    const sequence = contents.sequence + 1;
    const counts = sectorsInUse | (contents.sectors.length << 16);
    let isWritten = false;
    for (let offset = sector; offset < sector + SECTOR_BYTES; offset += SECOND_HEADER) {
      writer.begin(offset);
      writer.integer(magic, 4);
      writer.integer(sequence, 4);
      writer.integer(counts, 4);
      writer.integer(sectorChecksum(magic, sequence, counts), 4);
      if (writer.finish()) isWritten = true;
    }
    return isWritten;
  }

  /** Even a sector that reads as erased is erased, since a power cut may have left it barely so. */
  private erase(sector: number): boolean {
    const startUs = micros();
    this.flash.eraseSector(sector);
    this.erases++;
    this.longestEraseUs = Math.max(this.longestEraseUs, (micros() - startUs) >>> 0);
    return this.contents.reader.isErased(sector, SECTOR_BYTES);
  }
}
