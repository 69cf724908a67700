// Telling text from noise.
import { UI_CONTROL } from "../../core/hdlc.ts";
import { decodeUtf8, escapeByte } from "../../formats/tokens/text-encoding.ts";

const BELL = 0x07;
const CARRIAGE_RETURN = 0x0d;
const ESCAPE = 0x1b;
/** Text may have one stray byte in this many: a glitch at reset, or a letter from a code page. */
const BYTES_PER_STRAY = 4;

export function isLineEnd(byte: number): boolean {
  return byte === 0x0a || byte === CARRIAGE_RETURN;
}

/** A control character that is not meant for a terminal. */
function isBinary(byte: number): boolean {
  return byte < 0x20 && byte !== ESCAPE && (byte < BELL || byte > CARRIAGE_RETURN);
}

/** The text, if the bytes are nothing but text. */
export function asCleanText(bytes: Uint8Array): string | undefined {
  return bytes.some(isBinary) ? undefined : decodeUtf8(bytes);
}

/** The text of a whole line, which is forgiven a few stray bytes. */
export function asLine(bytes: Uint8Array): string | undefined {
  const clean = asCleanText(bytes);
  if (clean !== undefined) return clean;
  // A log frame begins 03 03, and one fault leaves one of them.
  if (bytes[0] === UI_CONTROL || bytes[1] === UI_CONTROL) return undefined;
  let text = "";
  for (let at = 0, strays = 0; at < bytes.length;) {
    const byte = bytes[at];
    const size = byte < 0xc0 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
    const character =
      byte < 0x80 ? String.fromCharCode(byte) : decodeUtf8(bytes.subarray(at, at + size));
    const isStray = character === undefined || isBinary(byte);
    if (isStray && ++strays * BYTES_PER_STRAY > bytes.length) return undefined;
    text += character ?? escapeByte(byte);
    at += character === undefined ? 1 : size;
  }
  return text;
}
