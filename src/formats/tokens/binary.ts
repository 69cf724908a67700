import { hasMagic } from "../elf.ts";
import { UserError } from "../../base/errors.ts";
import { formatToken, TokenDatabase, type TokenEntry } from "./database.ts";
import { isoDate } from "./dates.ts";
import { checkEntryCount } from "./limits.ts";
import { decodeCString } from "./text-encoding.ts";

const MAGIC = "TOKENS\0\0";
const HEADER_SIZE = 16;
const ENTRY_SIZE = 8;
const NOT_REMOVED = [0xffff, 0xff, 0xff];

export const isBinaryDatabase = (bytes: Uint8Array): boolean => hasMagic(bytes, MAGIC);

/** The binary format has no domains. */
export function formatBinary({ entries }: TokenDatabase): Uint8Array {
  const unfit = entries.find(({ text }) => text.includes("\0"));
  if (unfit) {
    throw new UserError(
      `the string of token ${formatToken(unfit.token)} holds a NUL, which a binary database cannot store`,
    );
  }
  const encoder = new TextEncoder();
  const strings = encoder.encode(entries.map(({ text }) => `${text}\0`).join(""));
  const stringsAt = HEADER_SIZE + entries.length * ENTRY_SIZE;
  const bytes = new Uint8Array(stringsAt + strings.length);
  const view = new DataView(bytes.buffer);
  bytes.set(encoder.encode(MAGIC));
  view.setUint32(MAGIC.length, entries.length, true);
  entries.forEach(({ token, removed }, index) => {
    const at = HEADER_SIZE + index * ENTRY_SIZE;
    const [year, month, day] = removed?.split("-").map(Number) ?? NOT_REMOVED;
    view.setUint32(at, token, true);
    bytes.set([day, month], at + 4);
    view.setUint16(at + 6, year, true);
  });
  bytes.set(strings, stringsAt);
  return bytes;
}

export function parseBinary(bytes: Uint8Array): TokenDatabase {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = bytes.length < HEADER_SIZE ? 0 : view.getUint32(MAGIC.length, true);
  let stringAt = HEADER_SIZE + count * ENTRY_SIZE;
  if (stringAt > bytes.length) throw new UserError("the binary database is cut short in its table");
  checkEntryCount(count);

  const entries = Array.from({ length: count }, (_, index): TokenEntry => {
    const at = HEADER_SIZE + index * ENTRY_SIZE;
    const end = bytes.indexOf(0, stringAt);
    if (end < 0) {
      throw new UserError(`the binary database is cut short in string ${index + 1} of ${count}`);
    }
    const text = decodeCString(bytes.subarray(stringAt, end));
    stringAt = end + 1;
    const removed = isoDate(view.getUint16(at + 6, true), bytes[at + 5], bytes[at + 4]);
    return { token: view.getUint32(at, true), domain: "", text, removed };
  });
  // The file may be padded; anything else is strings that the header does not count.
  if (bytes.subarray(stringAt).some((byte) => byte > 0x20 && byte < 0xff)) {
    throw new UserError(
      `the binary database has more than the ${count} strings that its header says`,
    );
  }
  return new TokenDatabase(entries);
}
