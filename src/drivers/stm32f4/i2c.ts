import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { I2cController, type I2cOptions } from "../../io/i2c/i2c-controller.ts";
import { write32 } from "../../io/mmio.ts";
import { I2cBlockControl } from "./i2c-block.ts";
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
import { CR1 } from "./registers/i2c.ts";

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
  /** That of errors is the next. */
  readonly eventIrq: number;
  /** The pins that can carry each signal. */
  readonly scl: string;
  readonly sda: string;
}

const I2C_ALTERNATE = 4;

export class Stm32I2c extends I2cController {
  private readonly control: I2cBlockControl;
  private readonly clockBit: number;
  private readonly scl: number;
  private readonly sda: number;

  constructor(block: I2cBlock, options: Stm32I2cOptions) {
    const scl = requirePin(options.scl, block.scl, `${block.name} SCL`);
    const sda = requirePin(options.sda, block.sda, `${block.name} SDA`);
    const name = `${block.name} on ${scl}/${sda}`;
    const pins = [scl, sda, block.name];
    const irqs = [block.eventIrq, block.eventIrq + 1];
    const control = new I2cBlockControl(block.base, pinNumber(scl), pinNumber(sda));
    super(
      { name, pins, irqs, tenBit: true, noStart: true, mixedAddresses: true },
      options,
      (deadline) => new I2cSequencer(control, deadline),
    );
    this.control = control;
    this.clockBit = block.clockBit;
    this.scl = control.scl;
    this.sda = control.sda;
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
    this.control.setTiming(timing, frequencyHz);
    setApbClock(1, this.clockBit, true);
    routePin(this.scl, I2C_ALTERNATE, true);
    routePin(this.sda, I2C_ALTERNATE, true);
    // After the pins, since routing them can glitch the wires and leave BUSY set.
    this.control.reset();
    return Status.Ok;
  }

  protected resetController(): boolean {
    this.control.reset();
    return true;
  }

  protected stopController(): void {
    write32(this.control.base + CR1.offset, 0);
    makeInput(this.scl, PinPull.None);
    makeInput(this.sda, PinPull.None);
    setApbClock(1, this.clockBit, false);
  }
}
