import type { Uint32 } from "../types.ts";
import { VarintReader } from "../varint.ts";

/** The low three bits of a tag. */
export enum WireType {
  Varint = 0,
  Fixed64 = 1,
  Delimited = 2,
  Fixed32 = 5,
}

/** How deep messages may nest. Each level takes some of a small stack. */
export const MAX_NESTING = 16;

/**
 * Reads protobuf fields from part of a buffer. Bad input never throws: it sets `failed`, after
 * which every read gives zero and `nextTag` reports the end.
 */
export class ProtoReader {
  readonly bytes: Uint8Array;
  failed: boolean = false;
  position: number = 0;
  /** The upper half of the last varint. */
  high: Uint32 = 0;
  private limit: number = 0;
  private depth: number = 0;
  private tag: Uint32 = 0;
  private readonly varints: VarintReader = new VarintReader();

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** @native */
  open(start: number, end: number): void {
    this.position = start;
    this.limit = end;
    this.depth = 0;
    this.failed = false;
  }

  /** @native */
  fail(): void {
    this.failed = true;
  }

  textOrFail(text: string | undefined): string {
    if (text === undefined) this.fail();
    return text ?? "";
  }

  /** @native */
  hasMore(): boolean {
    return !this.failed && this.position < this.limit;
  }

  /**
   * @returns the field's number and wire type, or 0 at the end of the message.
   * @native @ram
   */
  nextTag(): Uint32 {
    if (!this.hasMore()) return 0;
    const tag = this.varint();
    if (tag < 8 || this.high !== 0) this.fail();
    this.tag = tag;
    return this.failed ? 0 : tag;
  }

  /**
   * @returns the lower half.
   * @native @ram
   */
  varint(): Uint32 {
    const next = this.failed ? -1 : this.varints.read(this.bytes, this.position, this.limit);
    if (next < 0) {
      this.fail();
      this.high = 0;
      return 0;
    }
    this.position = next;
    this.high = this.varints.high;
    return this.varints.low;
  }

  /** @native @ram */
  fixed32(): Uint32 {
    const at = this.take(4);
    if (this.failed) return 0;
    const bytes = this.bytes;
    return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
  }

  /**
   * Passes over a length and its bytes.
   * @returns where they start. They end at `position`.
   * @native
   */
  delimited(): number {
    const size = this.varint();
    if (this.high !== 0) this.fail();
    return this.take(size);
  }

  /**
   * Passes over the value of the last tag.
   * @native
   */
  skip(): void {
    const wireType = this.tag & 7;
    if (wireType === WireType.Varint) this.varint();
    else if (wireType === WireType.Delimited) this.delimited();
    else if (wireType === WireType.Fixed32) this.take(4);
    else if (wireType === WireType.Fixed64) this.take(8);
    else this.fail();
  }

  /**
   * Confines reading to a nested message or a packed field.
   * @returns what to give `leave`.
   * @native
   */
  enter(): number {
    const outerLimit = this.limit;
    const start = this.delimited();
    this.limit = this.position;
    this.position = start;
    this.depth++;
    if (this.depth > MAX_NESTING) this.fail();
    return outerLimit;
  }

  /** @native */
  leave(outerLimit: number): void {
    this.limit = outerLimit;
    this.depth--;
  }

  /** @native */
  private take(size: Uint32): number {
    const start = this.position;
    if (this.failed || size > this.limit - start) this.fail();
    else this.position = (start + size) | 0;
    return start;
  }
}
