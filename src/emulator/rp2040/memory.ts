import { hex32 } from "../../base/hex.ts";
import { Violation } from "../machine.ts";
import { type Chip, Fault } from "./chip.ts";
import { FlashCache, transferCycles } from "./flash-cache.ts";

export const ROM_BYTES = 16 * 1024;
export const FLASH_BASE = 0x10000000;
export const RAM_BASE = 0x20000000;
export const RAM_BYTES = 264 * 1024;
/** Flash appears four times, with different caching. */
const FLASH_MIRRORS_END = 0x14000000;
/** The four main banks again, one after another instead of interleaved by word. */
const UNSTRIPED_BASE = 0x21000000;
const UNSTRIPED_BYTES = 256 * 1024;

const XIP_CTRL = 0x14000000;
const XIP_FLUSH = XIP_CTRL + 4;
const XIP_ENABLE = 1;
const REGISTER_ALIASES = 0x3000;

export type Width = 1 | 2 | 4;

/** One memory, as each width of access sees it. */
export class Views {
  readonly halfwords: Uint16Array;
  readonly words: Int32Array;

  constructor(readonly bytes: Uint8Array) {
    this.halfwords = new Uint16Array(bytes.buffer);
    this.words = new Int32Array(bytes.buffer);
  }

  read(offset: number, width: Width): number {
    if (width === 4) return this.words[offset >> 2] >>> 0;
    return width === 2 ? this.halfwords[offset >> 1] : this.bytes[offset];
  }

  write(offset: number, width: Width, value: number): void {
    if (width === 4) this.words[offset >> 2] = value;
    else if (width === 2) this.halfwords[offset >> 1] = value;
    else this.bytes[offset] = value;
  }
}

/** The address space as the CPU sees it, with every check. */
export class Memory {
  readonly rom = new Views(new Uint8Array(ROM_BYTES));
  readonly ram = new Views(new Uint8Array(RAM_BYTES));
  readonly flash: Views;
  /** All of it, or none while execute-in-place is not set up. */
  readableFlashBytes = 0;
  readonly cache = new FlashCache();

  constructor(
    private readonly chip: Chip,
    waitStates = true,
  ) {
    this.flash = new Views(chip.flash);
    chip.data.dma.bus = this;
    chip.xipChanges.add(() => {
      const readable = !chip.xipProblem();
      this.readableFlashBytes = readable ? chip.flash.length : 0;
      this.cache.missCycles = readable && waitStates ? transferCycles(chip.ssi) : 0;
      // A reset and the ROM's flash routines, which are what end execute-in-place, both flush it.
      if (!readable) this.cache.flush();
      this.followCacheControl();
    });
    this.scrambleRam();
  }

  /** RAM powers up holding anything but zeros; here, the same thing every time. */
  scrambleRam(): void {
    const { words } = this.ram;
    for (let i = 0; i < words.length; i++) words[i] = Math.imul(i + 1, 0x9e3779b1);
  }

  /** The cycles that the CPU waits for `address`, beyond those of its instruction. */
  waitFor(address: number): number {
    if (!isFlash(address)) return 0;
    return this.cache.readThrough((address >> 24) & 3, (address % this.chip.flash.length) >> 2);
  }

  read(address: number, width: Width): number {
    checkAlignment(address, width, "read from");
    const inRam = ramOffset(address);
    if (inRam >= 0) return this.ram.read(inRam, width);
    if (address < ROM_BYTES) return this.rom.read(address, width);
    if (isFlash(address)) {
      if (this.readableFlashBytes > 0)
        return this.flash.read(address % this.chip.flash.length, width);
      const problem = `Flash was read at ${hex32(address)} while execute-in-place is not set up`;
      throw new Violation("flash-unreadable", `${problem}: ${this.chip.xipProblem()}`);
    }
    const word = this.chip.read32(address - (address & 3));
    return width === 4 ? word : (word >>> (8 * (address & 3))) & (width === 2 ? 0xffff : 0xff);
  }

  write(address: number, width: Width, value: number): void {
    checkAlignment(address, width, "write to");
    const inRam = ramOffset(address);
    if (inRam >= 0) return this.ram.write(inRam, width, value);
    if (address < ROM_BYTES || isFlash(address)) {
      const place = `${hex32(address)}, which is in ${address < ROM_BYTES ? "ROM" : "flash"}`;
      throw new Violation("read-only-memory", `A store to ${place} and cannot be written that way`);
    }
    // Registers ignore the width, and the bus repeats a narrow value across the word.
    const word =
      width === 4 ? value : width === 2 ? (value & 0xffff) * 0x10001 : (value & 0xff) * 0x1010101;
    this.chip.write32(address - (address & 3), word);
    if ((address & ~REGISTER_ALIASES) === XIP_CTRL) this.followCacheControl();
    if ((address & ~REGISTER_ALIASES) === XIP_FLUSH && word & 1) this.cache.flush();
  }

  private followCacheControl(): void {
    this.cache.setEnabled((this.chip.read32(XIP_CTRL) & XIP_ENABLE) !== 0);
  }
}

function isFlash(address: number): boolean {
  return address >= FLASH_BASE && address < FLASH_MIRRORS_END;
}

/** Negative if the address is not in RAM. */
function ramOffset(address: number): number {
  if (address < RAM_BASE + RAM_BYTES) return address - RAM_BASE;
  const offset = address - UNSTRIPED_BASE;
  if (offset < 0 || offset >= UNSTRIPED_BYTES) return -1;
  return ((offset & 0xfffc) << 2) | ((offset >> 16) << 2) | (offset & 3);
}

function checkAlignment(address: number, width: Width, access: string): void {
  if ((address & (width - 1)) === 0) return;
  throw new Fault(
    "unaligned-access",
    `An unaligned ${8 * width}-bit ${access} ${hex32(address)}, which a Cortex-M0+ cannot do`,
  );
}
