import { decodeUtf8 } from "../../core/rpc/text.ts";
import {
  characterSize,
  characterStart,
  decodeText,
  encodeText,
  validBytesAt,
} from "../../core/text.ts";

export class TextEncoder {
  readonly encoding: string = "utf-8";

  encode(text: string = ""): Uint8Array {
    return encodeText(String(text));
  }

  encodeInto(text: string, destination: Uint8Array): { read: number; written: number } {
    // No character takes fewer bytes than UTF-16 units, so the rest cannot fit.
    const bytes = encodeText(text.slice(0, destination.length + 1));
    const isWhole = bytes.length <= destination.length;
    const written = isWhole ? bytes.length : characterStart(bytes, destination.length);
    destination.set(bytes.subarray(0, written));
    return { read: isWhole ? text.length : decodeText(bytes, 0, written).length, written };
  }
}

function bytesOf(source: ArrayBufferLike | ArrayBufferView): Uint8Array {
  if (source instanceof Uint8Array) return source;
  const { buffer, byteOffset, byteLength } = source as ArrayBufferView;
  if (byteLength === undefined) throw new TypeError("decode() takes a buffer or a view of one");
  return buffer
    ? new Uint8Array(buffer, byteOffset, byteLength)
    : new Uint8Array(source as ArrayBuffer);
}

/** Where a character starts that more bytes could complete, or else the end. */
function endOfWholeCharacters(bytes: Uint8Array): number {
  const { length } = bytes;
  if (length === 0) return 0;
  const last = characterStart(bytes, length - 1);
  const isOpen =
    last + characterSize(bytes[last]) > length &&
    last + validBytesAt(bytes, last, length) === length;
  return isOpen ? last : length;
}

export class TextDecoder {
  readonly encoding: string = "utf-8";
  readonly fatal: boolean;
  readonly ignoreBOM: boolean;
  /** The start of a character, from the end of the last chunk of a stream. */
  private unfinished: Uint8Array | undefined;
  private hasBegun: boolean = false;

  constructor(label: string = "utf-8", options?: { fatal?: boolean; ignoreBOM?: boolean }) {
    // Spelled out, since changing case takes Unicode's tables.
    if (["utf-8", "utf8", "UTF-8", "UTF8"].indexOf(label) < 0) {
      throw new RangeError(`the "${label}" encoding is not supported; only utf-8 is`);
    }
    this.fatal = !!options?.fatal;
    this.ignoreBOM = !!options?.ignoreBOM;
  }

  decode(source?: ArrayBufferLike | ArrayBufferView, options?: { stream?: boolean }): string {
    const bytes = this.afterUnfinished(source === undefined ? new Uint8Array(0) : bytesOf(source));
    const isStream = !!options?.stream;
    const end = isStream ? endOfWholeCharacters(bytes) : bytes.length;
    const hasMark = end >= 3 && bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    const start = hasMark && !this.hasBegun && !this.ignoreBOM ? 3 : 0;
    this.unfinished = end < bytes.length ? bytes.slice(end) : undefined;
    this.hasBegun = isStream && (this.hasBegun || end > 0);
    const text = this.fatal ? decodeUtf8(bytes, start, end) : decodeText(bytes, start, end);
    if (text === undefined)
      throw new TypeError("The encoded data was not valid for encoding utf-8");
    return text;
  }

  private afterUnfinished(bytes: Uint8Array): Uint8Array {
    const { unfinished } = this;
    if (!unfinished) return bytes;
    const joined = new Uint8Array(unfinished.length + bytes.length);
    joined.set(unfinished);
    joined.set(bytes, unfinished.length);
    return joined;
  }
}
