import { hex32 } from "../../base/hex.ts";
import { Violation } from "../machine.ts";
import type { Width } from "./memory.ts";

const EN = 1 << 0;
const HIGH_PRIORITY = 1 << 1;
const INCR_READ = 1 << 4;
const INCR_WRITE = 1 << 5;
const RING_SEL = 1 << 10;
const IRQ_QUIET = 1 << 21;
const BSWAP = 1 << 22;
const SNIFF_EN = 1 << 23;
const BUSY = 1 << 24;
export const WRITE_ERROR = 1 << 29;
export const READ_ERROR = 1 << 30;
const AHB_ERROR = 1 << 31;
const WRITABLE = 0xffffff;

export type ChannelRegister = "read" | "write" | "count" | "control";

export function swapBytes(value: number, width: Width): number {
  const high = ((value & 0xff) << 8) | ((value >>> 8) & 0xff);
  if (width === 4) return ((high << 16) | swapBytes(value >>> 16, 2)) >>> 0;
  return width === 2 ? high : value;
}

/** The state of one DMA channel. */
export class DmaChannel {
  readAddress = 0;
  writeAddress = 0;
  /** What TRANS_COUNT starts from at each trigger. */
  reload = 0;
  left = 0;
  busy = false;
  errors = 0;
  /** Transfers that pulses of its DREQ have granted. */
  credits = 0;
  private control = 0;

  constructor(readonly index: number) {}

  get isEnabled(): boolean {
    return (this.control & EN) !== 0;
  }

  get isUrgent(): boolean {
    return (this.control & HIGH_PRIORITY) !== 0;
  }

  get isQuiet(): boolean {
    return (this.control & IRQ_QUIET) !== 0;
  }

  get swapsBytes(): boolean {
    return (this.control & BSWAP) !== 0;
  }

  get isSniffed(): boolean {
    return (this.control & SNIFF_EN) !== 0;
  }

  get request(): number {
    return (this.control >> 15) & 0x3f;
  }

  get chainsTo(): number {
    return (this.control >> 11) & 0xf;
  }

  get width(): Width {
    return (1 << ((this.control >> 2) & 3)) as Width;
  }

  read(register: ChannelRegister): number {
    if (register === "count") return this.left;
    if (register === "control") {
      return this.control | (this.busy ? BUSY : 0) | this.errors | (this.errors ? AHB_ERROR : 0);
    }
    const isWrite = register === "write";
    if (this.busy && this.isEnabled && this.ringBytes(isWrite) > 0) {
      throw new Violation(
        "bad-sequence",
        `DMA channel ${this.index}'s address was read while it ran round a ring, which gives a ` +
          "wrong value (erratum E12). Work it out from TRANS_COUNT",
      );
    }
    return isWrite ? this.writeAddress : this.readAddress;
  }

  write(register: ChannelRegister, value: number, written: number): void {
    if (register === "read") this.readAddress = value;
    else if (register === "write") this.writeAddress = value;
    else if (register === "count") this.reload = value;
    else {
      this.control = value & WRITABLE;
      this.errors &= ~written;
    }
  }

  start(): void {
    const { width, index } = this;
    if (width > 4) {
      throw new Violation("bad-setting", `DMA channel ${index} was started with a DATA_SIZE of 3`);
    }
    for (const address of [this.readAddress, this.writeAddress]) {
      if (address % width === 0) continue;
      throw new Violation(
        "bad-setting",
        `DMA channel ${index} was started at ${hex32(address)}, which is not aligned to its ` +
          `${8 * width}-bit transfers`,
      );
    }
    this.left = this.reload;
    this.credits = 0;
    this.busy = true;
  }

  /** Moves on from the transfer that was just made. */
  advance(): void {
    this.left--;
    if (this.credits > 0) this.credits--;
    if (this.control & INCR_READ) this.readAddress = this.after(this.readAddress, false);
    if (this.control & INCR_WRITE) this.writeAddress = this.after(this.writeAddress, true);
  }

  private ringBytes(isWrite: boolean): number {
    const bits = (this.control >> 6) & 0xf;
    return bits > 0 && isWrite === ((this.control & RING_SEL) !== 0) ? 1 << bits : 0;
  }

  private after(address: number, isWrite: boolean): number {
    // Without a ring this is all ones.
    const moving = this.ringBytes(isWrite) - 1;
    return ((address & ~moving) | ((address + this.width) & moving)) >>> 0;
  }
}
