import { Process, type Steps } from "../emulator/process.ts";
import type { Scheduler } from "../emulator/scheduler.ts";
import { ArbitrationLost, type I2cSignalling } from "../emulator/wires/i2c-signalling.ts";
import { nap } from "../io/deadline.ts";
import { I2cFailure } from "../io/i2c/initiator.ts";
import {
  SEGMENT_CONTINUATION,
  SEGMENT_FIRST,
  SEGMENT_LAST,
  SEGMENT_READ,
  SEGMENT_TEN_BIT,
  UNDER_WAY,
  type I2cSteps,
} from "../io/i2c/steps.ts";
import { requestInterrupt } from "../io/interrupts.ts";

const TEN_BIT_PREFIX = 0xf0;
const NAP_US = 1000;

/** A controller that works two simulated wires, a segment at a time. */
export class MockI2cSteps implements I2cSteps {
  readonly process: Process;
  /** Stands for the controller's interrupt. */
  onEnd: () => void = () => {};
  private address = 0;
  private flags = 0;
  private outcome: number | undefined;
  private isListening = false;

  constructor(
    private readonly scheduler: Scheduler,
    readonly wires: I2cSignalling,
  ) {
    this.process = new Process(scheduler);
  }

  beginSegment(address: number, flags: number): I2cFailure {
    [this.address, this.flags, this.outcome] = [address, flags, undefined];
    return I2cFailure.None;
  }

  moveSegment(bytes: Uint8Array, start: number, end: number): number {
    if (this.outcome === undefined) {
      this.outcome = UNDER_WAY;
      this.process.start(this.segment(bytes.subarray(start, end)));
    } else if (this.outcome === UNDER_WAY && !this.isListening) {
      nap(NAP_US);
    }
    return this.outcome;
  }

  armInterrupt(isOn: boolean): void {
    this.isListening = isOn;
  }

  endTransaction(failure: I2cFailure): I2cFailure {
    return failure;
  }

  private *segment(bytes: Uint8Array): Steps {
    try {
      const failure = yield* this.message(bytes);
      if (failure !== I2cFailure.None || this.flags & SEGMENT_LAST) yield* this.wires.stop();
      this.outcome = failure;
    } catch (error) {
      if (!(error instanceof ArbitrationLost)) throw error;
      this.outcome = I2cFailure.ArbitrationLost;
    }
    // Not from inside this process, since the handler starts the next.
    if (this.isListening) this.scheduler.after(0, () => requestInterrupt(this.onEnd));
  }

  private *message(bytes: Uint8Array): Steps<I2cFailure> {
    const { wires, flags } = this;
    const isRead = (flags & SEGMENT_READ) !== 0;
    if (!(flags & SEGMENT_CONTINUATION)) {
      yield* flags & SEGMENT_FIRST ? wires.start() : wires.restart();
      if (!(yield* this.sendAddress(isRead))) return I2cFailure.AddressNack;
    }
    for (let i = 0; i < bytes.length; i++) {
      if (isRead) {
        bytes[i] = yield* wires.readByte();
        yield* wires.acknowledge(i < bytes.length - 1);
      } else if (!(yield* wires.writeByte(bytes[i]))) {
        return I2cFailure.DataNack;
      }
    }
    return I2cFailure.None;
  }

  /** Returns whether a target answered. */
  private *sendAddress(isRead: boolean): Steps<boolean> {
    const { wires, address } = this;
    if (!(this.flags & SEGMENT_TEN_BIT))
      return yield* wires.writeByte((address << 1) | Number(isRead));
    const header = TEN_BIT_PREFIX | ((address >> 8) << 1);
    if (!(yield* wires.writeByte(header))) return false;
    if (!(yield* wires.writeByte(address & 0xff))) return false;
    if (!isRead) return true;
    yield* wires.restart();
    return yield* wires.writeByte(header | 1);
  }
}
