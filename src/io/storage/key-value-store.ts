import type { Result, Status, StatusWithSize } from "../../core/status.ts";

/** Keys take from 1 to this many bytes of UTF-8. */
export const MAX_KEY_BYTES = 63;
export const MAX_VALUE_BYTES = 3968;
export const MAX_KEYS = 256;

export interface StorageStats {
  /** What the keys' present values take, with their keys and headers. */
  readonly usedBytes: number;
  /** `usedBytes` cannot pass this. A value must also find room within one sector. */
  readonly capacityBytes: number;
  /** Damaged headers in flash, whether or not their keys could be told. */
  readonly damagedHeaders: number;
  /** Since this start of the firmware. Each masks interrupts for as long as it takes. */
  readonly erases: number;
  readonly longestEraseUs: number;
}

/**
 * Values that outlast resets, reflashing and power cuts. Every call gives InvalidArgument for a bad
 * key, and FailedPrecondition, changing nothing, if flash holds a store that it cannot take on.
 */
export interface KeyValueStore {
  /**
   * After Ok the value is in flash; after a power cut in the middle, the old or the new one is.
   * OutOfRange if it is too long, ResourceExhausted if the store is full, AlreadyExists if another
   * key has the same hash, and DataLoss if the flash did not take it.
   */
  put(key: string, value: Uint8Array): Status;
  /** NotFound, or DataLoss if it is damaged, until the key is next put or deleted. */
  get(key: string): Result<Uint8Array>;
  /** As `get`, without allocating. ResourceExhausted, with the first part, if it does not fit. */
  read(key: string, buffer: Uint8Array): StatusWithSize;
  /** Works in a full store too. NotFound if there is no such key. */
  delete(key: string): Status;
  /** Deletes every key at once. It also replaces a store that gives FailedPrecondition. */
  clear(): Status;
  /** In no particular order, and without those that are damaged. */
  keys(): Result<string[]>;
  stats(): Result<StorageStats>;
}
