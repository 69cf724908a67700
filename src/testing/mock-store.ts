import type { Result, Status, StatusWithSize } from "../core/status.ts";
import { STORAGE_BYTES } from "../core/settings.ts";
import {
  ERASED,
  erasing,
  type FlashOperation,
  interrupt,
  programming,
} from "../emulator/parts/nor-flash.ts";
import { type FlashMemory, PAGE_BYTES, SECTOR_BYTES } from "../io/storage/flash-memory.ts";
import { FlashStore } from "../io/storage/flash-store.ts";
import type { KeyValueStore, StorageStats } from "../io/storage/key-value-store.ts";

/** Thrown out of the call during which the power went. */
export class PowerCut extends Error {
  override readonly name: string = "PowerCut";
}

/** A NOR flash in memory. */
export class MockFlash implements FlashMemory {
  readonly sectorCount: number;
  /** How often each sector was erased. */
  readonly erases: number[];
  /** Called before each erase and each programming of a page. Returning false skips it. */
  onOperation: ((operation: FlashOperation) => boolean | void) | undefined;
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.sectorCount = bytes.length / SECTOR_BYTES;
    if (!Number.isInteger(this.sectorCount) || this.sectorCount < 2) {
      throw new RangeError(`A store takes two or more sectors of 4096 bytes, not ${bytes.length}.`);
    }
    this.erases = new Array<number>(this.sectorCount).fill(0);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  readWord(offset: number): number {
    return this.view.getUint32(this.checked(offset, 4), true);
  }

  programPage(offset: number, words: Uint32Array): void {
    const page = new Uint8Array(words.buffer, words.byteOffset, PAGE_BYTES);
    this.carryOut(programming(this.bytes, this.checked(offset, PAGE_BYTES), page));
  }

  eraseSector(offset: number): void {
    this.carryOut(erasing(this.checked(offset, SECTOR_BYTES)));
    this.erases[offset / SECTOR_BYTES]++;
  }

  private carryOut(operation: FlashOperation): void {
    if (this.onOperation?.(operation) !== false) this.bytes.set(operation.outcome, operation.start);
  }

  private checked(offset: number, unit: number): number {
    if (offset % unit === 0 && offset >= 0 && offset < this.bytes.length) return offset;
    throw new RangeError(`${offset} is not a multiple of ${unit} within the flash.`);
  }
}

/** The board's own store, on a flash in memory. */
export class MockStore implements KeyValueStore {
  readonly flash: MockFlash;
  private store: FlashStore;

  /** @param content the size of an empty flash, or the bytes of one, which it then changes. */
  constructor(content: number | Uint8Array = STORAGE_BYTES) {
    const isSize = typeof content === "number";
    this.flash = new MockFlash(isSize ? new Uint8Array(content).fill(ERASED) : content);
    this.store = new FlashStore(this.flash);
  }

  /** Forgets all but what is in `flash`, as a reset does. */
  restart(): void {
    this.store = new FlashStore(this.flash);
  }

  /** Lets so many flash operations finish, leaves the next half done, and throws a `PowerCut`. */
  cutPowerAfter(operations: number): void {
    let left = operations;
    this.flash.onOperation = (operation): void => {
      if (left-- > 0) return;
      this.flash.onOperation = undefined;
      interrupt(this.flash.bytes, operation, 0.5, operations);
      this.restart();
      throw new PowerCut("The power was cut while flash was written.");
    };
  }

  put(key: string, value: Uint8Array): Status {
    return this.store.put(key, value);
  }

  get(key: string): Result<Uint8Array> {
    return this.store.get(key);
  }

  read(key: string, buffer: Uint8Array): StatusWithSize {
    return this.store.read(key, buffer);
  }

  delete(key: string): Status {
    return this.store.delete(key);
  }

  clear(): Status {
    return this.store.clear();
  }

  keys(): Result<string[]> {
    return this.store.keys();
  }

  stats(): Result<StorageStats> {
    return this.store.stats();
  }
}
