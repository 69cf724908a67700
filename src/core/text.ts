// Strings to UTF-8 and back, as the web's encoder and decoder have it.

import { decodeUtf8 } from "./rpc/text.ts";
import { copyUtf8 } from "./values.ts";

/** A lone surrogate becomes U+FFFD. */
export function encodeText(text: string): Uint8Array<ArrayBuffer> {
  // Most text is ASCII, which needs no second array.
  const ascii = new Uint8Array(text.length);
  if (copyUtf8(text, ascii, 0, ascii.length) <= ascii.length) return ascii;
  const bytes = new Uint8Array(3 * text.length);
  return bytes.slice(0, copyUtf8(text, bytes, 0, bytes.length));
}

/** The size of the character that `lead` starts. */
export function characterSize(lead: number): number {
  return lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;
}

/** The nearest place at or before `position` where a character starts. */
export function characterStart(bytes: Uint8Array, position: number): number {
  let start = position;
  while (
    start > 0 &&
    start > position - 3 &&
    start < bytes.length &&
    (bytes[start] & 0xc0) === 0x80
  )
    start--;
  return start;
}

/**
 * How many bytes from `start` could begin a character: none, some or all of it.
 * @native
 */
export function validBytesAt(bytes: Uint8Array, start: number, end: number): number {
  const lead = bytes[start];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  // The second byte tells overlong forms, surrogates and what lies past U+10FFFF.
  let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  let count = 1;
  while (count < size && start + count < end) {
    if (bytes[start + count] < low || bytes[start + count] > high) break;
    low = 0x80;
    high = 0xbf;
    count++;
  }
  return count;
}

/** Each run of bytes that is no character becomes U+FFFD. */
export function decodeText(bytes: Uint8Array, start: number, end: number): string {
  const whole = decodeUtf8(bytes, start, end);
  if (whole !== undefined) return whole;
  const parts: string[] = [];
  for (let position = start; position < end;) {
    const valid = validBytesAt(bytes, position, end);
    const next = position + (valid || 1);
    if (valid !== characterSize(bytes[position])) {
      parts.push(decodeUtf8(bytes, start, position) as string);
      start = next;
    }
    position = next;
  }
  parts.push(decodeUtf8(bytes, start, end) as string);
  return parts.join("\ufffd");
}
