import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { micros } from "../../io/clock.ts";
import { I2cController, type I2cOptions } from "../../io/i2c/i2c-controller.ts";
import { I2cFailure } from "../../io/i2c/initiator.ts";
import type { Message } from "../../io/i2c/message.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { I2cSequencer } from "./i2c-sequencer.ts";
import { i2cTiming } from "./i2c-timing.ts";
import {
  makeInput,
  pinNumber,
  readPin,
  requirePin,
  routePin,
  setPinMode,
  writePin,
  type Pin,
} from "./pins.ts";
import { busHz, setApbClock } from "./rcc.ts";
import { PinMode, PinPull } from "./registers/gpio.ts";
import { CCR, CR1, CR2, OAR1, OAR1_BIT_14, SR1, TRISE } from "./registers/i2c.ts";

export interface Stm32I2cOptions<Scl = Pin, Sda = Pin> extends I2cOptions {
  /** @pin */
  readonly scl: Scl;
  /** @pin */
  readonly sda: Sda;
}

export interface I2cBlock {
  readonly name: string;
  readonly base: Uint32;
  readonly clockBit: number;
  /** The pins that can carry each signal. */
  readonly scl: string;
  readonly sda: string;
}

const I2C_ALTERNATE = 4;
/** Both wires high for this long mean an idle bus: twice what SMBus allows a high clock. */
const IDLE_US = 100;

export class Stm32I2c extends I2cController {
  private readonly base: Uint32;
  private readonly clockBit: number;
  private readonly scl: number;
  private readonly sda: number;
  private readonly sequencer: I2cSequencer;
  private rateHz: number = 0;

  constructor(block: I2cBlock, options: Stm32I2cOptions) {
    const scl = requirePin(options.scl, block.scl, `${block.name} SCL`);
    const sda = requirePin(options.sda, block.sda, `${block.name} SDA`);
    const name = `${block.name} on ${scl}/${sda}`;
    const pins = [scl, sda, block.name];
    super({ name, pins, tenBit: true, noStart: true, mixedAddresses: true }, options);
    this.base = block.base;
    this.clockBit = block.clockBit;
    this.scl = pinNumber(scl);
    this.sda = pinNumber(sda);
    this.sequencer = new I2cSequencer(block.base, this.deadline);
  }

  readSda(): boolean {
    return readPin(this.sda);
  }

  readScl(): boolean {
    return readPin(this.scl);
  }

  setManual(isManual: boolean): void {
    this.driveScl(true);
    this.driveSda(true);
    setPinMode(this.scl, isManual ? PinMode.Output : PinMode.Alternate);
    setPinMode(this.sda, isManual ? PinMode.Output : PinMode.Alternate);
  }

  driveSda(isHigh: boolean): void {
    writePin(this.sda, isHigh);
  }

  driveScl(isHigh: boolean): void {
    writePin(this.scl, isHigh);
  }

  protected supportsFrequency(frequencyHz: number): boolean {
    return i2cTiming(busHz(1), frequencyHz) !== undefined;
  }

  protected startController(frequencyHz: number): Status {
    const timing = i2cTiming(busHz(1), frequencyHz);
    if (timing === undefined) return Status.InvalidArgument;
    this.rateHz = frequencyHz;
    setApbClock(1, this.clockBit, true);
    routePin(this.scl, I2C_ALTERNATE, true);
    routePin(this.sda, I2C_ALTERNATE, true);
    // After the pins, since routing them can glitch the wires and leave BUSY set.
    write32(this.base + CR1.offset, CR1.SWRST);
    write32(this.base + CR1.offset, 0);
    write32(this.base + CR2.offset, timing.busMhz);
    write32(this.base + OAR1.offset, OAR1_BIT_14);
    write32(this.base + CCR.offset, timing.clockControl);
    write32(this.base + TRISE.offset, timing.riseTime);
    write32(this.base + CR1.offset, CR1.PE);
    return Status.Ok;
  }

  protected stopController(): void {
    write32(this.base + CR1.offset, 0);
    makeInput(this.scl, PinPull.None);
    makeInput(this.sda, PinPull.None);
    setApbClock(1, this.clockBit, false);
  }

  protected runTransfer(messages: readonly Message[]): I2cFailure {
    if (!this.requestStart()) {
      if (this.startController(this.rateHz) !== Status.Ok) return I2cFailure.ControllerError;
      this.sequencer.request(CR1.START);
    }
    const sequencer = this.sequencer;
    let failure = I2cFailure.None;
    for (let i = 0; i < messages.length && failure === I2cFailure.None; i++) {
      const message = messages[i];
      const address = message.address;
      const isLast = i + 1 === messages.length;
      const ending = isLast ? CR1.STOP : messages[i + 1].isContinuation ? 0 : CR1.START;
      if (!message.isContinuation) {
        failure = sequencer.address(address.value, address.isTenBit, message.isRead);
        if (failure !== I2cFailure.None) break;
      }
      failure = message.isRead
        ? sequencer.receive(message.bytes, ending)
        : sequencer.send(message.bytes, ending);
    }
    return sequencer.finish(failure);
  }

  /**
   * Waits out other controllers' traffic until our START is on the bus, or the deadline comes.
   * @returns false if the bus is idle and yet no START comes. Errata: a glitch leaves BUSY set, and
   * a misplaced STOP locks the block.
   * @native
   */
  private requestStart(): boolean {
    const patienceUs = IDLE_US + Math.ceil(1_000_000 / this.rateHz);
    this.sequencer.request(CR1.START);
    let idleSince = micros();
    while (!this.deadline.expired()) {
      const now = micros();
      if ((read32(this.base + SR1.offset) & SR1.SB) !== 0) break;
      if (!readPin(this.scl) || !readPin(this.sda)) idleSince = now;
      else if ((now - idleSince) >>> 0 > patienceUs) return false;
    }
    return true;
  }
}
