// UTF-8 to a string, with the work on each byte done natively.

import { textOfUnits } from "./code-units.ts";
import type { ProtoReader } from "./proto-reader.ts";

const units = new Uint16Array(64);
let unitCount: number = 0;

/**
 * Fills `units` with the UTF-16 form of as many characters as fit.
 * @returns the position after them, or -1 if the bytes are not UTF-8.
 * @native
 */
function toUtf16(bytes: Uint8Array, position: number, end: number): number {
  let count = 0;
  while (position < end && count < units.length - 1) {
    let point = bytes[position++];
    if (point >= 0x80) {
      const following = point >= 0xf0 ? 3 : point >= 0xe0 ? 2 : 1;
      if (point < 0xc2 || point > 0xf4 || following > end - position) return -1;
      point &= 0x3f >> following;
      for (let i = 0; i < following; i++) {
        const byte = bytes[position++];
        if ((byte & 0xc0) !== 0x80) return -1;
        point = (point << 6) | (byte & 0x3f);
      }
      const isOverlong = following > 1 && point < (following === 2 ? 0x800 : 0x10000);
      if (isOverlong || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) return -1;
      if (point > 0xffff) {
        units[count++] = 0xd800 | ((point - 0x10000) >> 10);
        point = 0xdc00 | (point & 0x3ff);
      }
    }
    units[count++] = point;
  }
  unitCount = count;
  return position;
}

/** @returns undefined if `bytes[start, end)` is not UTF-8. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  let text = "";
  while (start < end) {
    start = toUtf16(bytes, start, end);
    if (start < 0) return undefined;
    text += textOfUnits(units, unitCount);
  }
  return text;
}

/**
 * Passes over a string field, and converts it if it is sound and fits `units`.
 * @returns how many units it has, or else the complement of where its bytes start.
 * @native @ram
 */
function readShortText(reader: ProtoReader): number {
  const start = reader.delimited();
  return toUtf16(reader.bytes, start, reader.position) === reader.position ? unitCount : ~start;
}

/** Fails the reader if the field is not UTF-8. */
export function readString(reader: ProtoReader): string {
  const count = readShortText(reader);
  if (count >= 0) return textOfUnits(units, count);
  return reader.textOrFail(decodeUtf8(reader.bytes, ~count, reader.position));
}
