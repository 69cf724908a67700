// What an I2C block does on the wires as a controller, and the flags by which it waits for software.

import { CR1, SR1, SR2 } from "../../drivers/stm32f4/registers/i2c.ts";
import { Violation } from "../machine.ts";
import type { Steps } from "../process.ts";
import { ArbitrationLost, type I2cSignalling } from "../wires/i2c-signalling.ts";
import { checkRepeatedStart } from "./i2c-rules.ts";
import type { Peripheral } from "./peripheral.ts";

const TEN_BIT_WRITE_HEADER = 0xf0;
const TEN_BIT_HEADER_MASK = 0xf9;

export interface ReceivedByte {
  readonly value: number;
  readonly wasAcknowledged: boolean;
}

export class I2cEngine {
  /** What software wrote to DR and has not left yet. */
  outgoing: number | undefined;
  /** DR, then the shift register. */
  incoming: ReceivedByte[] = [];
  /** Bytes clocked in after a NACK, because the STOP or START was requested too late. */
  surplusBytes = 0;
  /** Erratum: after a STOP that directly follows a START, the block sends no START until SWRST. */
  isLocked = false;

  constructor(
    private readonly block: Peripheral,
    private readonly wires: I2cSignalling,
  ) {}

  get isEnding(): boolean {
    return this.block.has(CR1, CR1.START | CR1.STOP);
  }

  *run(): Steps {
    const { block, wires } = this;
    const mayStart = (): boolean =>
      block.has(CR1, CR1.START) && !block.has(SR2, SR2.BUSY) && !this.isLocked;
    for (;;) {
      yield { until: mayStart };
      yield { ns: wires.timing.lowNs };
      if (!mayStart()) continue;
      try {
        yield* this.transaction();
      } catch (error) {
        if (!(error instanceof ArbitrationLost)) throw error;
        block.flag(SR1, SR1.ARLO, true);
      }
      this.outgoing = undefined;
      block.flag(CR1, CR1.STOP | CR1.START, false);
      block.flag(SR2, SR2.MSL, false);
      this.endTransmission();
    }
  }

  private *transaction(): Steps {
    const { block, wires } = this;
    yield* wires.start();
    block.flag(SR2, SR2.MSL, true);
    for (;;) {
      this.outgoing = undefined;
      this.endTransmission();
      block.flag(CR1, CR1.START, false);
      yield* this.message();
      yield { until: () => this.isEnding };
      if (block.has(CR1, CR1.STOP)) return yield* wires.stop();
      checkRepeatedStart(block, wires.timing);
      yield* wires.restart();
    }
  }

  private endTransmission(): void {
    if (this.block.has(SR2, SR2.TRA)) this.block.flag(SR1, SR1.TxE | SR1.BTF, false);
    this.block.flag(SR2, SR2.TRA, false);
  }

  private *message(): Steps {
    const { block } = this;
    const first = yield* this.addressByte(SR1.SB);
    if (first === undefined) return;
    const isTenBit = (first & TEN_BIT_HEADER_MASK) === TEN_BIT_WRITE_HEADER;
    if (isTenBit && (yield* this.addressByte(SR1.ADD10)) === undefined) return;

    const isRead = (first & 1) === 1;
    const earlierAck = block.has(CR1, CR1.ACK);
    block.flag(SR1, SR1.ADDR, true);
    block.flag(SR2, SR2.TRA, !isRead);
    yield { until: () => !block.has(SR1, SR1.ADDR) };
    yield* isRead ? this.receive(earlierAck) : this.transmit();
  }

  /** Raises `flag`, and sends what software answers with. Gives that byte if it is acknowledged. */
  private *addressByte(flag: number): Steps<number | undefined> {
    this.block.flag(SR1, flag, true);
    yield { until: () => this.outgoing !== undefined || this.isEnding };
    this.block.flag(SR1, flag, false);
    const byte = this.outgoing;
    return byte !== undefined && (yield* this.sendByte(byte)) ? byte : undefined;
  }

  private *sendByte(byte: number): Steps<boolean> {
    this.outgoing = undefined;
    const isAcknowledged = yield* this.wires.writeByte(byte);
    if (!isAcknowledged) this.block.flag(SR1, SR1.AF, true);
    return isAcknowledged;
  }

  private *transmit(): Steps {
    const { block } = this;
    block.flag(SR1, SR1.TxE, true);
    for (;;) {
      yield { until: () => this.outgoing !== undefined || this.isEnding };
      if (this.outgoing === undefined) return;
      if (this.isEnding) {
        throw new Violation(
          "bad-sequence",
          `${block.name} was asked for a STOP or START with a byte still in DR, which is lost. Await BTF first.`,
        );
      }
      block.flag(SR1, SR1.TxE, true);
      if (!(yield* this.sendByte(this.outgoing))) return;
      block.flag(SR1, SR1.BTF, this.outgoing === undefined);
    }
  }

  /** With POS, each byte gets the ACK bit as it stood one byte earlier. */
  private *receive(earlierAck: boolean): Steps {
    const { block, wires } = this;
    let wasAcknowledged = true;
    do {
      if (!wasAcknowledged) this.surplusBytes++;
      const value = yield* wires.readByte();
      wasAcknowledged = block.has(CR1, CR1.POS) ? earlierAck : block.has(CR1, CR1.ACK);
      earlierAck = block.has(CR1, CR1.ACK);
      yield* wires.acknowledge(wasAcknowledged);
      this.incoming.push({ value, wasAcknowledged });
      this.showIncoming();
      yield { until: () => this.incoming.length < 2 || this.isEnding };
    } while (!this.isEnding);
    if (!wasAcknowledged) return;
    throw new Violation(
      "bad-sequence",
      `${block.name} acknowledged the last byte of a read, so the target goes on driving SDA and ` +
        "can block the STOP. Clear ACK earlier, and set POS only for a read of two bytes.",
    );
  }

  showIncoming(): void {
    this.block.flag(SR1, SR1.RxNE, this.incoming.length > 0);
    this.block.flag(SR1, SR1.BTF, this.incoming.length > 1);
  }
}
