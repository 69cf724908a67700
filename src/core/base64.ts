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
