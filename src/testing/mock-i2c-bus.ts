import { Status } from "../core/status.ts";
import type { I2cPart, I2cWirePart } from "../emulator/parts/i2c-part.ts";
import { Process, type Steps } from "../emulator/process.ts";
import { NS_PER_SECOND } from "../emulator/scheduler.ts";
import { I2cBus } from "../emulator/wires/i2c-bus.ts";
import {
  ArbitrationLost,
  I2cSignalling,
  type I2cTiming,
} from "../emulator/wires/i2c-signalling.ts";
import { Net, type Line } from "../emulator/wires/net.ts";
import { I2cController, type I2cOptions } from "../io/i2c/i2c-controller.ts";
import { I2cFailure } from "../io/i2c/initiator.ts";
import type { Message } from "../io/i2c/message.ts";
import { nap } from "../io/deadline.ts";
import type { FakeClock } from "./fake-clock.ts";

const MAX_FREQUENCY_HZ = 1_000_000;
const TEN_BIT_PREFIX = 0xf0;
const NAP_US = 1000;

/** An initiator on two simulated wires, to which a test attaches the emulator's parts. */
export class MockI2cBus extends I2cController {
  private readonly bus: I2cBus;
  private readonly sda: Line;
  private readonly scl: Line;
  private readonly wires: I2cSignalling;
  private readonly process: Process;
  private outcome = I2cFailure.None;

  constructor(clock: FakeClock, options: I2cOptions = {}) {
    super({ name: "a mock I2C bus", pins: [], tenBit: true, noStart: true }, options);
    this.bus = new I2cBus(clock.scheduler, new Net(), new Net());
    this.sda = this.bus.sda.connect();
    this.scl = this.bus.scl.connect();
    this.wires = new I2cSignalling(this.sda, this.scl, timingFor(MAX_FREQUENCY_HZ));
    this.process = new Process(clock.scheduler);
    this.scl.onChange(() => this.process.poke());
  }

  /** Returns the way to unplug the part. */
  attach(part: I2cPart | I2cWirePart): () => void {
    return this.bus.attach(part);
  }

  readSda(): boolean {
    return this.sda.level;
  }

  readScl(): boolean {
    return this.scl.level;
  }

  setManual(): void {
    this.wires.release();
  }

  driveSda(isHigh: boolean): void {
    this.sda.drive(isHigh ? undefined : false);
  }

  driveScl(isHigh: boolean): void {
    this.scl.drive(isHigh ? undefined : false);
  }

  protected supportsFrequency(frequencyHz: number): boolean {
    return frequencyHz <= MAX_FREQUENCY_HZ;
  }

  protected startController(frequencyHz: number): Status {
    this.stopController();
    this.wires.timing = timingFor(frequencyHz);
    return Status.Ok;
  }

  protected stopController(): void {
    this.process.cancel();
    this.wires.release();
  }

  protected runTransfer(messages: readonly Message[]): I2cFailure {
    this.outcome = I2cFailure.Timeout;
    this.process.start(this.transaction(messages));
    while (this.process.running && !this.deadline.expired()) nap(NAP_US);
    return this.outcome;
  }

  private *transaction(messages: readonly Message[]): Steps {
    try {
      let failure = I2cFailure.None;
      for (let i = 0; i < messages.length && failure === I2cFailure.None; i++) {
        failure = yield* this.message(messages[i], i === 0);
      }
      yield* this.wires.stop();
      this.outcome = failure;
    } catch (error) {
      if (!(error instanceof ArbitrationLost)) throw error;
      this.outcome = I2cFailure.ArbitrationLost;
    }
  }

  private *message(message: Message, isFirst: boolean): Steps<I2cFailure> {
    const { wires } = this;
    const { bytes } = message;
    if (!message.isContinuation) {
      yield* isFirst ? wires.start() : wires.restart();
      if (!(yield* this.address(message))) return I2cFailure.AddressNack;
    }
    for (let i = 0; i < bytes.length; i++) {
      if (message.isRead) {
        bytes[i] = yield* wires.readByte();
        yield* wires.acknowledge(i < bytes.length - 1);
      } else if (!(yield* wires.writeByte(bytes[i]))) {
        return I2cFailure.DataNack;
      }
    }
    return I2cFailure.None;
  }

  /** Returns whether a target answered. */
  private *address({ address, isRead }: Message): Steps<boolean> {
    const { wires } = this;
    if (!address.isTenBit) return yield* wires.writeByte((address.value << 1) | Number(isRead));
    const header = TEN_BIT_PREFIX | ((address.value >> 8) << 1);
    if (!(yield* wires.writeByte(header))) return false;
    if (!(yield* wires.writeByte(address.value & 0xff))) return false;
    if (!isRead) return true;
    yield* wires.restart();
    return yield* wires.writeByte(header | 1);
  }
}

function timingFor(frequencyHz: number): I2cTiming {
  const halfNs = Math.round(NS_PER_SECOND / frequencyHz / 2);
  return { highNs: halfNs, lowNs: halfNs, holdNs: 120 };
}
