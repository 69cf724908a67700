import { Block, READ_ONLY } from "../block.ts";
import { Violation } from "../machine.ts";
import { type Alarm, NS_PER_SECOND, type Scheduler } from "../scheduler.ts";
import { SpiShifter } from "../wires/spi-shifter.ts";
import type { Clocks } from "./clocks.ts";
import { DataRequest } from "./data-request.ts";
import type { IoBank } from "./io-bank.ts";
import { Signal } from "./signal.ts";

const CR0 = 0x00;
const CR1 = 0x04;
const DR = 0x08;
const SR = 0x0c;
const CPSR = 0x10;
const IMSC = 0x14;
const RIS = 0x18;
const MIS = 0x1c;
const ICR = 0x20;
const DMACR = 0x24;

const CR0_FRF = 3 << 4;
const CR0_SPO = 1 << 6;
const CR0_SPH = 1 << 7;
const CR1_LBM = 1 << 0;
const CR1_SSE = 1 << 1;
const CR1_MS = 1 << 2;

const SR_TFE = 1 << 0;
const SR_TNF = 1 << 1;
const SR_RNE = 1 << 2;
const SR_RFF = 1 << 3;
const SR_BSY = 1 << 4;

const INT_ROR = 1 << 0;
const INT_RT = 1 << 1;
const INT_RX = 1 << 2;
const INT_TX = 1 << 3;

const RXDMAE = 1 << 0;
const TXDMAE = 1 << 1;

const FIFO_DEPTH = 8;
const TIMEOUT_BITS = 32;
/** The clock rests this long while CSn pulses: after every word, unless SPH is set. */
const GAP_BITS = 1.5;

/** Arm's PL022 as a controller, in Motorola's format. */
export class Spi extends Block {
  readonly rx: Signal;
  readonly csn: Signal;
  readonly sck: Signal;
  readonly tx: Signal;
  readonly txRequest = new DataRequest(
    () => (this.get(DMACR) & TXDMAE) !== 0 && this.txFifo.length < FIFO_DEPTH,
  );
  readonly rxRequest = new DataRequest(
    () => (this.get(DMACR) & RXDMAE) !== 0 && this.rxFifo.length > 0,
  );
  private txFifo: number[] = [];
  private rxFifo: number[] = [];
  private busy = false;
  private readonly shifter: SpiShifter;
  private readonly gap: Alarm;
  private readonly timeout: Alarm;

  constructor(
    name: string,
    scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly io: IoBank,
    private readonly setInterrupt: (raised: boolean) => void,
  ) {
    super(name, {
      [CR0]: [0, 0xffff],
      [CR1]: [0, 0xf],
      [DR]: READ_ONLY,
      [SR]: [SR_TFE | SR_TNF, 0],
      [CPSR]: [0, 0xfe],
      [IMSC]: [0, 0xf],
      [RIS]: [INT_TX, 0],
      [MIS]: READ_ONLY,
      [ICR]: READ_ONLY,
      [DMACR]: [0, 3],
    });
    this.rx = new Signal(`${name} RX`);
    this.csn = new Signal(`${name} CSn`);
    this.sck = new Signal(`${name} SCK`);
    this.tx = new Signal(`${name} TX`);
    const sample = (): boolean =>
      this.get(CR1) & CR1_LBM ? this.tx.output === true : this.rx.pins.length > 0 && this.rx.level;
    const wires = { sck: this.sck, tx: this.tx, sample };
    this.shifter = new SpiShifter(scheduler, wires, (word) => this.wordEnded(word));
    this.gap = scheduler.alarm(() => this.gapEnded());
    this.timeout = scheduler.alarm(() => this.flag(INT_RT, this.rxFifo.length > 0));
    this.reset();
  }

  override reset(): void {
    super.reset();
    this.txFifo = [];
    this.rxFifo = [];
    this.stop();
    this.sck.drive(false);
    this.tx.drive(false);
    this.fifosChanged();
  }

  override read(offset: number): number {
    if (offset === DR) return this.takeWord();
    if (offset === MIS) return this.get(RIS) & this.get(IMSC);
    if (offset !== SR) return super.read(offset);
    const { txFifo, rxFifo } = this;
    return (
      (txFifo.length === 0 ? SR_TFE : 0) |
      (txFifo.length < FIFO_DEPTH ? SR_TNF : 0) |
      (rxFifo.length > 0 ? SR_RNE : 0) |
      (rxFifo.length === FIFO_DEPTH ? SR_RFF : 0) |
      (this.busy || txFifo.length > 0 ? SR_BSY : 0)
    );
  }

  override write(offset: number, value: number, written: number): void {
    const isEnabled = (this.get(CR1) & CR1_SSE) !== 0;
    const before = this.get(offset);
    super.write(offset, value, written);
    if ((offset === CR0 || offset === CPSR) && isEnabled && this.get(offset) !== before) {
      throw new Violation(
        "configured-while-enabled",
        `${this.name}'s rate or format was changed while it was enabled, which corrupts a word. ` +
          "Await BSY and clear SSE in SSPCR1 first",
      );
    }
    if (offset === DR) this.queueWord(value & 0xffff);
    if (offset === ICR) this.flag(written & (INT_ROR | INT_RT), false);
    if (offset === CR1 && !(value & CR1_SSE)) this.stop();
    if (!this.busy && this.get(CR1) & CR1_SSE) {
      this.sck.drive((this.get(CR0) & CR0_SPO) !== 0);
      this.sendNext();
    }
    this.fifosChanged();
  }

  private get bitNs(): number {
    const cycles = this.get(CPSR) * (1 + (this.get(CR0) >> 8));
    return (cycles * NS_PER_SECOND) / this.clocks.periHz;
  }

  private stop(): void {
    this.busy = false;
    this.shifter.cancel();
    this.gap.cancel();
    this.csn.drive(true);
  }

  private queueWord(word: number): void {
    if (this.txFifo.length === FIFO_DEPTH) {
      const problem = `${this.name}'s transmit FIFO was written while full, which loses the word`;
      throw new Violation("fifo-overflow", `${problem}. Check TNF in SSPSR first`);
    }
    this.txFifo.push(word);
  }

  private takeWord(): number {
    const word = this.rxFifo.shift() ?? 0;
    if (this.rxFifo.length === 0) this.flag(INT_RT, false);
    this.fifosChanged();
    return word;
  }

  private sendNext(): void {
    const word = this.txFifo.shift();
    this.busy = word !== undefined;
    if (word === undefined) return;
    this.checkSetUp();
    const control = this.get(CR0);
    const mode = (control & CR0_SPO ? 2 : 0) | (control & CR0_SPH ? 1 : 0);
    this.csn.drive(false);
    this.shifter.send(word, (control & 0xf) + 1, mode, this.bitNs);
  }

  private wordEnded(word: number): void {
    if (this.rxFifo.length < FIFO_DEPTH) this.rxFifo.push(word);
    else this.flag(INT_ROR, true);
    this.timeout.after(TIMEOUT_BITS * this.bitNs);
    if (this.get(CR0) & CR0_SPH && this.txFifo.length > 0) this.sendNext();
    else this.gap.after(this.bitNs / 2);
    this.fifosChanged();
  }

  private gapEnded(): void {
    if (this.csn.output === false) {
      this.csn.drive(true);
      return this.gap.after((GAP_BITS - 0.5) * this.bitNs);
    }
    this.sendNext();
    this.fifosChanged();
  }

  private checkSetUp(): void {
    if (this.get(CR1) & CR1_MS || this.get(CR0) & CR0_FRF) {
      const problem = `${this.name} is emulated only as a controller, in Motorola's format`;
      throw new Violation("not-emulated", problem);
    }
    if (this.get(CPSR) === 0) {
      const problem = `${this.name} is in use with no clock rate`;
      throw new Violation("bad-setting", `${problem}. SSPCPSR must be even, from 2 to 254`);
    }
    if ((this.get(CR0) & 0xf) < 3) {
      const problem = `${this.name} is in use with a reserved word size`;
      throw new Violation("bad-setting", `${problem}. Set DSS in SSPCR0 to the bits less one`);
    }
    if (this.get(CR1) & CR1_LBM) return;
    const { io, sck, tx, rx } = this;
    const problem =
      io.routingProblem(sck, "out") ??
      (tx.pins.length > 0 ? io.routingProblem(tx, "out") : undefined) ??
      (rx.pins.length > 0 ? io.routingProblem(rx, "in") : undefined);
    if (problem) throw problem;
  }

  private fifosChanged(): void {
    const levels =
      (this.txFifo.length <= FIFO_DEPTH / 2 ? INT_TX : 0) |
      (this.rxFifo.length >= FIFO_DEPTH / 2 ? INT_RX : 0);
    this.set(RIS, this.get(RIS) & ~(INT_TX | INT_RX));
    this.flag(levels, true);
    this.txRequest.update();
    this.rxRequest.update();
  }

  private flag(interrupts: number, raised: boolean): void {
    this.set(RIS, raised ? this.get(RIS) | interrupts : this.get(RIS) & ~interrupts);
    this.setInterrupt((this.get(RIS) & this.get(IMSC)) !== 0);
  }
}
