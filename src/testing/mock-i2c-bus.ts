import { Status } from "../core/status.ts";
import type { I2cPart, I2cWirePart } from "../emulator/parts/i2c-part.ts";
import { NS_PER_SECOND } from "../emulator/scheduler.ts";
import { I2cBus } from "../emulator/wires/i2c-bus.ts";
import { I2cSignalling, type I2cTiming } from "../emulator/wires/i2c-signalling.ts";
import { Net, type Line } from "../emulator/wires/net.ts";
import type { Address } from "../io/i2c/address.ts";
import { I2cController, type I2cOptions } from "../io/i2c/i2c-controller.ts";
import { Initiator } from "../io/i2c/initiator.ts";
import type { FakeClock } from "./fake-clock.ts";
import { MockI2cSteps } from "./mock-i2c-steps.ts";

const MAX_FREQUENCY_HZ = 1_000_000;

/** An initiator on two simulated wires, to which a test attaches the emulator's parts. */
export class MockI2cBus extends I2cController {
  private readonly bus: I2cBus;
  private readonly sda: Line;
  private readonly scl: Line;
  declare readonly steps: MockI2cSteps;

  constructor(clock: FakeClock, options: I2cOptions = {}) {
    const bus = new I2cBus(clock.scheduler, new Net(), new Net());
    const [sda, scl] = [bus.sda.connect(), bus.scl.connect()];
    const wires = new I2cSignalling(sda, scl, timingFor(MAX_FREQUENCY_HZ));
    const port = { name: "a mock I2C bus", pins: [], irqs: [], tenBit: true, noStart: true };
    super(port, options, () => new MockI2cSteps(clock.scheduler, wires));
    [this.bus, this.sda, this.scl] = [bus, sda, scl];
    this.steps.onEnd = () => this.background?.handleInterrupt();
    scl.onChange(() => this.steps.process.poke());
  }

  /** Every blocking call passes through `transferFor`, where a test may be watching. */
  override writeReadFor(
    address: Address,
    bytes: Uint8Array,
    buffer: Uint8Array,
    timeoutMs: number,
  ): Status {
    return Initiator.prototype.writeReadFor.call(this, address, bytes, buffer, timeoutMs);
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
    this.steps.wires.release();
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
    this.steps.wires.timing = timingFor(frequencyHz);
    return Status.Ok;
  }

  protected resetController(): boolean {
    this.stopController();
    return true;
  }

  protected stopController(): void {
    this.steps.process.cancel();
    this.steps.wires.release();
  }
}

function timingFor(frequencyHz: number): I2cTiming {
  const halfNs = Math.round(NS_PER_SECOND / frequencyHz / 2);
  return { highNs: halfNs, lowNs: halfNs, holdNs: 120 };
}
