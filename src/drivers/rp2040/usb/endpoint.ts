import type { Uint32 } from "../../../core/types.ts";
import { read32, write32 } from "../../../io/mmio.ts";
import { toField } from "../../../io/register.ts";
import { PACKET_BYTES } from "../../../io/usb/descriptors.ts";
import { awaitBits, clearBits, setBits } from "../access.ts";
import {
  EP0_BUFFER_OFFSET,
  EP0_IN_BUFFER_CONTROL as BUFFER_CONTROL,
  EP1_IN_CONTROL as CONTROL,
  FIRST_FREE_OFFSET,
  USB_DPRAM_BASE,
} from "../registers/usb-dpram.ts";
import { BUFF_STATUS, EP_ABORT, EP_ABORT_DONE, EP_STALL_ARM, USB_BASE } from "../registers/usb.ts";

const IN = 0x80;
/** Slots 2 to 5, which are EP1 and EP2, have a buffer each. */
export const END_OF_BUFFERS = FIRST_FREE_OFFSET + 4 * PACKET_BYTES;

/** The top byte of this word of the boot ROM is its version, which is 3 on revision B2. */
const ROM_MAGIC = 0x10;
const ROM_VERSION_B2 = 3;
/** Each takes at least a cycle, and 6 are a cycle of clk_usb even at 266 MHz. */
const SETTLING_READS = 6;

/**
 * One direction of one endpoint, with a single buffer.
 * @native
 */
export class Endpoint {
  /** Its bit in BUFF_STATUS. */
  readonly bit: number;
  /** The controller has the buffer. */
  isArmed: boolean = false;
  isHalted: boolean = false;
  /** The size of the packet that was last armed. */
  size: number = 0;
  private readonly slot: number;
  private readonly buffer: Uint32;
  private readonly bufferControl: Uint32;
  private toggle: number = 0;

  /** @param address as in a descriptor. */
  constructor(address: number) {
    const slot = 2 * (address & ~IN) + ((address & IN) === 0 ? 1 : 0);
    const offset = slot < 2 ? EP0_BUFFER_OFFSET : FIRST_FREE_OFFSET + (slot - 2) * PACKET_BYTES;
    this.slot = slot;
    this.bit = 1 << slot;
    this.buffer = USB_DPRAM_BASE + offset;
    this.bufferControl = USB_DPRAM_BASE + BUFFER_CONTROL.offset + 4 * slot;
  }

  /** Starts afresh with DATA0, or stops. EP0 is always enabled, and only restarts. */
  configure(isEnabled: boolean, type: number): void {
    this.restart(false);
    const control =
      CONTROL.ENABLE |
      CONTROL.INTERRUPT_PER_BUFF |
      toField(type, CONTROL.ENDPOINT_TYPE) |
      (this.buffer & CONTROL.BUFFER_ADDRESS);
    write32(USB_DPRAM_BASE + CONTROL.offset + 4 * (this.slot - 2), isEnabled ? control : 0);
  }

  /**
   * Takes the buffer back, ends a halt and sets the toggle. The host must have turned away from the
   * endpoint, by a SETUP or a reset: before revision B2, EP_ABORT sticks (erratum RP2040-E2).
   */
  restart(withData1: boolean): void {
    const aborts = this.isArmed && read32(ROM_MAGIC) >>> 24 >= ROM_VERSION_B2;
    if (aborts) {
      setBits(USB_BASE + EP_ABORT.offset, this.bit);
      awaitBits(USB_BASE + EP_ABORT_DONE.offset, this.bit);
    }
    write32(this.bufferControl, 0);
    write32(USB_BASE + BUFF_STATUS.offset, this.bit);
    if (aborts) {
      write32(USB_BASE + EP_ABORT_DONE.offset, this.bit);
      clearBits(USB_BASE + EP_ABORT.offset, this.bit);
    }
    this.isArmed = false;
    this.isHalted = false;
    this.toggle = withData1 ? BUFFER_CONTROL.PID_0 : 0;
  }

  halt(): void {
    this.restart(false);
    this.isHalted = true;
    // The next SETUP clears this, which ends a stall of EP0.
    if (this.slot < 2) setBits(USB_BASE + EP_STALL_ARM.offset, this.bit);
    write32(this.bufferControl, BUFFER_CONTROL.STALL);
  }

  /**
   * Copies a packet into the buffer, from an array whose length is a power of two, as from a ring.
   */
  load(bytes: Uint8Array, start: number, size: number): void {
    const mask = bytes.length - 1;
    const buffer = this.buffer;
    for (let i = 0; i < size; i = (i + 4) | 0) {
      const at = (start + i) | 0;
      const low = bytes[at & mask] | (bytes[(at + 1) & mask] << 8);
      const high = bytes[(at + 2) & mask] | (bytes[(at + 3) & mask] << 8);
      write32((buffer + i) >>> 0, low | (high << 16));
    }
  }

  /** Offers the `size` bytes that were loaded, or room for that many. */
  arm(size: number): void {
    const address = this.bufferControl;
    const control = size | this.toggle | ((this.slot & 1) === 0 ? BUFFER_CONTROL.FULL_0 : 0);
    write32(address, control);
    // The controller runs from another clock, and must see the rest first (datasheet 4.1.2.5.1).
    for (let i = 0; i < SETTLING_READS; i++) read32(address);
    write32(address, control | BUFFER_CONTROL.AVAILABLE_0);
    this.toggle ^= BUFFER_CONTROL.PID_0;
    this.size = size;
    this.isArmed = true;
  }

  /**
   * Whether the packet has crossed, according to `finished` from BUFF_STATUS. It then sets `size`.
   */
  hasFinished(finished: number): boolean {
    if ((finished & this.bit) === 0 || !this.isArmed) return false;
    this.isArmed = false;
    const size = read32(this.bufferControl) & BUFFER_CONTROL.LENGTH_0;
    if ((this.slot & 1) !== 0) this.size = Math.min(size, this.size);
    return true;
  }

  /** Copies part of the packet out, to an array whose length is a power of two. */
  unload(start: number, end: number, bytes: Uint8Array, to: number): void {
    const mask = bytes.length - 1;
    const buffer = this.buffer;
    let word = read32((buffer + (start & ~3)) >>> 0) >>> (8 * (start & 3));
    for (let i = start; i < end; i = (i + 1) | 0) {
      if ((i & 3) === 0) word = read32((buffer + i) >>> 0);
      bytes[((to + i - start) | 0) & mask] = word;
      word >>>= 8;
    }
  }

  byteAt(index: number): number {
    return (read32((this.buffer + (index & ~3)) >>> 0) >>> (8 * (index & 3))) & 0xff;
  }
}
