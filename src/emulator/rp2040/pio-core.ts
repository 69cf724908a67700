import { reverseBits } from "./dma-sniffer.ts";

/** What a state machine shares with the others of its block. */
export interface PioShared {
  /** The eight IRQ flags. */
  flags: number;
  readPins(): number;
  /** Sets `count` pins from `base`, which wrap at 32, to the low bits of `values`. */
  writePins(isDirection: boolean, base: number, count: number, values: number): void;
}

const AUTOPUSH = 1 << 16;
const AUTOPULL = 1 << 17;
const IN_SHIFTS_RIGHT = 1 << 18;
const OUT_SHIFTS_RIGHT = 1 << 19;
export const FJOIN_TX = 1 << 30;
export const FJOIN_RX = 1 << 31;
const STATUS_OF_RX = 1 << 4;
const INLINE_OUT_EN = 1 << 18;

/** A machine's bits in FDEBUG, before they are shifted by its number. */
const RXSTALL = 1 << 0;
export const RXUNDER = 1 << 8;
const TXSTALL = 1 << 24;

const FIFO_DEPTH = 4;
const lowBits = (value: number, count: number): number =>
  count === 32 ? value >>> 0 : value & (2 ** count - 1);

/** The registers and FIFOs of a PIO state machine, and what each instruction does to them. */
export class PioCore {
  execControl = 0;
  shiftControl = 0;
  pinControl = 0;
  txFifo: number[] = [];
  rxFifo: number[] = [];
  debug = 0;
  /** Where the last instruction sent the machine, if it jumped. */
  jump: number | undefined;
  /** What an OUT or a MOV to EXEC has left to run next. */
  injected: number | undefined;
  private x = 0;
  private y = 0;
  private isr = 0;
  private osr = 0;
  private shiftedIn = 0;
  private shiftedOut = 32;
  /** An IRQ instruction has set its flag, and waits for it to clear. */
  private awaitsFlag = false;

  constructor(
    private readonly index: number,
    private readonly shared: PioShared,
  ) {}

  get txDepth(): number {
    return this.depth(FJOIN_TX, FJOIN_RX);
  }

  get rxDepth(): number {
    return this.depth(FJOIN_RX, FJOIN_TX);
  }

  restart(): void {
    this.isr = this.shiftedIn = 0;
    this.shiftedOut = 32;
    this.awaitsFlag = false;
    this.injected = undefined;
  }

  /** Returns false if the instruction stalls, and has to be run again. */
  execute(instruction: number): boolean {
    const upper = (instruction >> 5) & 7;
    const lower = instruction & 0x1f;
    this.jump = undefined;
    switch (instruction >> 13) {
      case 0:
        if (this.holds(upper)) this.jump = lower;
        return true;
      case 1:
        return this.wait(upper >> 2, upper & 3, lower);
      case 2:
        return this.shiftIn(this.source(upper), lower || 32);
      case 3:
        return this.shiftOut(upper, lower || 32);
      case 4:
        return upper & 4 ? this.pull(upper & 2, upper & 1) : this.push(upper & 2, upper & 1);
      case 5:
        this.move(upper, lower >> 3, this.source(lower & 7));
        return true;
      case 6:
        return this.irq(upper & 2, upper & 1, this.flagBit(lower));
      default:
        this.set(upper, lower);
        return true;
    }
  }

  /** Autopull, which also works between instructions. */
  refill(): void {
    if (!(this.shiftControl & AUTOPULL) || !this.isOsrEmpty || this.txFifo.length === 0) return;
    this.loadOsr(this.txFifo.shift() ?? 0);
  }

  private depth(joined: number, given: number): number {
    if (this.shiftControl & joined) return 2 * FIFO_DEPTH;
    return this.shiftControl & given ? 0 : FIFO_DEPTH;
  }

  private get isOsrEmpty(): boolean {
    return this.shiftedOut >= ((this.shiftControl >> 25) & 0x1f || 32);
  }

  private get pushThreshold(): number {
    return (this.shiftControl >> 20) & 0x1f || 32;
  }

  private get inPins(): number {
    const base = (this.pinControl >> 15) & 0x1f;
    const pins = this.shared.readPins();
    return ((pins >>> base) | (pins << (32 - base))) >>> 0;
  }

  private holds(condition: number): boolean {
    const { x, y } = this;
    if (condition === 2) this.x = (x - 1) >>> 0;
    if (condition === 4) this.y = (y - 1) >>> 0;
    if (condition === 6) return ((this.shared.readPins() >>> (this.execControl >> 24)) & 1) !== 0;
    return [true, x === 0, x !== 0, y === 0, y !== 0, x !== y, false, !this.isOsrEmpty][condition];
  }

  private wait(polarity: number, source: number, index: number): boolean {
    const { shared } = this;
    if (source < 2)
      return (((source ? this.inPins : shared.readPins()) >>> index) & 1) === polarity;
    const bit = this.flagBit(index);
    if (Number((shared.flags & bit) !== 0) !== polarity) return false;
    shared.flags &= ~bit;
    return true;
  }

  private source(source: number): number {
    if (source === 0) return this.inPins;
    if (source !== 5) return [0, this.x, this.y, 0, 0, 0, this.isr, this.osr][source];
    const fifo = this.execControl & STATUS_OF_RX ? this.rxFifo : this.txFifo;
    return fifo.length < (this.execControl & 0xf) ? 0xffffffff : 0;
  }

  private shiftIn(value: number, count: number): boolean {
    const pushes = this.shiftControl & AUTOPUSH && this.shiftedIn + count >= this.pushThreshold;
    if (pushes && this.rxFifo.length >= this.rxDepth) return this.stall(RXSTALL);
    const bits = lowBits(value, count);
    if (count === 32) this.isr = bits;
    else if (this.shiftControl & IN_SHIFTS_RIGHT)
      this.isr = (this.isr >>> count) | (bits << -count);
    else this.isr = (this.isr << count) | bits;
    this.shiftedIn = Math.min(32, this.shiftedIn + count);
    return !pushes || this.push(0, 1);
  }

  private shiftOut(destination: number, count: number): boolean {
    // An empty OSR cannot be refilled and shifted in one cycle.
    if (this.shiftControl & AUTOPULL && this.isOsrEmpty) {
      return this.stall(this.txFifo.length === 0 ? TXSTALL : 0);
    }
    const shiftsRight = this.shiftControl & OUT_SHIFTS_RIGHT;
    const value = shiftsRight ? lowBits(this.osr, count) : this.osr >>> (32 - count);
    this.osr = count === 32 ? 0 : (shiftsRight ? this.osr >>> count : this.osr << count) >>> 0;
    this.shiftedOut = Math.min(32, this.shiftedOut + count);
    if (destination === 4) this.writeOutPins(true, value);
    else if (destination === 7) this.injected = value & 0xffff;
    else this.store(destination, value);
    if (destination === 6) this.shiftedIn = count;
    return true;
  }

  private push(ifFull: number, blocks: number): boolean {
    if (ifFull && this.shiftedIn < this.pushThreshold) return true;
    if (this.rxFifo.length < this.rxDepth) this.rxFifo.push(this.isr >>> 0);
    else if (blocks) return this.stall(RXSTALL);
    else this.debug |= RXSTALL;
    this.isr = this.shiftedIn = 0;
    return true;
  }

  private pull(ifEmpty: number, blocks: number): boolean {
    if ((ifEmpty || this.shiftControl & AUTOPULL) && !this.isOsrEmpty) return true;
    if (this.txFifo.length === 0 && blocks) return this.stall(TXSTALL);
    this.loadOsr(this.txFifo.shift() ?? this.x);
    return true;
  }

  private move(destination: number, operation: number, source: number): void {
    const value = operation === 1 ? ~source >>> 0 : operation === 2 ? reverseBits(source) : source;
    if (destination === 4) this.injected = value & 0xffff;
    else if (destination === 7) this.loadOsr(value);
    else this.store(destination, value >>> 0);
  }

  private irq(clears: number, waits: number, bit: number): boolean {
    const { shared } = this;
    if (clears) shared.flags &= ~bit;
    else if (!this.awaitsFlag) shared.flags |= bit;
    this.awaitsFlag = waits !== 0 && (shared.flags & bit) !== 0;
    return !this.awaitsFlag;
  }

  private set(destination: number, value: number): void {
    if (destination === 1 || destination === 2) return this.store(destination, value);
    const { pinControl } = this;
    const count = (pinControl >> 26) & 7;
    this.shared.writePins(destination === 4, (pinControl >> 5) & 0x1f, count, value);
  }

  /** The destinations that OUT and MOV number alike. */
  private store(destination: number, value: number): void {
    if (destination === 0) this.writeOutPins(false, value);
    else if (destination === 1) this.x = value;
    else if (destination === 2) this.y = value;
    else if (destination === 5) this.jump = value & 0x1f;
    else if (destination === 6) [this.isr, this.shiftedIn] = [value, 0];
  }

  private writeOutPins(isDirection: boolean, value: number): void {
    const { execControl, pinControl } = this;
    if (execControl & INLINE_OUT_EN && !((value >>> (execControl >> 19)) & 1)) return;
    this.shared.writePins(isDirection, pinControl & 0x1f, (pinControl >> 20) & 0x3f, value);
  }

  private loadOsr(value: number): void {
    this.osr = value >>> 0;
    this.shiftedOut = 0;
  }

  /** With bit 4 set, the machine's number is added to the low two bits. */
  private flagBit(index: number): number {
    return 1 << (index & 0x10 ? (index & 4) | ((index + this.index) & 3) : index & 7);
  }

  private stall(cause: number): false {
    this.debug |= cause;
    return false;
  }
}
