import { archiveMembers, ElfFile, isArchive, isElf } from "../elf.ts";
import { UserError } from "../../base/errors.ts";
import { concatenate } from "./bytes.ts";
import { formatToken, type TokenEntry } from "./database.ts";
import { decodeCString } from "./text-encoding.ts";

const SECTION_NAME = /^[\w.]*\.pw_tokenizer\.entries(\.[_\d]+)?$/;
const MAGIC = 0xbaa98dee;
const HEADER_SIZE = 16;

/** The content of a .pw_tokenizer.entries section. */
export function encodeElfEntries(entries: Iterable<TokenEntry>): Uint8Array {
  const encoder = new TextEncoder();
  return concatenate(
    [...entries].flatMap(({ token, domain, text }) => {
      const strings = [encoder.encode(`${domain}\0`), encoder.encode(`${text}\0`)];
      const header = new DataView(new ArrayBuffer(HEADER_SIZE));
      const words = [MAGIC, token, strings[0].length, strings[1].length];
      words.forEach((word, index) => header.setUint32(index * 4, word, true));
      return [new Uint8Array(header.buffer), ...strings];
    }),
  );
}

/** The entries of an ELF file, or of every ELF file in an archive. */
export function readElfEntries(bytes: Uint8Array): TokenEntry[] {
  const files = isArchive(bytes) ? archiveMembers(bytes).filter(isElf) : [bytes];
  return files.flatMap((file) => {
    const sections = new ElfFile(file).sections.filter(({ name }) => SECTION_NAME.test(name));
    if (sections.reduce((size, { data }) => size + data.length, 0) > file.length) {
      throw new UserError("damaged ELF file: its token sections overlap");
    }
    return decodeElfEntries(concatenate(sections.map(({ data }) => data)));
  });
}

/** A record is in its processor's byte order, which its first word tells. */
export function decodeElfEntries(bytes: Uint8Array): TokenEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const entries: TokenEntry[] = [];
  let at = 0;
  const readString = (size: number): string => {
    if (size === 0 || bytes[at + size - 1] !== 0) {
      throw new UserError(`the string at byte ${at} of the token section has no terminator`);
    }
    at += size;
    return decodeCString(bytes.subarray(at - size, at - 1));
  };
  while (at + HEADER_SIZE <= bytes.length) {
    const isLittleEndian = view.getUint32(at) !== MAGIC;
    const [magic, token, domainSize, textSize] = [0, 4, 8, 12].map((offset) =>
      view.getUint32(at + offset, isLittleEndian),
    );
    if (magic !== MAGIC) {
      throw new UserError(
        `byte ${at} of the token section holds ${formatToken(magic)}, not an entry's ${formatToken(MAGIC)}`,
      );
    }
    at += HEADER_SIZE;
    entries.push({ token, domain: readString(domainSize), text: readString(textSize) });
  }
  return entries;
}
