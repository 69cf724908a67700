import { CR1, CR2, DR, SR } from "../../drivers/stm32f4/registers/spi.ts";
import { getField } from "../../io/register.ts";
import { Violation } from "../machine.ts";
import { NS_PER_SECOND, type Scheduler } from "../scheduler.ts";
import { SpiShifter } from "../wires/spi-shifter.ts";
import type { PinSignal } from "./gpio.ts";
import { Peripheral, READ_ONLY } from "./peripheral.ts";

export interface SpiSignals {
  readonly sck: PinSignal;
  readonly tx: PinSignal;
  readonly rx: PinSignal;
}

const FORMAT = CR1.DFF | CR1.BR | CR1.CPOL | CR1.CPHA;
const SOFTWARE_CONTROLLER = CR1.MSTR | CR1.SSM | CR1.SSI;
const EMULATED = FORMAT | SOFTWARE_CONTROLLER | CR1.SPE;

/** A controller with one word of buffer each way. */
export class Spi extends Peripheral {
  private waiting = 0;
  private readonly shifter: SpiShifter;

  constructor(
    name: string,
    scheduler: Scheduler,
    private readonly clockHz: () => number,
    private readonly signals: SpiSignals,
  ) {
    super(name, {
      [CR1.offset]: [0, EMULATED],
      [CR2.offset]: [0, CR2.TXEIE | CR2.RXNEIE],
      [SR.offset]: [SR.TXE, 0],
      [DR.offset]: READ_ONLY,
    });
    const wires = { ...signals, sample: () => signals.rx.pad !== undefined && signals.rx.level };
    this.shifter = new SpiShifter(scheduler, wires, (word) => this.wordEnded(word));
  }

  get isInterrupting(): boolean {
    return (
      (this.has(CR2, CR2.RXNEIE) && this.has(SR, SR.RXNE)) ||
      (this.has(CR2, CR2.TXEIE) && this.has(SR, SR.TXE))
    );
  }

  override reset(): void {
    super.reset();
    this.stop();
  }

  override read(offset: number): number {
    const value = super.read(offset);
    if (offset === DR.offset) this.flag(SR, SR.RXNE, false);
    // Reading DR and then SR clears an overrun.
    if (offset === SR.offset && !this.has(SR, SR.RXNE)) this.flag(SR, SR.OVR, false);
    return value;
  }

  override write(offset: number, value: number): void {
    if (offset === CR1.offset) this.checkControl(value);
    super.write(offset, value);
    if (offset === DR.offset) this.queueWord(value);
    if (!this.has(CR1, CR1.SPE)) return this.stop();
    if (this.has(SR, SR.BSY)) return;
    this.signals.sck.drive(this.has(CR1, CR1.CPOL));
    this.sendNext();
  }

  private checkControl(value: number): void {
    if (value & ~EMULATED || (value & CR1.SPE && !(value & CR1.MSTR))) {
      const problem = `${this.name} is emulated only as a full-duplex controller, high bit first.`;
      throw new Violation("not-emulated", problem);
    }
    if (value & CR1.SPE && ~value & SOFTWARE_CONTROLLER) {
      const problem = `${this.name} takes its unused NSS for another controller, and turns off.`;
      throw new Violation("bad-setting", `${problem} Set SSM and SSI.`);
    }
    if (this.has(CR1, CR1.SPE) && (value ^ this.peek(CR1)) & FORMAT) {
      const problem = `${this.name}'s rate or format was changed while it was enabled.`;
      throw new Violation("configured-while-enabled", `${problem} Await BSY and clear SPE first.`);
    }
  }

  private stop(): void {
    this.shifter.cancel();
    this.flag(SR, SR.BSY, false);
    this.signals.sck.drive(undefined);
    this.signals.tx.drive(undefined);
  }

  private queueWord(word: number): void {
    if (!this.has(SR, SR.TXE)) {
      const problem = `${this.name}'s DR was written while it held a word, which loses that word.`;
      throw new Violation("fifo-overflow", `${problem} Await TXE first.`);
    }
    this.waiting = word;
    this.flag(SR, SR.TXE, false);
  }

  private sendNext(): void {
    this.flag(SR, SR.BSY, !this.has(SR, SR.TXE));
    if (this.has(SR, SR.TXE)) return;
    this.signals.sck.requirePad();
    this.flag(SR, SR.TXE, true);
    const control = this.peek(CR1);
    const bitNs = ((2 << getField(control, CR1.BR)) * NS_PER_SECOND) / this.clockHz();
    const mode = control & (CR1.CPOL | CR1.CPHA);
    this.shifter.send(this.waiting, control & CR1.DFF ? 16 : 8, mode, bitNs);
  }

  private wordEnded(word: number): void {
    if (this.has(SR, SR.RXNE)) this.flag(SR, SR.OVR, true);
    else this.set(DR.offset, word);
    this.flag(SR, SR.RXNE, true);
    this.sendNext();
  }
}
