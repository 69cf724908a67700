// Stands in for core/byte-ring.ts, and builds on it. The engine's `set` does the work on each byte.

import * as portable from "../../core/byte-ring.ts";

export class ByteRing extends portable.ByteRing {
  override write(source: Uint8Array, start: number, end: number): number {
    const count = Math.max(0, Math.min(end - start, this.free()));
    const first = this.writeIndex();
    const middle = start + Math.min(count, this.bytes.length - first);
    copy(source, start, middle, this.bytes, first);
    copy(source, middle, start + count, this.bytes, 0);
    this.commit(count);
    return count;
  }

  override read(target: Uint8Array, start: number, end: number): number {
    const count = Math.min(end - start, this.size());
    if (count <= 0) return 0;
    const first = this.readIndex();
    const head = Math.min(count, this.bytes.length - first);
    copy(this.bytes, first, first + head, target, start);
    copy(this.bytes, 0, count - head, target, start + head);
    this.consume(count);
    return count;
  }
}

function copy(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (start < end) to.set(from.subarray(start, end), at);
}
