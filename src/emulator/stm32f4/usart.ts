import {
  BRR,
  CR1,
  CR2,
  CR3,
  DR,
  SR,
  TWO_STOP_BITS,
} from "../../drivers/stm32f4/registers/usart.ts";
import { getField } from "../../io/register.ts";
import { Violation } from "../machine.ts";
import type { Scheduler } from "../scheduler.ts";
import {
  serialFrame,
  SerialReceiver,
  SerialTransmitter,
  type ReceivedCharacter,
  type SerialFormat,
  type SerialFrame,
} from "../wires/serial.ts";
import type { PinSignal } from "./gpio.ts";
import { Peripheral, READ_ONLY } from "./peripheral.ts";

export type UsartSignals = Readonly<Record<"tx" | "rx" | "cts" | "rts", PinSignal>>;

const RECEIVE_ERRORS = SR.ORE | SR.NF | SR.FE | SR.PE;
const LIVE_CONTROL_BITS = CR1.TXEIE | CR1.TCIE | CR1.RXNEIE | CR1.RE;
const EMULATED_CONTROL_BITS = LIVE_CONTROL_BITS | CR1.UE | CR1.M | CR1.PCE | CR1.PS | CR1.TE;

/** One holding register and one shift register each way, with 16-fold oversampling. */
export class Usart extends Peripheral {
  private toSend = 0;
  private received = 0;
  /** The flags that software last saw in SR. Its next access to DR clears some of them. */
  private seen = 0;
  private readonly transmitter: SerialTransmitter;
  private readonly receiver: SerialReceiver;

  constructor(
    name: string,
    scheduler: Scheduler,
    private readonly clockHz: () => number,
    private readonly signals: UsartSignals,
  ) {
    super(name, {
      [SR.offset]: [SR.TXE | SR.TC, 0],
      [DR.offset]: READ_ONLY,
      [BRR.offset]: [0, 0xffff],
      [CR1.offset]: [0, 0xbfff],
      [CR2.offset]: [0, CR2.STOP],
      [CR3.offset]: [0, CR3.CTSE | CR3.RTSE],
    });
    this.transmitter = new SerialTransmitter(
      scheduler,
      (level) => signals.tx.drive(level),
      () => this.nextFrame(),
    );
    this.receiver = new SerialReceiver(
      scheduler,
      () => (this.has(CR1, CR1.RE) ? this.format() : undefined),
      (character) => this.accept(character),
    );
    this.receiver.listenTo(signals.rx);
    signals.cts.onChange(() => this.transmitter.wake());
  }

  get isInterrupting(): boolean {
    return (
      (this.has(CR1, CR1.RXNEIE) && this.has(SR, SR.RXNE | SR.ORE)) ||
      (this.has(CR1, CR1.TXEIE) && this.has(SR, SR.TXE)) ||
      (this.has(CR1, CR1.TCIE) && this.has(SR, SR.TC))
    );
  }

  /** Whether a sender that heeds RTS would send now, and be heard. */
  get isListening(): boolean {
    const { rx, rts } = this.signals;
    return this.has(CR1, CR1.UE) && this.has(CR1, CR1.RE) && rx.pad !== undefined && !rts.output;
  }

  /** The settings on the wire, while the port is enabled. */
  format(): SerialFormat | undefined {
    if (!this.has(CR1, CR1.UE)) return undefined;
    const hasParity = this.has(CR1, CR1.PCE);
    return {
      baudRate: this.clockHz() / this.peek(BRR),
      dataBits: (this.has(CR1, CR1.M) ? 9 : 8) - Number(hasParity),
      parity: !hasParity ? "none" : this.has(CR1, CR1.PS) ? "odd" : "even",
      stopBits: getField(this.peek(CR2), CR2.STOP) === TWO_STOP_BITS ? 2 : 1,
    };
  }

  override reset(): void {
    super.reset();
    this.transmitter.reset();
    this.receiver.reset();
    this.driveIdleLevels();
  }

  override read(offset: number): number {
    if (offset === SR.offset) this.seen = this.peek(SR);
    if (offset !== DR.offset) return super.read(offset);
    this.flag(SR, SR.RXNE | (this.seen & RECEIVE_ERRORS), false);
    this.seen = 0;
    this.driveIdleLevels();
    return this.received;
  }

  override write(offset: number, value: number): void {
    if (offset === DR.offset) return this.send(value);
    if (offset === SR.offset) return this.flag(SR, ~value & (SR.TC | SR.RXNE), false);
    const previous = this.get(offset);
    super.write(offset, value);
    const liveBits = offset === CR1.offset ? LIVE_CONTROL_BITS : offset === CR3.offset ? ~0 : 0;
    if ((previous ^ this.get(offset)) & ~liveBits) this.checkSettings();
    this.driveIdleLevels();
    this.transmitter.wake();
  }

  private checkSettings(): void {
    if (this.transmitter.busy) {
      throw new Violation(
        "configured-while-enabled",
        `${this.name} was disabled or reconfigured while a byte was leaving, which garbles it. Await TC first.`,
      );
    }
    if (this.has(CR1, ~EMULATED_CONTROL_BITS)) {
      throw new Violation(
        "not-emulated",
        `${this.name}'s CR1 asks for a mode that is not emulated.`,
      );
    }
    if (this.has(CR1, CR1.UE) && this.peek(BRR) < 16) {
      throw new Violation(
        "bad-setting",
        `${this.name} is enabled with BRR at ${this.peek(BRR)}, and has no baud rate below 16.`,
      );
    }
    if (!this.has(CR1, CR1.UE)) this.flag(SR, SR.TXE | SR.TC, true);
  }

  private get canSend(): boolean {
    return this.has(CR1, CR1.UE) && this.has(CR1, CR1.TE);
  }

  private driveIdleLevels(): void {
    if (!this.transmitter.busy) this.signals.tx.drive(this.canSend ? true : undefined);
    this.signals.rts.drive(this.has(CR3, CR3.RTSE) && this.has(SR, SR.RXNE));
  }

  private send(value: number): void {
    if (!this.canSend) {
      throw new Violation("bad-setting", `${this.name}'s DR was written without UE and TE set.`);
    }
    if (!this.has(SR, SR.TXE)) {
      throw new Violation(
        "fifo-overflow",
        `${this.name}'s DR was written while TXE is clear, which overwrites the byte that waits there.`,
      );
    }
    this.signals.tx.requirePad();
    this.toSend = value;
    this.flag(SR, SR.TXE | (this.seen & (SR.TC | SR.PE)), false);
    this.seen = 0;
    this.transmitter.wake();
  }

  private nextFrame(): SerialFrame | undefined {
    const format = this.format();
    if (this.has(SR, SR.TXE)) {
      this.flag(SR, SR.TC, true);
      return undefined;
    }
    if (!format || (this.has(CR3, CR3.CTSE) && this.signals.cts.level)) return undefined;
    this.flag(SR, SR.TXE, true);
    return serialFrame(this.toSend, format);
  }

  private accept({ data, framingError, parityError }: ReceivedCharacter): void {
    if (this.has(SR, SR.RXNE)) return this.flag(SR, SR.ORE, true);
    this.received = data;
    this.flag(SR, SR.RXNE | (framingError ? SR.FE : 0) | (parityError ? SR.PE : 0), true);
    this.driveIdleLevels();
  }
}
