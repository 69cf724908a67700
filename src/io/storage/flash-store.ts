import { CRC_START, crcStep } from "../../core/crc32.ts";
import { decodeUtf8 } from "../../core/rpc/text.ts";
import { Status, type Result, type StatusWithSize } from "../../core/status.ts";
import { copyUtf8 } from "../../core/values.ts";
import type { Contents } from "./contents.ts";
import { EntryLog } from "./entry-log.ts";
import type { FlashMemory } from "./flash-memory.ts";
import { SECTOR_ROOM, type FormatReader } from "./format.ts";
import { NOWHERE } from "./key-index.ts";
import {
  MAX_KEY_BYTES,
  MAX_KEYS,
  MAX_VALUE_BYTES,
  type KeyValueStore,
  type StorageStats,
} from "./key-value-store.ts";

const NO_VALUE = new Uint8Array(0);

/** A store on a flash of two sectors or more. It reads the flash when it is first used. */
export class FlashStore implements KeyValueStore {
  private readonly log: EntryLog;
  private readonly contents: Contents;
  private readonly reader: FormatReader;
  private isOpen: boolean = false;
  /** The entry that `find` found. */
  private found: number = NOWHERE;

  constructor(flash: FlashMemory) {
    this.log = new EntryLog(flash);
    this.contents = this.log.contents;
    this.reader = this.contents.reader;
  }

  /** @native */
  put(key: string, value: Uint8Array): Status {
    const status = this.find(key);
    if (status === Status.InvalidArgument || status === Status.FailedPrecondition) return status;
    if (value.length > MAX_VALUE_BYTES) return Status.OutOfRange;
    if (status === Status.NotFound) {
      if (this.found !== NOWHERE) return Status.AlreadyExists;
      if (this.contents.index.count >= MAX_KEYS) return Status.ResourceExhausted;
    } else if (status === Status.Ok && this.foundBytes() === value.length) {
      const start = this.reader.valueStart(this.found);
      if (this.reader.matches(start, value, 0, value.length)) return Status.Ok;
    }
    return this.log.write(value, false);
  }

  get(key: string): Result<Uint8Array> {
    const status = this.find(key);
    if (status !== Status.Ok) return { status };
    const value = new Uint8Array(this.foundBytes());
    this.copyFound(value);
    return { status, value };
  }

  /** @native */
  read(key: string, buffer: Uint8Array): StatusWithSize {
    const status = this.find(key);
    if (status !== Status.Ok) return { status, size: 0 };
    const size = this.copyFound(buffer);
    return { status: size < this.foundBytes() ? Status.ResourceExhausted : Status.Ok, size };
  }

  /** @native */
  delete(key: string): Status {
    const status = this.find(key);
    const isThere = status === Status.Ok || status === Status.DataLoss;
    return isThere ? this.log.write(NO_VALUE, true) : status;
  }

  /** @native */
  clear(): Status {
    return this.log.restart(!this.open());
  }

  keys(): Result<string[]> {
    if (!this.open()) return { status: Status.FailedPrecondition };
    const keys: string[] = [];
    const bytes = new Uint8Array(MAX_KEY_BYTES);
    for (let slot = 0; slot < this.contents.index.count; slot++) {
      const size = this.copyKey(slot, bytes);
      const key = decodeUtf8(bytes, 0, size);
      if (key) keys.push(key);
    }
    return { status: Status.Ok, value: keys };
  }

  stats(): Result<StorageStats> {
    if (!this.open()) return { status: Status.FailedPrecondition };
    const value = {
      usedBytes: this.usedBytes(),
      capacityBytes: (this.contents.sectors.length - 1) * SECTOR_ROOM,
      damagedHeaders: this.contents.damagedHeaders,
      erases: this.log.erases,
      longestEraseUs: this.log.longestEraseUs,
    };
    return { status: Status.Ok, value };
  }

  /** @native */
  private open(): boolean {
    if (!this.isOpen) this.isOpen = this.contents.scan() === Status.Ok;
    return this.isOpen;
  }

  /**
   * Takes `key` in hand. With NotFound, `found` may be another key of the same hash.
   * @native
   */
  private find(key: string): Status {
    const { log, reader } = this;
    const size = copyUtf8(key, log.key, 1, MAX_KEY_BYTES);
    if (size < 1 || size > MAX_KEY_BYTES) return Status.InvalidArgument;
    if (!this.open()) return Status.FailedPrecondition;
    log.key[0] = size;
    let crc = CRC_START;
    for (let i = 1; i <= size; i++) crc = crcStep(crc, log.key[i]);
    log.hash = ~crc;

    const found = this.contents.index.offsetOf(log.hash);
    this.found = found;
    if (found === NOWHERE) return Status.NotFound;
    if (!reader.isSound(found)) return Status.DataLoss;
    const isSameKey = reader.matches(reader.keyStart(found) - 1, log.key, 0, 1 + size);
    return isSameKey ? Status.Ok : Status.NotFound;
  }

  /** @native */
  private foundBytes(): number {
    return this.reader.valueBytes(this.found);
  }

  /** @native */
  private copyFound(buffer: Uint8Array): number {
    const size = Math.min(this.foundBytes(), buffer.length);
    this.reader.copy(this.reader.valueStart(this.found), buffer, size);
    return size;
  }

  /** @native */
  private copyKey(slot: number, buffer: Uint8Array): number {
    const { reader } = this;
    const offset = this.contents.index.offsets[slot];
    const size = reader.isSound(offset) ? reader.keyBytes(offset) : 0;
    reader.copy(reader.keyStart(offset), buffer, size);
    return size;
  }

  /** @native */
  private usedBytes(): number {
    const { contents } = this;
    let bytes = 0;
    for (let age = 0; age < contents.sectorsInUse; age++) {
      bytes += contents.liveBytes(contents.sectors[age], NOWHERE);
    }
    return bytes;
  }
}
