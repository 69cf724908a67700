import { Block } from "../block.ts";
import { Violation } from "../machine.ts";
import { NS_PER_SECOND, type Scheduler } from "../scheduler.ts";

export const USB_HZ = 48e6;

export const LENGTH = 0x3ff;
export const AVAILABLE = 1 << 10;
export const STALL = 1 << 11;
export const DATA1 = 1 << 13;
export const FULL = 1 << 15;

export const ENABLE = 1 << 31;
export const INTERRUPT_PER_BUFFER = 1 << 29;
const DOUBLE_BUFFERED = 1 << 30;
const BULK = 2;

const BYTES = 4096;
const BUFFER_CONTROLS = 0x80;
const EP0_BUFFER = 0x100;
const FIRST_FREE_BUFFER = 0x180;
const SLOTS = 32;

/** A slot is one direction of an endpoint: twice its number, plus one for OUT. */
export const slotName = (slot: number): string => `EP${slot >> 1} ${slot & 1 ? "OUT" : "IN"}`;

export const misuse = (problem: string): Violation => new Violation("bad-sequence", problem);

/** What the buffers need to know of the controller that shares them. */
export interface BufferOwner {
  readonly isEnabled: boolean;
  isAborted(slot: number): boolean;
  /** Software has made a buffer available, or stalled it. */
  handedOver(slot: number, isBulkIn: boolean): void;
  accessed(): void;
}

/** The USB controller's dual-port RAM, with the rules for sharing it. No reset clears it. */
export class UsbBuffers extends Block {
  readonly bytes = new Uint8Array(BYTES);
  private readonly words = new Uint32Array(this.bytes.buffer);
  private readonly preparedNs = new Float64Array(SLOTS).fill(-Infinity);
  /** A bit for each slot that the controller may be using, as the host has not turned away. */
  private lent = 0;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly owner: BufferOwner,
  ) {
    super("USB_DPRAM", {});
    this.scramble();
  }

  /** As after power-on. */
  scramble(): void {
    for (let i = 0; i < this.words.length; i++) this.words[i] = Math.imul(i + 7, 0x9e3779b1);
  }

  override read(offset: number): number {
    this.owner.accessed();
    return this.words[offset >> 2];
  }

  override write(offset: number, value: number): void {
    this.owner.accessed();
    const isControl = offset >= BUFFER_CONTROLS && offset < EP0_BUFFER;
    if (this.owner.isEnabled && isControl) {
      return this.writeControl((offset - BUFFER_CONTROLS) >> 2, value);
    }
    if (this.owner.isEnabled && offset >= EP0_BUFFER) this.checkNotLent(offset);
    this.words[offset >> 2] = value;
  }

  /** The controller would act on whatever power-on left there. */
  checkCleared(): void {
    for (let slot = 0; slot < SLOTS; slot++) {
      if (this.control(slot) === Math.imul(BUFFER_CONTROLS / 4 + slot + 7, 0x9e3779b1) >>> 0) {
        throw misuse(`USB was enabled before the buffer control of ${slotName(slot)} was cleared`);
      }
    }
  }

  control(slot: number): number {
    return this.words[BUFFER_CONTROLS / 4 + slot];
  }

  /** The controller's own write, which gives the buffer back. */
  finish(slot: number, control: number): void {
    this.words[BUFFER_CONTROLS / 4 + slot] = control;
    this.lent &= ~(1 << slot);
  }

  /** After a SETUP or a bus reset, software may take back what it had armed. */
  release(): void {
    this.lent = 0;
  }

  /** For endpoints 1 to 15. */
  endpointControl(slot: number): number {
    return this.words[slot];
  }

  buffer(slot: number): Uint8Array {
    const start = this.bufferStart(slot);
    const end = start + (this.control(slot) & LENGTH);
    if (slot > 1 && (start < FIRST_FREE_BUFFER || end > BYTES)) {
      throw misuse(`The buffer of ${slotName(slot)} is at ${start}, outside the free USB RAM`);
    }
    return this.bytes.subarray(start, end);
  }

  private bufferStart(slot: number): number {
    return slot < 2 ? EP0_BUFFER : this.endpointControl(slot) & 0xffc0;
  }

  private checkNotLent(offset: number): void {
    for (let slot = 0, lent = this.lent; lent !== 0; slot++, lent >>>= 1) {
      if (!(lent & 1)) continue;
      const position = offset - this.bufferStart(slot);
      if (position < 0 || position >= (this.control(slot) & LENGTH)) continue;
      throw misuse(`The buffer of ${slotName(slot)} was written while AVAILABLE to the controller`);
    }
  }

  private writeControl(slot: number, value: number): void {
    const name = slotName(slot);
    if (this.lent & (1 << slot) && !this.owner.isAborted(slot)) {
      throw misuse(`The buffer control of ${name} was written while AVAILABLE to the controller`);
    }
    if (value & AVAILABLE) this.checkArming(slot, value);
    else this.preparedNs[slot] = this.scheduler.nowNs;
    this.finish(slot, value);
    if (value & AVAILABLE) this.lent |= 1 << slot;
    if (!(value & (AVAILABLE | STALL))) return;
    const isBulk = slot > 1 && ((this.endpointControl(slot) >> 26) & 3) === BULK;
    this.owner.handedOver(slot, isBulk && !(slot & 1) && !(value & STALL));
  }

  private checkArming(slot: number, value: number): void {
    const name = slotName(slot);
    if (slot > 1 && this.endpointControl(slot) & DOUBLE_BUFFERED) {
      throw new Violation("not-emulated", `${name} is double-buffered, which is not emulated`);
    }
    const waitedNs = this.scheduler.nowNs - this.preparedNs[slot];
    if ((value ^ this.control(slot)) !== AVAILABLE || waitedNs < NS_PER_SECOND / USB_HZ) {
      throw misuse(
        `AVAILABLE of ${name} must be set a cycle of clk_usb after the rest of its buffer ` +
          "control, or the controller may see it first",
      );
    }
    if (!(value & FULL) === !(slot & 1)) {
      throw misuse(`${name} was armed with FULL ${slot & 1 ? "set" : "clear"}`);
    }
  }
}
