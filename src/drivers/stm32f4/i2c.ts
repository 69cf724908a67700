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
import { CCR, CR1, CR2, OAR1, OAR1_BIT_14, SR2, TRISE } from "./registers/i2c.ts";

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
    // Errata: a misplaced STOP, or a glitch as the pins are routed, locks the block until SWRST.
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
    if (this.isBusyStuck() && this.startController(this.rateHz) !== Status.Ok) {
      return I2cFailure.ControllerError;
    }
    const sequencer = this.sequencer;
    let failure = I2cFailure.None;
    sequencer.request(CR1.START);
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
   * BUSY is set by any low level and cleared only by a STOP, so a glitch would block every START.
   * Waits out another controller's traffic, and tells whether BUSY outlasts it.
   * @native
   */
  private isBusyStuck(): boolean {
    let idleSince = micros();
    while ((read32(this.base + SR2.offset) & SR2.BUSY) !== 0 && !this.deadline.expired()) {
      if (!readPin(this.scl) || !readPin(this.sda)) idleSince = micros();
      else if ((micros() - idleSince) >>> 0 > IDLE_US) return true;
    }
    return false;
  }
}
