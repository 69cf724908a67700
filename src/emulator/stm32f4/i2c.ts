import { CCR, CR1, CR2, DR, OAR1, SR1, SR2, TRISE } from "../../drivers/stm32f4/registers/i2c.ts";
import { Violation, type Rule } from "../machine.ts";
import { Process } from "../process.ts";
import type { Scheduler } from "../scheduler.ts";
import { I2cSignalling } from "../wires/i2c-signalling.ts";
import type { PinSignal } from "./gpio.ts";
import { I2cEngine } from "./i2c-engine.ts";
import { checkedTiming } from "./i2c-rules.ts";
import { Peripheral, READ_ONLY } from "./peripheral.ts";

const ERROR_FLAGS = SR1.AF | SR1.ARLO | SR1.BERR;
const EVENT_FLAGS = SR1.SB | SR1.ADDR | SR1.ADD10 | SR1.BTF;

/** The registers of an I2C block. It is a controller only, with no DMA. */
export class I2c extends Peripheral {
  private readonly wires: I2cSignalling;
  private readonly engine: I2cEngine;
  private readonly process: Process;
  /** The flags that software last saw in SR1, which its next access to DR or SR2 may clear. */
  private seen = 0;
  private isJustStarted = false;

  constructor(
    name: string,
    scheduler: Scheduler,
    private readonly busHz: () => number,
    private readonly scl: PinSignal,
    private readonly sda: PinSignal,
  ) {
    super(name, {
      [CR1.offset]: [0, CR1.SWRST | CR1.POS | CR1.ACK | CR1.STOP | CR1.START | CR1.PE],
      [CR2.offset]: [0, CR2.FREQ | CR2.ITBUFEN | CR2.ITEVTEN | CR2.ITERREN],
      [OAR1.offset]: [0, 0xc3ff],
      [DR.offset]: READ_ONLY,
      [SR1.offset]: READ_ONLY,
      [SR2.offset]: READ_ONLY,
      [CCR.offset]: [0, CCR.F_S | CCR.DUTY | CCR.CCR],
      [TRISE.offset]: [2, TRISE.TRISE],
    });
    this.wires = new I2cSignalling(sda, scl, { highNs: 0, lowNs: 0, holdNs: 0 });
    this.engine = new I2cEngine(this, this.wires);
    this.process = new Process(scheduler);
    scl.onChange(() => this.watchWires(false));
    sda.onChange(() => this.watchWires(scl.level));
  }

  get surplusBytes(): number {
    return this.engine.surplusBytes;
  }

  get hasEvent(): boolean {
    const perByte = this.has(CR2, CR2.ITBUFEN) ? SR1.TxE | SR1.RxNE : 0;
    return this.has(CR2, CR2.ITEVTEN) && this.has(SR1, EVENT_FLAGS | perByte);
  }

  get hasError(): boolean {
    return this.has(CR2, CR2.ITERREN) && this.has(SR1, ERROR_FLAGS);
  }

  /** Erratum: as a controller, the block may report a bus error where there was none. */
  raiseFalseBusError(): void {
    this.flag(SR1, SR1.BERR, true);
  }

  override reset(): void {
    this.stop();
    super.reset();
    this.engine.isLocked = this.isJustStarted = false;
    this.watchWires(false);
  }

  override read(offset: number): number {
    if (offset === DR.offset) return this.readData();
    if (offset === SR1.offset) this.seen = this.peek(SR1);
    if (offset === SR2.offset && this.seen & SR1.ADDR) {
      this.seen = 0;
      this.flag(SR1, SR1.ADDR, false);
      this.process.poke();
    }
    return super.read(offset);
  }

  override write(offset: number, value: number): void {
    if (offset === CR1.offset) {
      this.writeControl(value);
    } else if (this.has(CR1, CR1.SWRST)) {
      this.refuse("in-reset", "was written while SWRST holds it in reset");
    } else if (offset === DR.offset) {
      this.writeData(value & 0xff);
    } else if (offset === SR1.offset) {
      this.flag(SR1, ~value & ERROR_FLAGS, false);
    } else if (this.changesTiming(offset, value) && this.has(CR1, CR1.PE)) {
      this.refuse(
        "configured-while-enabled",
        "had its timing changed while enabled. Clear PE first",
      );
    } else {
      super.write(offset, value);
    }
    this.process.poke();
  }

  private changesTiming(offset: number, value: number): boolean {
    if (offset === CR2.offset) return ((value ^ this.peek(CR2)) & CR2.FREQ) !== 0;
    return offset !== OAR1.offset;
  }

  private refuse(rule: Rule, problem: string): never {
    throw new Violation(rule, `${this.name} ${problem}.`);
  }

  /** Any low level sets BUSY, and only a STOP clears it. */
  private watchWires(isCondition: boolean): void {
    const isStop = isCondition && this.sda.level;
    if (isStop && this.isJustStarted) this.engine.isLocked = true;
    this.isJustStarted = isCondition && !this.sda.level;
    if (isStop) this.flag(SR2, SR2.BUSY, false);
    else if (!this.sda.level || !this.scl.level) this.flag(SR2, SR2.BUSY, true);
    this.process.poke();
  }

  private stop(): void {
    this.process.cancel();
    this.wires.release();
    this.engine.outgoing = undefined;
    this.engine.incoming = [];
    this.set(SR1.offset, 0);
  }

  private writeControl(value: number): void {
    if (value & CR1.SWRST) {
      this.reset();
      return this.set(CR1.offset, CR1.SWRST);
    }
    if (this.engine.isEnding) {
      this.refuse(
        "bad-sequence",
        "had CR1 written while START or STOP is pending, which can request it twice",
      );
    }
    const wasEnabled = this.has(CR1, CR1.PE);
    super.write(CR1.offset, value);
    if (!this.has(CR1, CR1.PE)) {
      if (this.has(SR2, SR2.MSL))
        this.refuse("bad-sequence", "was disabled in the middle of a transfer");
      if (this.has(CR1, CR1.START)) this.refuse("bad-sequence", "was asked for a START without PE");
      return this.stop();
    }
    if (!wasEnabled) {
      this.wires.timing = checkedTiming(this, this.busHz());
      this.process.start(this.engine.run());
    }
    if (this.has(CR1, CR1.START)) this.checkPins();
    if (this.has(CR1, CR1.STOP) && !this.has(SR2, SR2.MSL)) {
      this.refuse(
        "bad-sequence",
        "was asked for a STOP without having the bus. It would follow the next START",
      );
    }
  }

  private checkPins(): void {
    for (const signal of [this.scl, this.sda]) {
      const pad = signal.requirePad();
      if (pad.isOpenDrain) continue;
      this.refuse(
        "bad-setting",
        `drives ${pad.name} push-pull, against any target that pulls it low. Set its OTYPER bit`,
      );
    }
  }

  private writeData(byte: number): void {
    const prompt = this.peek(SR1) & (SR1.SB | SR1.ADD10);
    if (prompt & ~this.seen)
      this.refuse("bad-sequence", "got an address before SR1 was read, so SB or ADD10 stays set");
    if (this.has(SR1, SR1.ADDR))
      this.refuse("bad-sequence", "got data while ADDR is set. Read SR1, then SR2");
    if (!prompt && !this.has(SR1, SR1.TxE))
      this.refuse("fifo-overflow", "had DR written while TxE is clear");
    this.engine.outgoing = byte;
    this.engine.incoming = [];
    this.flag(SR1, prompt | SR1.TxE | SR1.BTF | SR1.RxNE, false);
  }

  private readData(): number {
    const byte = this.engine.incoming.shift();
    if (!byte)
      this.refuse("bad-sequence", "had DR read while RxNE is clear, which gives an old byte");
    // After a repeated START, SB shows that the read has been ended.
    const isReading = this.has(SR2, SR2.MSL) && !this.has(SR1, SR1.SB);
    if (!byte.wasAcknowledged && isReading && !this.engine.isEnding) {
      this.refuse(
        "bad-sequence",
        "had its last byte read before STOP or START was requested, so it clocks in more",
      );
    }
    this.engine.showIncoming();
    this.process.poke();
    return byte.value;
  }
}
