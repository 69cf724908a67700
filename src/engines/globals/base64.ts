// `atob` and `btoa`, for strings that hold one byte in each character.

import { comptime } from "../../core/comptime.ts";
import { textOfUnits } from "../../core/rpc/code-units.ts";
import { namedError } from "./named-error.ts";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PADDING = 0x3d;
const SPACE = 64;
const INVALID = 65;
/** Text is taken in pieces, since finding a character takes longer the further in it is. */
const PIECE = 48;

const DIGITS = comptime(() => Uint8Array.from(ALPHABET, (digit) => digit.charCodeAt(0)));
const VALUES = comptime(() =>
  new Uint8Array(128).map((_, code) => {
    const character = String.fromCharCode(code);
    if (" \t\n\f\r".includes(character)) return SPACE;
    return ALPHABET.includes(character) ? ALPHABET.indexOf(character) : INVALID;
  }),
);

function invalid(): Error {
  return namedError("InvalidCharacterError", "Invalid character");
}

export function btoa(binary: string): string {
  const text = String(binary);
  const units = new Uint16Array((PIECE / 3) * 4);
  const parts: string[] = [];
  for (let start = 0, length = text.length; start < length; start += PIECE) {
    const piece = text.slice(start, start + PIECE);
    let count = 0;
    for (let i = 0, size = piece.length; i < size; i += 3) {
      const first = piece.charCodeAt(i);
      const second = i + 1 < size ? piece.charCodeAt(i + 1) : 0;
      const third = i + 2 < size ? piece.charCodeAt(i + 2) : 0;
      if ((first | second | third) > 0xff) throw invalid();
      units[count++] = DIGITS[first >> 2];
      units[count++] = DIGITS[((first & 3) << 4) | (second >> 4)];
      units[count++] = i + 1 < size ? DIGITS[((second & 15) << 2) | (third >> 6)] : PADDING;
      units[count++] = i + 2 < size ? DIGITS[third & 63] : PADDING;
    }
    parts.push(textOfUnits(units, count));
  }
  return parts.join("");
}

export function atob(base64: string): string {
  const text = String(base64);
  const units = new Uint16Array(PIECE);
  const parts: string[] = [];
  let bits = 0;
  let digits = 0;
  let padding = 0;
  for (let start = 0, length = text.length; start < length; start += PIECE) {
    const piece = text.slice(start, start + PIECE);
    let count = 0;
    for (let i = 0, size = piece.length; i < size; i++) {
      const code = piece.charCodeAt(i);
      const value = code < VALUES.length ? VALUES[code] : INVALID;
      if (code === PADDING) padding++;
      if (code === PADDING || value === SPACE) continue;
      if (value === INVALID || padding > 0) throw invalid();
      bits = ((bits << 6) | value) & 0xffff;
      // Each digit of a group but the first completes a byte.
      if (digits++ % 4 > 0) units[count++] = (bits >> ((-2 * digits) & 7)) & 0xff;
    }
    parts.push(textOfUnits(units, count));
  }
  if (digits % 4 === 1 || padding > 2 || (padding > 0 && (digits + padding) % 4 > 0))
    throw invalid();
  return parts.join("");
}
