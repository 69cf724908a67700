import { comptime } from "./comptime.ts";

const PREFIX = 0x24; // $
const PADDING = 0x3d; // =

const DIGITS = comptime(() => {
  const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const digits = new Uint8Array(alphabet.length);
  for (let i = 0; i < digits.length; i++) digits[i] = alphabet.charCodeAt(i);
  return digits;
});

/** @comptime */
export function prefixedBase64Size(messageSize: number): number {
  return 1 + 4 * Math.ceil(messageSize / 3);
}

/**
 * Writes `$` and the Base64 of the first `size` bytes of `message`, for links that carry only text.
 * @returns the size written, or 0 if `out` is too small.
 * @native
 */
export function prefixedBase64Encode(message: Uint8Array, size: number, out: Uint8Array): number {
  if (size > ((out.length - 1) >> 2) * 3) return 0;
  let position = 0;
  out[position++] = PREFIX;
  for (let i = 0; i < size; i += 3) {
    const left = size - i;
    const group =
      (message[i] << 16) | (left > 1 ? message[i + 1] << 8 : 0) | (left > 2 ? message[i + 2] : 0);
    out[position++] = DIGITS[group >>> 18];
    out[position++] = DIGITS[(group >>> 12) & 63];
    out[position++] = left > 1 ? DIGITS[(group >>> 6) & 63] : PADDING;
    out[position++] = left > 2 ? DIGITS[group & 63] : PADDING;
  }
  return position;
}

/**
 * @returns -1 for what is no digit. As in Pigweed, those of the URL-safe alphabet are too.
 * @native
 */
function valueOfDigit(digit: number): number {
  if (digit >= 0x41 && digit <= 0x5a) return digit - 0x41;
  if (digit >= 0x61 && digit <= 0x7a) return digit - 0x61 + 26;
  if (digit >= 0x30 && digit <= 0x39) return digit - 0x30 + 52;
  if (digit === 0x2b || digit === 0x2d) return 62;
  return digit === 0x2f || digit === 0x5f ? 63 : -1;
}

/**
 * Reads `$` and padded Base64 from the first `size` bytes of `text`. `out` may be `text` itself.
 * @returns the size of the message; 0, with nothing written, if `text` is none or `out` too small.
 * @native
 */
export function prefixedBase64Decode(text: Uint8Array, size: number, out: Uint8Array): number {
  if (size < 5 || size > text.length || (size & 3) !== 1 || text[0] !== PREFIX) return 0;
  let end = size;
  while (end > size - 2 && text[end - 1] === PADDING) end--;
  const count = 3 * (size >> 2) - (size - end);
  if (count > out.length) return 0;
  for (let i = 1; i < end; i++) if (valueOfDigit(text[i]) < 0) return 0;

  let bits = 0;
  for (let i = 1, held = 0, position = 0; i < end; i++) {
    bits = (bits << 6) | valueOfDigit(text[i]);
    held += 6;
    if (held < 8) continue;
    held -= 8;
    out[position++] = (bits >> held) & 0xff;
  }
  return count;
}
