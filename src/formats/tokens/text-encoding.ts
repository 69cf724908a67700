import { UserError } from "../../base/errors.ts";

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** The text, or undefined if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  // Throwing is slow, so the strict decoder only settles whether a U+FFFD was really there.
  const text = lenientUtf8.decode(bytes);
  if (!text.includes("\ufffd")) return text;
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

export const escapeByte = (byte: number): string => `\\x${byte.toString(16).padStart(2, "0")}`;

/** A C string may be in any encoding. One that is not UTF-8 keeps its high bytes as `\xNN`. */
export function decodeCString(bytes: Uint8Array): string {
  const show = (byte: number): string =>
    byte < 0x80 ? String.fromCharCode(byte) : escapeByte(byte);
  return decodeUtf8(bytes) ?? Array.from(bytes, show).join("");
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. A code page is refused, not guessed. */
export function decodeTextFile(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
    throw new UserError(
      `line ${line}: the text is not ${encoding.toUpperCase()}; save the file as UTF-8 ` +
        `("CSV UTF-8" in Excel)`,
    );
  }
}

/** A database begins with ASCII, so UTF-16 without a mark still shows in its first two bytes. */
function detectEncoding([first, second, third, fourth]: Uint8Array): string {
  const isUtf32 =
    (first === 0xff && second === 0xfe && third === 0 && fourth === 0) ||
    (first === 0 && second === 0 && third === 0xfe);
  if (isUtf32) throw new UserError("the text is UTF-32; save the file as UTF-8");
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}
