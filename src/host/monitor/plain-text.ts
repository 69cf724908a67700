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

/** The text of a line that is still arriving, less half a character; "" if it is not text. */
export function asUnfinishedText(bytes: Uint8Array): string {
  if (bytes.some(isBinary)) return "";
  const text = new TextDecoder().decode(bytes, { stream: true });
  // A line end can wait here only while it might be a frame's address.
  return text.includes("\ufffd") ? "" : text.replace(/^[\r\n]/, "");
}

/** Words, numbers and everyday punctuation. A unit such as mV or dBm may change case. */
const WORDS =
  /^(?:(?:\p{Lu}?\p{Ll}+|\p{Lu}+|\p{Lo}+|[mkµd]\p{Lu}\p{Ll}?)(?!\p{L})|[\d\s.,:;=!?%/_+#()[\]<>'"°-])*$/u;
/** Longer than a token and a few small arguments, so hardly ever printable by chance. */
const SURELY_TEXT = /^[^]{9}|\n$/;

/** Whether a frame's payload, which is printable and has no known token, was meant as text. */
export function readsAsText(text: string): boolean {
  return text.length < 4 || SURELY_TEXT.test(text) || WORDS.test(text);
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
