import { PAGE_BYTES, type FlashMemory } from "./flash-memory.ts";
import { entryChecksum, ERASED_WORD, HEADER_BYTES } from "./format.ts";

/**
 * Programs a run of bytes, a page at a time, and reads each page back.
 * @native
 */
export class PageWriter {
  /** Where the next byte goes. */
  offset: number = 0;
  private readonly page: Uint32Array = new Uint32Array(PAGE_BYTES / 4);
  private start: number = 0;
  private isSound: boolean = true;

  constructor(private readonly flash: FlashMemory) {}

  begin(offset: number): void {
    this.offset = offset;
    this.isSound = true;
    this.beginPage();
  }

  byte(value: number): void {
    const at = this.offset++ % PAGE_BYTES;
    this.page[at >> 2] &= ~((~value & 0xff) << (8 * (at & 3)));
    if (at === PAGE_BYTES - 1) this.programPage();
  }

  bytes(source: Uint8Array, count: number): void {
    for (let i = 0; i < count; i++) this.byte(source[i]);
  }

  integer(value: number, bytes: number): void {
    for (let i = 0; i < bytes; i++) this.byte(value >> (8 * i));
  }

  entryHeader(shape: number, commit: number, hash: number, bodyChecksum: number): void {
    const checksum = entryChecksum(this.offset, shape, hash, bodyChecksum);
    this.integer(shape, 2);
    this.integer(commit, 2);
    this.integer(hash, 4);
    this.integer(bodyChecksum, 4);
    this.integer(checksum, 4);
  }

  padEntry(): void {
    while (this.offset % HEADER_BYTES !== 0) this.byte(0xff);
  }

  /** @returns whether flash holds all that was written since `begin`. */
  finish(): boolean {
    if (this.offset > this.start) this.programPage();
    return this.isSound;
  }

  private beginPage(): void {
    this.start = this.offset;
    for (let i = 0; i < this.page.length; i++) this.page[i] = ERASED_WORD;
  }

  private programPage(): void {
    const pageStart = this.start - (this.start % PAGE_BYTES);
    this.flash.programPage(pageStart, this.page);
    for (let at = this.start; at < this.offset; at++) {
      const difference = this.flash.readWord(at & ~3) ^ this.page[(at - pageStart) >> 2];
      if (((difference >> (8 * (at & 3))) & 0xff) !== 0) this.isSound = false;
    }
    this.beginPage();
  }
}
