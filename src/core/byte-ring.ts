/**
 * A queue of bytes. One writer and one reader need no lock, even if one of them is an interrupt
 * handler; several writers, or several readers, need a critical section.
 */
export class ByteRing {
  readonly bytes: Uint8Array;
  // These count for ever and wrap, so that a full ring differs from an empty one.
  private written: number = 0;
  private taken: number = 0;

  /** @param capacity a power of two. */
  constructor(capacity: number) {
    if (!(capacity > 0) || (capacity & -capacity) !== capacity) {
      throw new Error("a ring's capacity must be a power of two");
    }
    this.bytes = new Uint8Array(capacity);
  }

  /** @native */
  size(): number {
    return (this.written - this.taken) | 0;
  }

  /** @native */
  free(): number {
    return (this.bytes.length - this.size()) | 0;
  }

  /**
   * @returns false if the ring is full.
   * @native
   */
  push(byte: number): boolean {
    if (this.free() === 0) return false;
    this.bytes[this.writeIndex()] = byte;
    this.commit(1);
    return true;
  }

  /**
   * @returns the oldest byte, or -1 if the ring is empty.
   * @native
   */
  shift(): number {
    if (this.size() === 0) return -1;
    const byte = this.bytes[this.readIndex()];
    this.consume(1);
    return byte;
  }

  /**
   * Adds as much of `source[start, end)` as fits.
   * @returns the number of bytes added.
   * @native
   */
  write(source: Uint8Array, start: number, end: number): number {
    const bytes = this.bytes;
    const count = Math.max(0, Math.min(end - start, this.free()));
    const first = this.writeIndex();
    for (let i = 0; i < count; i++) bytes[(first + i) & (bytes.length - 1)] = source[start + i];
    this.commit(count);
    return count;
  }

  /**
   * Moves as many bytes as there are into `target[start, end)`.
   * @returns the number of bytes moved.
   * @native
   */
  read(target: Uint8Array, start: number, end: number): number {
    const bytes = this.bytes;
    const count = Math.max(0, Math.min(end - start, this.size()));
    const first = this.readIndex();
    for (let i = 0; i < count; i++) target[start + i] = bytes[(first + i) & (bytes.length - 1)];
    this.consume(count);
    return count;
  }

  /**
   * Drops everything. This is a read.
   * @native
   */
  clear(): void {
    this.taken = this.written;
  }

  /**
   * Where in `bytes` to write in place, before `commit`.
   * @native
   */
  writeIndex(): number {
    return this.written & (this.bytes.length - 1);
  }

  /** @internal The count of all bytes ever added, which wraps. */
  writtenInAll(): number {
    return this.written;
  }

  /** @native */
  commit(count: number): void {
    this.written = (this.written + count) | 0;
  }

  /**
   * Where in `bytes` to read in place, before `consume`.
   * @native
   */
  readIndex(): number {
    return this.taken & (this.bytes.length - 1);
  }

  /** @native */
  consume(count: number): void {
    this.taken = (this.taken + count) | 0;
  }
}
