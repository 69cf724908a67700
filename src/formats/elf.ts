import { UserError } from "../base/errors.ts";

export interface ElfSection {
  name: string;
  type: number;
  flags: number;
  address: number;
  size: number;
  link: number;
  /** Empty for a section that takes no room in the file, such as .bss. */
  data: Uint8Array;
}

export interface ElfSegment {
  type: number;
  virtualAddress: number;
  /** Where the bytes are stored: in flash, for initialised data. */
  physicalAddress: number;
  memorySize: number;
  data: Uint8Array;
}

export interface ElfSymbol {
  name: string;
  /** A Thumb function's has bit 0 set. */
  value: number;
  size: number;
  type: number;
  sectionIndex: number;
}

export const PT_LOAD = 1;
export const STT_OBJECT = 1;
export const STT_FUNC = 2;
const SHT_NULL = 0;
const SHT_SYMTAB = 2;
const SHT_NOBITS = 8;
const SHN_XINDEX = 0xffff;

const ARCHIVE_MAGIC = "!<arch>\n";
const MEMBER_HEADER_SIZE = 60;
/** Keeps a damaged string table from being scanned whole for every name. */
const MAX_NAME_BYTES = 4096;

const utf8 = new TextDecoder();

export function hasMagic(bytes: Uint8Array, magic: string): boolean {
  return [...magic].every((character, i) => bytes[i] === character.charCodeAt(0));
}

export const isElf = (bytes: Uint8Array): boolean => hasMagic(bytes, "\x7fELF");
export const isArchive = (bytes: Uint8Array): boolean => hasMagic(bytes, ARCHIVE_MAGIC);

/** An ELF file of either word size and byte order. */
export class ElfFile {
  readonly entry: number;
  readonly sections: ElfSection[];
  private readonly view: DataView;
  private readonly wordSize: number;
  private readonly littleEndian: boolean;

  constructor(private readonly bytes: Uint8Array) {
    if (!isElf(bytes)) throw new UserError("not an ELF file");
    if (![1, 2].includes(bytes[4]) || ![1, 2].includes(bytes[5])) {
      throw new UserError("damaged ELF file: unknown word size or byte order");
    }
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.wordSize = bytes[4] * 4;
    this.littleEndian = bytes[5] === 1;
    this.entry = this.word(24);
    this.sections = this.readSections();
  }

  section(name: string): ElfSection | undefined {
    return this.sections.find((section) => section.name === name);
  }

  segments(): ElfSegment[] {
    const w = this.wordSize;
    const table = this.word(24 + w);
    const entrySize = this.uint(30 + 3 * w, 2);
    return Array.from({ length: this.uint(32 + 3 * w, 2) }, (_, index) => {
      const at = table + index * entrySize;
      return {
        type: this.uint(at, 4),
        virtualAddress: this.word(at + 2 * w),
        physicalAddress: this.word(at + 3 * w),
        memorySize: this.word(at + 5 * w),
        data: this.slice(this.word(at + w), this.word(at + 4 * w)),
      };
    });
  }

  symbols(): ElfSymbol[] {
    const table = this.sections.find((section) => section.type === SHT_SYMTAB);
    if (!table) return [];
    const names = this.sections.at(table.link)?.data ?? new Uint8Array();
    const w = this.wordSize;
    const entrySize = 8 + 2 * w;
    const start = table.data.byteOffset - this.bytes.byteOffset;
    return Array.from({ length: Math.floor(table.size / entrySize) }, (_, index) => {
      const at = start + index * entrySize;
      const info = at + (w === 4 ? 12 : 4);
      return {
        name: nameAt(names, this.uint(at, 4)),
        value: this.word(at + w),
        size: this.word(at + 2 * w),
        type: this.bytes[info] & 0xf,
        sectionIndex: this.uint(info + 2, 2),
      };
    });
  }

  private readSections(): ElfSection[] {
    const w = this.wordSize;
    const table = this.word(24 + 2 * w);
    if (table === 0) return [];
    const entrySize = this.uint(34 + 3 * w, 2);
    if (entrySize < 16 + 6 * w) throw new UserError("damaged ELF file: bad section header size");

    // Values too large for the file header are kept in the first section header.
    const count = this.uint(36 + 3 * w, 2) || this.word(table + 8 + 3 * w);
    let namesIndex = this.uint(38 + 3 * w, 2);
    if (namesIndex === SHN_XINDEX) namesIndex = this.uint(table + 8 + 4 * w, 4);
    this.checkRange(table, count * entrySize);
    if (count > 0 && namesIndex >= count) throw new UserError("damaged ELF file: no section names");

    const dataOf = (at: number): Uint8Array =>
      [SHT_NULL, SHT_NOBITS].includes(this.uint(at + 4, 4))
        ? new Uint8Array()
        : this.slice(this.word(at + 8 + 2 * w), this.word(at + 8 + 3 * w));
    const names = dataOf(table + namesIndex * entrySize);
    return Array.from({ length: count }, (_, index) => {
      const at = table + index * entrySize;
      return {
        name: nameAt(names, this.uint(at, 4)),
        type: this.uint(at + 4, 4),
        flags: this.word(at + 8),
        address: this.word(at + 8 + w),
        size: this.word(at + 8 + 3 * w),
        link: this.uint(at + 8 + 4 * w, 4),
        data: dataOf(at),
      };
    });
  }

  private checkRange(offset: number, size: number): void {
    if (offset + size > this.bytes.length)
      throw new UserError("the ELF file is cut short or damaged");
  }

  private slice(offset: number, size: number): Uint8Array {
    if (size > 0) this.checkRange(offset, size);
    return this.bytes.subarray(offset, offset + size);
  }

  private word(offset: number): number {
    return this.uint(offset, this.wordSize);
  }

  private uint(offset: number, size: number): number {
    this.checkRange(offset, size);
    if (size === 2) return this.view.getUint16(offset, this.littleEndian);
    if (size === 4) return this.view.getUint32(offset, this.littleEndian);
    return Number(this.view.getBigUint64(offset, this.littleEndian));
  }
}

function nameAt(table: Uint8Array, offset: number): string {
  const rest = table.subarray(offset, offset + MAX_NAME_BYTES);
  const end = rest.indexOf(0);
  return utf8.decode(end < 0 ? rest : rest.subarray(0, end));
}

/** The contents of each member of a static library. */
export function archiveMembers(bytes: Uint8Array): Uint8Array[] {
  const members: Uint8Array[] = [];
  let at = ARCHIVE_MAGIC.length;
  while (at < bytes.length) {
    const header = String.fromCharCode(...bytes.subarray(at, at + MEMBER_HEADER_SIZE));
    const size = /^(\d+) *`\n$/.exec(header.slice(48))?.[1];
    const end = at + MEMBER_HEADER_SIZE + Number(size);
    if (!size || end > bytes.length) {
      throw new UserError(`the archive is cut short or damaged at byte ${at}`);
    }
    // BSD's ar puts a long name ahead of the member's data.
    const nameSize = Number(/^#1\/(\d+)/.exec(header)?.[1] ?? 0);
    members.push(bytes.subarray(at + MEMBER_HEADER_SIZE + nameSize, end));
    at = end + (end % 2);
  }
  return members;
}
