// Tokenized messages: a token, then untagged arguments, as Pigweed's C++ encodes them.
//
// Each function takes a cursor and returns the next. A cursor is a position until something does
// not fit; from then on it is that position's complement, and later arguments are dropped.

import type { Float, Int64, Printable, Uint32 } from "./types.ts";
import { copyUtf8, float32Bits, high32, low32 } from "./values.ts";
import { MAX_VARINT_BYTES, putVarint, varintSize, zigzag32 } from "./varint.ts";

export const MAX_ARGUMENTS = 14;
export const MAX_STRING_BYTES = 126;
const TRUNCATED = 0x80;

/** @native */
export function messageSize(cursor: number): number {
  return cursor < 0 ? ~cursor : cursor;
}

/** @native */
function putWord(out: Uint8Array, cursor: number, word: Uint32): number {
  if (cursor < 0) return cursor;
  if (cursor > out.length - 4) return ~cursor;
  out[cursor] = word;
  out[cursor + 1] = word >>> 8;
  out[cursor + 2] = word >>> 16;
  out[cursor + 3] = word >>> 24;
  return cursor + 4;
}

/** @native */
function putIfRoom(out: Uint8Array, cursor: number, low: Uint32, high: Uint32): number {
  if (cursor < 0) return cursor;
  const room = out.length - cursor;
  if (room < MAX_VARINT_BYTES && room < varintSize(low, high)) return ~cursor;
  return putVarint(out, cursor, low, high);
}

/**
 * Starts a message.
 * @native
 */
export function putToken(out: Uint8Array, token: Uint32): number {
  return putWord(out, 0, token >>> 0);
}

/**
 * Signed or unsigned: like C, it sends the low 32 bits.
 * @native
 */
export function putInt32(out: Uint8Array, cursor: number, value: number): number {
  return putIfRoom(out, cursor, zigzag32(value | 0), 0);
}

/** @native */
export function putHalves(out: Uint8Array, cursor: number, low: Uint32, high: Uint32): number {
  const sign = high >> 31;
  const zigzagLow = ((low << 1) ^ sign) >>> 0;
  const zigzagHigh = (((high << 1) | (low >>> 31)) ^ sign) >>> 0;
  return putIfRoom(out, cursor, zigzagLow, zigzagHigh);
}

/** @native */
export function putInt64(out: Uint8Array, cursor: number, value: Int64): number {
  return putHalves(out, cursor, low32(value), high32(value));
}

/** @native */
export function putFloat(out: Uint8Array, cursor: number, value: Float): number {
  return putWord(out, cursor, float32Bits(value));
}

/**
 * Cuts the text to end by `end`, which is past the cursor.
 * @native
 */
export function putStringWithin(
  out: Uint8Array,
  cursor: number,
  end: number,
  text: Printable,
): number {
  const limit = Math.min(end - cursor - 1, MAX_STRING_BYTES);
  const size = copyUtf8(text, out, cursor + 1, limit);
  out[cursor] = size > limit ? limit | TRUNCATED : size;
  return cursor + 1 + Math.min(size, limit);
}

/** @native */
export function putString(out: Uint8Array, cursor: number, text: Printable): number {
  if (cursor < 0) return cursor;
  if (cursor >= out.length) return ~cursor;
  return putStringWithin(out, cursor, out.length, text);
}

/**
 * Pigweed's cut can split a character, and its decoders then refuse the whole string. This moves
 * the end of the truncated string at `start` back to a character boundary.
 * @native
 */
export function trimSplitCharacter(out: Uint8Array, start: number, cursor: number): number {
  if ((out[start] & TRUNCATED) === 0) return cursor;
  let lead = cursor - 1;
  while (lead > start && (out[lead] & 0xc0) === 0x80) lead--;
  if (lead === start) return cursor;
  const byte = out[lead];
  const characterBytes = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 1;
  if (lead + characterBytes <= cursor) return cursor;
  out[start] = (lead - start - 1) | TRUNCATED;
  return lead;
}
