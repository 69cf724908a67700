import { Status } from "../../core/status.ts";
import { SECTOR_BYTES, type FlashMemory } from "./flash-memory.ts";
import {
  DELETED,
  entryBytes,
  FormatReader,
  HEADER_BYTES,
  SECOND_HEADER,
  VERSION,
} from "./format.ts";
import { KeyIndex, NOWHERE } from "./key-index.ts";

/**
 * What flash holds, as `scan` last found it. A sector is known by its offset.
 * @native
 */
export class Contents {
  readonly reader: FormatReader;
  readonly index: KeyIndex = new KeyIndex();
  /** The sectors in use, oldest first. One whose headers are both destroyed is NOWHERE. */
  readonly sectors: Int32Array;
  sectorsInUse: number = 0;
  /** That of the newest sector. */
  sequence: number = 0;
  /** Where the next entry can go, and how many bytes there are for it. */
  end: number = 0;
  room: number = 0;
  damagedHeaders: number = 0;

  constructor(flash: FlashMemory) {
    this.reader = new FormatReader(flash);
    this.sectors = new Int32Array(flash.sectorCount);
  }

  /** FailedPrecondition for a store of a later version, or of more sectors than there are now. */
  scan(): Status {
    this.index.count = 0;
    this.room = 0;
    this.damagedHeaders = 0;
    if (!this.findSectors()) return Status.FailedPrecondition;
    for (let age = 0; age < this.sectorsInUse; age++) {
      if (this.sectors[age] === NOWHERE) this.damagedHeaders++;
      else this.scanSector(this.sectors[age]);
    }
    return Status.Ok;
  }

  /** The next sector that is not in use, going round, so that all wear alike. */
  spareSector(): number {
    const bytes = this.sectors.length * SECTOR_BYTES;
    let sector = this.sectorsInUse === 0 ? -SECTOR_BYTES : this.sectors[this.sectorsInUse - 1];
    do sector = (sector + SECTOR_BYTES) % bytes;
    while (this.isInUse(sector));
    return sector;
  }

  isIn(sector: number, offset: number): boolean {
    return sector !== NOWHERE && offset >= sector && offset < sector + SECTOR_BYTES;
  }

  /** What the present entries of a sector take, but for the one at `except`. */
  liveBytes(sector: number, except: number): number {
    const { index, reader } = this;
    let bytes = 0;
    for (let slot = 0; slot < index.count; slot++) {
      const offset = index.offsets[slot];
      if (offset === except || !this.isIn(sector, offset)) continue;
      bytes += entryBytes(reader.isEntryHeader(offset) ? reader.bodyBytes(offset) : 0);
    }
    return bytes;
  }

  private isInUse(sector: number): boolean {
    for (let age = 0; age < this.sectorsInUse; age++) if (this.sectors[age] === sector) return true;
    return false;
  }

  private headerOf(sector: number): number {
    if (this.reader.isSectorHeader(sector)) return sector;
    return this.reader.isSectorHeader(sector + SECOND_HEADER) ? sector + SECOND_HEADER : NOWHERE;
  }

  /** The newest sector says how many before it are still in use. */
  private findSectors(): boolean {
    const { reader, sectors } = this;
    this.sequence = 0;
    this.sectorsInUse = 0;
    for (let i = 0; i < sectors.length; i++) {
      sectors[i] = NOWHERE;
      const header = this.headerOf(i * SECTOR_BYTES);
      if (header === NOWHERE) continue;
      const counts = reader.word(header + 8);
      const fits = counts >>> 16 <= sectors.length && (counts & 0xffff) < sectors.length;
      if (reader.byte(header + 3) !== VERSION || !fits) return false;
      if (reader.word(header + 4) <= this.sequence) continue;
      this.sequence = reader.word(header + 4);
      this.sectorsInUse = counts & 0xffff;
    }
    for (let i = 0; i < sectors.length; i++) {
      const header = this.headerOf(i * SECTOR_BYTES);
      if (header === NOWHERE) continue;
      const age = reader.word(header + 4) - this.sequence + this.sectorsInUse - 1;
      if (age >= 0) sectors[age] = i * SECTOR_BYTES;
    }
    return true;
  }

  private scanSector(sector: number): void {
    const { reader } = this;
    const limit = sector + SECOND_HEADER;
    let end = sector + HEADER_BYTES;
    // Bits that a power cut left half programmed may read either way, so nothing goes after them.
    let isClean = reader.isSectorHeader(sector) && reader.isSectorHeader(limit);
    for (let offset = end; offset < limit;) {
      const isErased = reader.isErased(offset, HEADER_BYTES);
      if (!isErased && reader.isEntryHeader(offset)) {
        if (reader.isCommitted(offset)) this.note(offset);
        else isClean = false;
        offset += entryBytes(reader.bodyBytes(offset));
        end = offset;
      } else {
        if (!isErased) isClean = false;
        if (offset === end && reader.isCommitted(offset)) this.noteDamaged(offset);
        offset += HEADER_BYTES;
      }
    }
    this.end = end;
    this.room = isClean ? limit - end : 0;
  }

  private note(offset: number): void {
    const hash = this.reader.hash(offset);
    if ((this.reader.shape(offset) & DELETED) === 0) this.index.set(hash, offset);
    else this.index.remove(hash);
  }

  /** The key behind the header still tells whose entry it was, which must not get an older value. */
  private noteDamaged(offset: number): void {
    const { reader } = this;
    this.damagedHeaders++;
    if (!reader.mayHaveKey(offset)) return;
    this.index.set(reader.checksumOf(reader.keyStart(offset), reader.keyBytes(offset)), offset);
  }
}
