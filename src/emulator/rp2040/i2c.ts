import { Violation } from "../machine.ts";
import { Process, type Steps } from "../process.ts";
import { NS_PER_SECOND, NS_PER_US, type Scheduler } from "../scheduler.ts";
import { ArbitrationLost, I2cSignalling, type I2cTiming } from "../wires/i2c-signalling.ts";
import { Block } from "../block.ts";
import type { Clocks } from "./clocks.ts";
import * as IC from "./i2c-registers.ts";
import { AbortSource, Con, Enable, FIFO_DEPTH, Interrupt } from "./i2c-registers.ts";
import { type CommandSource, transfer } from "./i2c-sequencer.ts";
import type { IoBank } from "./io-bank.ts";
import { Signal } from "./signal.ts";

/** Enabling the controller forgets a START, unless someone has clocked the bus this recently. */
const BUS_QUIET_NS = 50 * NS_PER_US;
const SPEED_STANDARD = 1;
const TX_FLUSH_CNT_SHIFT = 23;

/** Synopsys's DesignWare I2C block, as a controller. */
export class I2c extends Block implements CommandSource {
  readonly sda: Signal;
  readonly scl: Signal;
  private txFifo: number[] = [];
  private rxFifo: number[] = [];
  /** From this controller's START to its STOP. */
  private active = false;
  private executing = false;
  private staysFlushed = false;
  /** From anyone's START to the next STOP. */
  private busBusy = false;
  private lastClockNs = -Infinity;
  private readonly process: Process;
  private readonly wires: I2cSignalling;

  constructor(
    name: string,
    private readonly scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly io: IoBank,
    private readonly setInterrupt: (raised: boolean) => void,
  ) {
    super(name, IC.LAYOUT);
    this.sda = new Signal(`${name} SDA`);
    this.scl = new Signal(`${name} SCL`);
    this.process = new Process(scheduler);
    this.wires = new I2cSignalling(this.sda, this.scl, this.timing());
    this.scl.onChange(() => {
      this.lastClockNs = scheduler.nowNs;
      this.process.poke();
    });
    this.sda.onChange((high) => {
      if (!this.scl.level) return;
      this.busBusy = !high;
      const seen = high ? Interrupt.StopDetected : Interrupt.StartDetected | Interrupt.Activity;
      this.raise(this.enabled || this.active ? seen : 0);
    });
  }

  get control(): number {
    return this.get(IC.CON);
  }

  get target(): number {
    return this.get(IC.TAR);
  }

  get abortRequested(): boolean {
    return (this.get(IC.ENABLE) & Enable.Abort) !== 0;
  }

  get canReceive(): boolean {
    return this.rxFifo.length < FIFO_DEPTH || !(this.control & Con.HoldWhenRxFull);
  }

  peek(): number | undefined {
    return this.get(IC.ENABLE) & Enable.BlockCommands ? undefined : this.txFifo[0];
  }

  take(): void {
    this.txFifo.shift();
    this.executing = true;
    this.update();
  }

  complete(): void {
    this.executing = false;
    this.update();
  }

  receive(byte: number, isFirst: boolean): void {
    if (this.rxFifo.length === FIFO_DEPTH) return this.raise(Interrupt.RxOver);
    if (this.enabled) this.rxFifo.push(byte | (isFirst ? IC.FIRST_DATA_BYTE : 0));
  }

  abort(source: AbortSource): void {
    const flushed = this.txFifo.length << TX_FLUSH_CNT_SHIFT;
    this.set(IC.TX_ABRT_SOURCE, this.get(IC.TX_ABRT_SOURCE) | source | flushed);
    this.flush();
    this.executing = false;
    this.staysFlushed = true;
    this.raise(Interrupt.TxAbort);
  }

  override reset(): void {
    super.reset();
    this.process.cancel();
    this.flush();
    this.active = this.executing = this.staysFlushed = false;
    this.wires.release();
    this.busBusy = false;
    this.update();
  }

  override read(offset: number): number {
    switch (offset) {
      case IC.DATA_CMD: {
        const data = this.rxFifo.shift();
        this.raise(data === undefined ? Interrupt.RxUnder : 0);
        return data ?? 0;
      }
      case IC.RAW_INTR_STAT:
        return this.rawInterrupts();
      case IC.INTR_STAT:
        return this.rawInterrupts() & this.get(IC.INTR_MASK);
      case IC.STATUS:
        return this.status();
      case IC.TXFLR:
        return this.txFifo.length;
      case IC.RXFLR:
        return this.rxFifo.length;
      case IC.ENABLE_STATUS:
        return Number(this.enabled || this.active);
      default:
        // The register text promises this of IC_CLR_TX_ABRT alone, and not of IC_CLR_INTR.
        if (offset === IC.CLR_TX_ABRT) this.staysFlushed = false;
        this.clear(IC.CLEARS[offset] ?? 0);
        return super.read(offset);
    }
  }

  override write(offset: number, value: number, written: number): void {
    const setting = IC.SETTINGS[offset];
    if (setting && this.enabled) {
      throw new Violation(
        "configured-while-enabled",
        `${this.name}'s ${setting} was written while the controller is enabled, and the chip ` +
          "ignores that. Clear IC_ENABLE first",
      );
    }
    if (offset === IC.ENABLE) this.writeEnable(value);
    else if (offset === IC.DATA_CMD) this.queue(value & 0x7ff);
    else super.write(offset, Math.max(value >>> 0, IC.MINIMUM[offset] ?? 0), written);
    if (!this.process.running && this.hasWork()) this.process.start(this.run());
    this.update();
  }

  private get enabled(): boolean {
    return (this.get(IC.ENABLE) & Enable.On) !== 0;
  }

  private hasWork(): boolean {
    return this.abortRequested || this.peek() !== undefined;
  }

  private writeEnable(value: number): void {
    // ABORT can be set only while enabled, and only the controller clears it.
    const abort = (this.get(IC.ENABLE) | (this.enabled ? value : 0)) & Enable.Abort;
    if (!this.enabled && this.scheduler.nowNs - this.lastClockNs > BUS_QUIET_NS) {
      this.busBusy = false;
    }
    this.set(IC.ENABLE, (value & (Enable.On | Enable.BlockCommands)) | abort);
    if (!this.enabled) this.flush();
  }

  private queue(command: number): void {
    if (!this.enabled) {
      const problem = `${this.name} was given a command while disabled, and the chip drops it`;
      throw new Violation("bad-setting", `${problem}. Set IC_ENABLE first`);
    }
    // After an abort the FIFOs stay flushed until IC_CLR_TX_ABRT is read.
    if (this.staysFlushed) return;
    if (!(this.control & Con.MasterMode)) return this.abort(AbortSource.MasterDisabled);
    this.checkSetup();
    if (this.txFifo.length === FIFO_DEPTH) this.raise(Interrupt.TxOver);
    else this.txFifo.push(command);
  }

  private checkSetup(): void {
    const { io, name } = this;
    const problem = io.routingProblem(this.sda, "both") ?? io.routingProblem(this.scl, "both");
    if (problem) throw problem;
    if (this.target & IC.TAR_SPECIAL) {
      throw new Violation("not-emulated", `${name}'s general call and START byte are not emulated`);
    }
    const { hold, low } = this.counts();
    if (hold > low - 2) {
      const limit = `at most LCNT - 2, which is ${low - 2}`;
      throw new Violation("bad-setting", `${name}'s IC_SDA_HOLD is ${hold}, but must be ${limit}`);
    }
  }

  private *run(): Steps {
    const canStart = (): boolean => !this.busBusy && this.scl.level;
    while (this.hasWork()) {
      const command = this.peek();
      if (this.abortRequested) {
        this.set(IC.ENABLE, this.get(IC.ENABLE) & ~Enable.Abort);
        this.abort(AbortSource.User);
      } else if (command !== undefined && canStart()) {
        yield* this.runTransfer(command);
        if (!this.abortRequested) yield* this.busFreeTime();
      } else {
        yield { until: () => canStart() || this.abortRequested || !this.hasWork() };
        if (canStart()) yield* this.busFreeTime();
      }
    }
  }

  private *busFreeTime(): Steps {
    yield { ns: this.timing().lowNs };
  }

  private *runTransfer(command: number): Steps {
    this.wires.timing = this.timing();
    this.active = true;
    this.take();
    try {
      yield* transfer(this.wires, this, command);
    } catch (error) {
      if (!(error instanceof ArbitrationLost)) throw error;
      this.abort(AbortSource.ArbitrationLost);
    }
    this.active = false;
    this.update();
  }

  private counts(): { high: number; low: number; hold: number } {
    const standard = ((this.control >> 1) & 3) === SPEED_STANDARD;
    return {
      high: this.get(standard ? IC.SS_SCL_HCNT : IC.FS_SCL_HCNT),
      low: this.get(standard ? IC.SS_SCL_LCNT : IC.FS_SCL_LCNT),
      hold: this.get(IC.SDA_HOLD) & 0xffff,
    };
  }

  private timing(): I2cTiming {
    const { high, low, hold } = this.counts();
    const cycleNs = NS_PER_SECOND / this.clocks.sysHz;
    return {
      highNs: (high + this.get(IC.FS_SPKLEN) + 7) * cycleNs,
      lowNs: (low + 1) * cycleNs,
      holdNs: Math.max(hold, 1) * cycleNs,
    };
  }

  private flush(): void {
    this.txFifo = [];
    this.rxFifo = [];
  }

  private status(): number {
    const [tx, rx] = [this.txFifo.length, this.rxFifo.length];
    // ACTIVITY, TFNF, TFE, RFNE, RFF and MST_ACTIVITY.
    const bits = [this.active, tx < FIFO_DEPTH, tx === 0, rx > 0, rx === FIFO_DEPTH, this.active];
    return bits.reduce((status, bit, index) => status | (Number(bit) << index), 0);
  }

  private rawInterrupts(): number {
    const threshold = (register: number): number => Math.min(this.get(register), FIFO_DEPTH - 1);
    const stillSending = this.executing && this.control & Con.TxEmptyControl;
    const txEmpty = this.txFifo.length <= threshold(IC.TX_TL) && !stillSending;
    return (
      this.get(IC.RAW_INTR_STAT) |
      (txEmpty && (this.enabled || this.active) ? Interrupt.TxEmpty : 0) |
      (this.rxFifo.length > threshold(IC.RX_TL) ? Interrupt.RxFull : 0) |
      (this.active ? Interrupt.Activity : 0)
    );
  }

  private raise(interrupts: number): void {
    this.set(IC.RAW_INTR_STAT, this.get(IC.RAW_INTR_STAT) | interrupts);
    this.update();
  }

  private clear(interrupts: number): void {
    if (interrupts & Interrupt.TxAbort) this.set(IC.TX_ABRT_SOURCE, 0);
    this.set(IC.RAW_INTR_STAT, this.get(IC.RAW_INTR_STAT) & ~interrupts);
    this.update();
  }

  private update(): void {
    this.setInterrupt((this.rawInterrupts() & this.get(IC.INTR_MASK)) !== 0);
    this.process.poke();
  }
}
