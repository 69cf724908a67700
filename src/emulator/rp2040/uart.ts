import { Violation } from "../machine.ts";
import { type Alarm, NS_PER_SECOND, type Scheduler } from "../scheduler.ts";
import {
  type ReceivedCharacter,
  type SerialFormat,
  type SerialFrame,
  serialFrame,
  SerialReceiver,
  SerialTransmitter,
} from "../wires/serial.ts";
import { Block, READ_ONLY, repeated } from "../block.ts";
import type { Clocks } from "./clocks.ts";
import type { IoBank } from "./io-bank.ts";
import { Signal } from "./signal.ts";

const DR = 0x00;
const RSR = 0x04;
const FR = 0x18;
export const IBRD = 0x24;
export const FBRD = 0x28;
export const LCR_H = 0x2c;
export const CR = 0x30;
const IFLS = 0x34;
const IMSC = 0x38;
const RIS = 0x3c;
const MIS = 0x40;
const ICR = 0x44;
const DMACR = 0x48;

/** RSR's bits. DR has them from bit 8, and RIS from bit 7. */
const FE = 1 << 0;
const PE = 1 << 1;
const BE = 1 << 2;
const OE = 1 << 3;

const FR_CTS = 1 << 0;
const FR_BUSY = 1 << 3;
const FR_RXFE = 1 << 4;
const FR_TXFF = 1 << 5;
const FR_RXFF = 1 << 6;
const FR_TXFE = 1 << 7;

const LCR_BRK = 1 << 0;
const LCR_PEN = 1 << 1;
const LCR_EPS = 1 << 2;
const LCR_STP2 = 1 << 3;
const LCR_FEN = 1 << 4;
const LCR_SPS = 1 << 7;

const CR_UARTEN = 1 << 0;
const CR_SIREN = 1 << 1;
const CR_LBE = 1 << 7;
const CR_TXE = 1 << 8;
const CR_RXE = 1 << 9;
const CR_RTS = 1 << 11;
const CR_RTSEN = 1 << 14;
const CR_CTSEN = 1 << 15;

const INT_RX = 1 << 4;
const INT_TX = 1 << 5;
const INT_RT = 1 << 6;

const FIFO_DEPTH = 32;
const TRIGGER_LEVELS = [4, 8, 16, 24, 28];
const TIMEOUT_BITS = 32;

/** Arm's PL011. */
export class Uart extends Block {
  readonly tx: Signal;
  readonly rx: Signal;
  /** Both are active low. */
  readonly cts: Signal;
  readonly rts: Signal;
  /** Undefined until a divisor has been latched. */
  format: SerialFormat | undefined;
  /** Characters lost because the receive FIFO was full. */
  overruns = 0;
  /** In 64ths. */
  private latchedDivisor = 0;
  private txFifo: number[] = [];
  private rxFifo: number[] = [];
  private txLevel = true;
  /** The next character to enter the FIFO carries the overrun flag. */
  private overrunPending = false;
  private readonly transmitter: SerialTransmitter;
  private readonly receiver: SerialReceiver;
  private readonly timeout: Alarm;

  constructor(
    name: string,
    scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly io: IoBank,
    private readonly setInterrupt: (raised: boolean) => void,
  ) {
    super(name, {
      ...repeated(DR, 2, READ_ONLY),
      [FR]: [FR_TXFE | FR_RXFE, 0],
      [IBRD]: [0, 0xffff],
      [FBRD]: [0, 0x3f],
      [LCR_H]: [0, 0xff],
      [CR]: [CR_TXE | CR_RXE, 0xff87],
      [IFLS]: [0x12, 0x3f],
      [IMSC]: [0, 0x7ff],
      ...repeated(RIS, 3, READ_ONLY),
      [DMACR]: [0, 7],
    });
    this.tx = new Signal(`${name} TX`);
    this.rx = new Signal(`${name} RX`);
    this.cts = new Signal(`${name} CTS`);
    this.rts = new Signal(`${name} RTS`);
    const send = (level: boolean): void => {
      this.txLevel = level;
      this.updateLines();
    };
    this.transmitter = new SerialTransmitter(scheduler, send, () => this.nextFrame());
    this.receiver = new SerialReceiver(
      scheduler,
      () => (this.receiving ? this.checkedFormat() : undefined),
      (character) => this.receive(character),
    );
    this.timeout = scheduler.alarm(() => this.flag(INT_RT, this.rxFifo.length > 0));
    this.rx.onChange(() => this.updateLines());
    this.cts.onChange(() => this.transmitter.wake());
    clocks.changes.add(() => this.updateFormat());
    this.updateLines();
    this.updateRts();
  }

  get receiving(): boolean {
    return this.enabledFor(CR_RXE);
  }

  override reset(): void {
    super.reset();
    this.latchedDivisor = 0;
    this.txFifo = [];
    this.rxFifo = [];
    this.overrunPending = false;
    this.transmitter.reset();
    this.receiver.reset();
    this.updateFormat();
    this.updateRts();
    this.setInterrupt(false);
  }

  override read(offset: number): number {
    if (offset === DR) return this.takeCharacter();
    if (offset === MIS) return this.get(RIS) & this.get(IMSC);
    if (offset !== FR) return super.read(offset);
    const { txFifo, rxFifo, depth } = this;
    return (
      (this.cts.level ? 0 : FR_CTS) |
      (txFifo.length > 0 || this.transmitter.busy ? FR_BUSY : 0) |
      (rxFifo.length === 0 ? FR_RXFE : 0) |
      (txFifo.length >= depth ? FR_TXFF : 0) |
      (rxFifo.length >= depth ? FR_RXFF : 0) |
      (txFifo.length === 0 ? FR_TXFE : 0)
    );
  }

  override write(offset: number, value: number, written: number): void {
    if (offset === DR) return this.queueCharacter(value & 0xff);
    if (offset === LCR_H) this.latch(value & 0xff);
    if (offset === CR && value & CR_SIREN) {
      throw new Violation("not-emulated", `${this.name}'s IrDA mode is not emulated`);
    }
    super.write(offset, value, written);
    if (offset === RSR) this.set(RSR, 0);
    if (offset === LCR_H || offset === CR) {
      this.updateFormat();
      this.updateLines();
      this.transmitter.wake();
    }
    this.updateRts();
    this.flag(offset === ICR ? written : 0, false);
  }

  private get depth(): number {
    return this.get(LCR_H) & LCR_FEN ? FIFO_DEPTH : 1;
  }

  private get writtenDivisor(): number {
    return this.get(IBRD) * 64 + this.get(FBRD);
  }

  private get txTrigger(): number {
    return this.depth === 1 ? 0 : TRIGGER_LEVELS[Math.min(this.get(IFLS) & 7, 4)];
  }

  private get rxTrigger(): number {
    return this.depth === 1 ? 1 : TRIGGER_LEVELS[Math.min(this.get(IFLS) >> 3, 4)];
  }

  private enabledFor(direction: number): boolean {
    return (this.get(CR) & (CR_UARTEN | direction)) === (CR_UARTEN | direction);
  }

  private flag(interrupts: number, raised: boolean): void {
    this.set(RIS, raised ? this.get(RIS) | interrupts : this.get(RIS) & ~interrupts);
    this.setInterrupt((this.get(RIS) & this.get(IMSC)) !== 0);
  }

  private latch(lineControl: number): void {
    const changes =
      (lineControl ^ this.get(LCR_H)) & ~LCR_BRK || this.writtenDivisor !== this.latchedDivisor;
    if (changes && (this.get(CR) & CR_UARTEN || this.transmitter.busy)) {
      throw new Violation(
        "configured-while-enabled",
        `${this.name}'s format or baud rate was changed while it was enabled or sending, which ` +
          "corrupts characters. Await BUSY and clear UARTEN before writing UARTLCR_H",
      );
    }
    this.latchedDivisor = this.writtenDivisor;
  }

  private updateFormat(): void {
    const control = this.get(LCR_H);
    const [whenOdd, whenEven] =
      control & LCR_SPS ? (["mark", "space"] as const) : (["odd", "even"] as const);
    const parity = control & LCR_EPS ? whenEven : whenOdd;
    const format: SerialFormat = {
      baudRate: (4 * this.clocks.periHz) / this.latchedDivisor,
      dataBits: 5 + ((control >> 5) & 3),
      parity: control & LCR_PEN ? parity : "none",
      stopBits: control & LCR_STP2 ? 2 : 1,
    };
    this.format = this.latchedDivisor >= 64 && this.clocks.periHz ? format : undefined;
  }

  /** Undefined while clk_peri is stopped. */
  private checkedFormat(): SerialFormat | undefined {
    if (this.writtenDivisor !== this.latchedDivisor) {
      throw new Violation(
        "unlatched-divisor",
        `${this.name} is in use, but its baud divisor was never latched. UARTIBRD and UARTFBRD ` +
          "take effect only on a later write to UARTLCR_H",
      );
    }
    if (this.latchedDivisor < 64) {
      throw new Violation("bad-setting", `${this.name} is in use with no baud rate: UARTIBRD is 0`);
    }
    return this.format;
  }

  private updateLines(): void {
    const level = this.txLevel && !(this.get(LCR_H) & LCR_BRK);
    this.tx.drive(level);
    this.receiver.edge(this.get(CR) & CR_LBE ? level : this.rx.level);
  }

  private updateRts(): void {
    const control = this.get(CR);
    this.rts.drive(control & CR_RTSEN ? this.rxFifo.length >= this.rxTrigger : !(control & CR_RTS));
  }

  private isHeldByCts(): boolean {
    if (!(this.get(CR) & CR_CTSEN)) return false;
    const problem = this.io.routingProblem(this.cts, "in");
    if (problem) throw problem;
    return this.cts.level;
  }

  private queueCharacter(byte: number): void {
    if (this.txFifo.length >= this.depth) {
      const problem = `${this.name}'s transmit FIFO was written while full, which loses the byte`;
      throw new Violation("fifo-overflow", `${problem}. Check TXFF in UARTFR first`);
    }
    if (this.txFifo.push(byte) > this.txTrigger) this.flag(INT_TX, false);
    this.transmitter.wake();
  }

  private nextFrame(): SerialFrame | undefined {
    if (this.txFifo.length === 0 || !this.enabledFor(CR_TXE)) return undefined;
    const format = this.checkedFormat();
    if (!format || this.isHeldByCts()) return undefined;
    const problem = this.get(CR) & CR_LBE ? undefined : this.io.routingProblem(this.tx, "out");
    if (problem) throw problem;
    const byte = this.txFifo.shift() ?? 0;
    // Only falling through the trigger level raises it, so an idle UART stays silent.
    if (this.txFifo.length === this.txTrigger) this.flag(INT_TX, true);
    return serialFrame(byte, format);
  }

  private receive({ data, framingError, parityError, isBreak }: ReceivedCharacter): void {
    if (this.format) this.timeout.after((TIMEOUT_BITS * NS_PER_SECOND) / this.format.baudRate);
    if (this.rxFifo.length >= this.depth) {
      this.overruns++;
      this.overrunPending = true;
      this.set(RSR, this.get(RSR) | OE);
      return this.flag(OE << 7, true);
    }
    const errors = (framingError ? FE : 0) | (parityError ? PE : 0) | (isBreak ? BE : 0);
    this.rxFifo.push(data | ((errors | (this.overrunPending ? OE : 0)) << 8));
    this.overrunPending = false;
    this.updateRts();
    this.flag((errors << 7) | (this.rxFifo.length >= this.rxTrigger ? INT_RX : 0), true);
  }

  private takeCharacter(): number {
    const character = this.rxFifo.shift() ?? 0;
    this.set(RSR, (this.get(RSR) & OE) | ((character >> 8) & (FE | PE | BE)));
    this.updateRts();
    const { length } = this.rxFifo;
    this.flag((length < this.rxTrigger ? INT_RX : 0) | (length === 0 ? INT_RT : 0), false);
    return character;
  }
}
