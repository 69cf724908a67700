import type { Uint32 } from "../types.ts";
import { copyUtf8 } from "../values.ts";
import { putVarint, varintSize } from "../varint.ts";
import { MAX_NESTING } from "./proto-reader.ts";

/**
 * Writes protobuf fields into a fixed buffer. What does not fit sets `failed`, after which nothing
 * is written. A tag of 0 writes the bare value, for packed fields.
 */
export class ProtoWriter {
  readonly bytes: Uint8Array;
  failed: boolean = false;
  position: number = 0;
  private depth: number = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** @native */
  reset(): void {
    this.position = 0;
    this.depth = 0;
    this.failed = false;
  }

  /** @native @ram */
  varint(tag: Uint32, low: Uint32, high: Uint32): void {
    this.putTag(tag);
    this.putValue(low, high);
  }

  /** @native @ram */
  fixed32(tag: Uint32, value: Uint32): void {
    this.putTag(tag);
    if (!this.hasRoom(4)) return;
    const at = this.position;
    for (let i = 0; i < 4; i++) this.bytes[at + i] = value >>> (8 * i);
    this.position = at + 4;
  }

  /** @native */
  blob(tag: Uint32, source: Uint8Array): void {
    this.varint(tag, source.length, 0);
    this.append(source);
  }

  /** @native @ram */
  text(tag: Uint32, text: string): void {
    const start = this.openLength(tag);
    if (this.failed) return;
    const size = copyUtf8(text, this.bytes, start, this.bytes.length - start);
    if (this.hasRoom(size)) this.position = start + size;
    this.closeLength(start);
  }

  /**
   * Adds bytes that are already encoded.
   * @native
   */
  append(source: Uint8Array): void {
    if (!this.hasRoom(source.length)) return;
    const bytes = this.bytes;
    const at = this.position;
    for (let i = 0; i < source.length; i++) bytes[at + i] = source[i];
    this.position = at + source.length;
  }

  /**
   * Starts a nested message or a packed field.
   * @returns what to give `leave`.
   * @native
   */
  enter(tag: Uint32): number {
    this.depth++;
    if (this.depth > MAX_NESTING) this.failed = true;
    return this.openLength(tag);
  }

  /** @native */
  leave(start: number): void {
    this.depth--;
    this.closeLength(start);
  }

  /**
   * Leaves one byte for a length that is not known yet.
   * @returns where the content starts.
   * @native
   */
  openLength(tag: Uint32): number {
    this.varint(tag, 0, 0);
    return this.position;
  }

  /**
   * Fills that length in, moving the content up if it takes more than the one byte.
   * @native
   */
  closeLength(start: number): void {
    const end = this.position;
    const extra = varintSize(end - start, 0) - 1;
    if (!this.hasRoom(extra)) return;
    const bytes = this.bytes;
    if (extra > 0) for (let i = end - 1; i >= start; i--) bytes[i + extra] = bytes[i];
    putVarint(bytes, start - 1, end - start, 0);
    this.position = end + extra;
  }

  /** @native */
  private hasRoom(size: number): boolean {
    if (size > this.bytes.length - this.position) this.failed = true;
    return !this.failed;
  }

  /** @native */
  private putTag(tag: Uint32): void {
    if (tag !== 0) this.putValue(tag, 0);
  }

  /** @native */
  private putValue(low: Uint32, high: Uint32): void {
    if (!this.hasRoom(varintSize(low, high))) return;
    this.position = putVarint(this.bytes, this.position, low, high);
  }
}
