// Standard Base64 without Node's Buffer. atob is avoided because Node 20's is slow.
import { prefixedBase64Encode, prefixedBase64Size } from "../../core/base64.ts";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const DIGIT_VALUES = Int8Array.from({ length: 128 }, (_, code) =>
  ALPHABET.indexOf(String.fromCharCode(code)),
);
const PADDING = 0x3d;

const ascii = new TextDecoder();

const isDigit = (code: number): boolean => code < 128 && DIGIT_VALUES[code] >= 0;

export function encodeBase64(bytes: Uint8Array): string {
  const prefixed = new Uint8Array(prefixedBase64Size(bytes.length));
  prefixedBase64Encode(bytes, bytes.length, prefixed);
  return ascii.decode(prefixed.subarray(1));
}

/** Where the Base64 at `start` ends: after its whole groups of four and any padded last group. */
export function base64End(text: string, start: number): number {
  let end = start;
  while (end < text.length && isDigit(text.charCodeAt(end))) end++;
  const partial = (end - start) % 4;
  const isPadded =
    partial >= 2 &&
    text.charCodeAt(end) === PADDING &&
    (partial === 3 || text.charCodeAt(end + 1) === PADDING);
  return end - partial + (isPadded ? 4 : 0);
}

/** Decodes a range that `base64End` found. */
export function decodeBase64(text: string, start = 0, end = text.length): Uint8Array {
  while (end > start && text.charCodeAt(end - 1) === PADDING) end--;
  const bytes = new Uint8Array(((end - start) * 3) >> 2);
  for (let at = start, length = 0, bits = 0, count = 0; at < end; at++) {
    bits = (bits << 6) | DIGIT_VALUES[text.charCodeAt(at)];
    count += 6;
    if (count >= 8) bytes[length++] = bits >> (count -= 8);
  }
  return bytes;
}
