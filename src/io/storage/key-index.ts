import { MAX_KEYS } from "./key-value-store.ts";

export const NOWHERE = -1;
/** Damage can add keys that nobody put, and they must not crowd out the real ones. */
const SLOTS = MAX_KEYS + 16;

/**
 * Where the newest entry of each key is, by the key's hash.
 * @native
 */
export class KeyIndex {
  count: number = 0;
  readonly hashes: Int32Array = new Int32Array(SLOTS);
  readonly offsets: Int32Array = new Int32Array(SLOTS);

  offsetOf(hash: number): number {
    const slot = this.slotOf(hash);
    return slot < this.count ? this.offsets[slot] : NOWHERE;
  }

  set(hash: number, offset: number): void {
    const slot = this.slotOf(hash);
    if (slot === SLOTS) return;
    if (slot === this.count) this.count++;
    this.hashes[slot] = hash;
    this.offsets[slot] = offset;
  }

  remove(hash: number): void {
    const slot = this.slotOf(hash);
    if (slot === this.count) return;
    this.count--;
    this.hashes[slot] = this.hashes[this.count];
    this.offsets[slot] = this.offsets[this.count];
  }

  private slotOf(hash: number): number {
    let slot = 0;
    while (slot < this.count && this.hashes[slot] !== hash) slot++;
    return slot;
  }
}
