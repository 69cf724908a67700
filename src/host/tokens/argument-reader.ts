import { decodeUtf8 } from "../../formats/tokens/text-encoding.ts";

export type Failure = "MISSING" | "ERROR";

const TRUNCATION_MARK = "[...]";

const MAX_VARINT_BYTES = 10;
/** Seven bytes hold 49 bits, which a double keeps exactly. */
const MAX_NUMBER_VARINT_BYTES = 7;
const DOLLAR = 0x24;

const floatValue = new Float32Array(1);
const floatBits = new Int32Array(floatValue.buffer);

/** One array for each string length, to pass to String.fromCharCode without allocating. */
const CHARACTER_CODES = Array.from({ length: 128 }, (_, length) =>
  new Array<number>(length).fill(0),
);

/**
 * A cursor over a message's encoded arguments. It is reused, and reports through its fields,
 * because a log costs less to decode than a result object for each argument would.
 */
export class ArgumentReader {
  bytes: Uint8Array = new Uint8Array();
  position = 0;
  end = 0;
  /** Set by a read that fails, whose value then means nothing. No read clears it. */
  failure: Failure | undefined = undefined;
  /** The sign bit of the last float. */
  negative = false;
  /** Whether all text read so far is printable ASCII other than `$`. */
  plain = true;

  reset(bytes: Uint8Array, start: number, end: number): this {
    this.bytes = bytes;
    this.position = start;
    this.end = end;
    this.failure = undefined;
    this.plain = true;
    return this;
  }

  /** A zigzag varint. */
  integer(): number | bigint {
    const { bytes, position } = this;
    const limit = Math.min(this.end, position + 4);
    let zigzag = 0;
    for (let at = position, shift = 0; at < limit; at++, shift += 7) {
      const byte = bytes[at];
      zigzag |= (byte & 0x7f) << shift;
      if (byte < 0x80) {
        this.position = at + 1;
        return (zigzag >> 1) ^ -(zigzag & 1);
      }
    }
    return this.longInteger();
  }

  float(): number {
    const { bytes, position } = this;
    if (position + 4 > this.end) return this.fail("MISSING", 0);
    const bits =
      bytes[position] |
      (bytes[position + 1] << 8) |
      (bytes[position + 2] << 16) |
      (bytes[position + 3] << 24);
    this.position = position + 4;
    this.negative = bits < 0;
    floatBits[0] = bits;
    return floatValue[0];
  }

  string(): string {
    const { bytes } = this;
    if (this.position >= this.end) return this.fail("MISSING", "");
    const header = bytes[this.position];
    const start = this.position + 1;
    const length = header & 0x7f;
    this.position = Math.min(start + length, this.end);
    if (start + length > this.end) return this.fail("ERROR", "");

    const codes = CHARACTER_CODES[length];
    for (let i = 0; i < length; i++) {
      const byte = bytes[start + i];
      if (byte < 0x20 || byte > 0x7e || byte === DOLLAR) return this.unicodeString(header, start);
      codes[i] = byte;
    }
    const text = String.fromCharCode.apply(null, codes);
    return header === length ? text : text + TRUNCATION_MARK;
  }

  private unicodeString(header: number, start: number): string {
    this.plain = false;
    const text = decodeUtf8(this.bytes.subarray(start, this.position));
    if (text === undefined) return this.fail("ERROR", "");
    return header < 0x80 ? text : text + TRUNCATION_MARK;
  }

  private longInteger(): number | bigint {
    const { bytes, position: start } = this;
    if (start >= this.end) return this.fail("MISSING", 0);
    const limit = Math.min(this.end, start + MAX_VARINT_BYTES);
    let last = start;
    while (last < limit && bytes[last] >= 0x80) last++;
    this.position = Math.min(last + 1, limit);
    if (last === limit) return this.fail("ERROR", 0);

    if (last - start < MAX_NUMBER_VARINT_BYTES) {
      let upper = 0;
      for (let at = last; at > start; at--) upper = upper * 128 + (bytes[at] & 0x7f);
      const half = upper * 64 + ((bytes[start] & 0x7f) >> 1);
      return bytes[start] & 1 ? -half - 1 : half;
    }
    let zigzag = 0n;
    for (let at = last; at >= start; at--) zigzag = (zigzag << 7n) | BigInt(bytes[at] & 0x7f);
    return (zigzag >> 1n) ^ -(zigzag & 1n);
  }

  private fail<T>(failure: Failure, placeholder: T): T {
    this.failure = failure;
    return placeholder;
  }
}
