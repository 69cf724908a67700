import { Status } from "../../core/status.ts";
import {
  Pull,
  type DigitalIn,
  type DigitalInInterrupt,
  type DigitalInOut,
  type DigitalInOutInterrupt,
  type DigitalInterrupt,
  type DigitalOut,
  type DigitalOutInterrupt,
  type LineOptions,
} from "../../io/digital-io/digital-io.ts";
import { DigitalLine, LineKind } from "../../io/digital-io/digital-line.ts";
import { edges, pinIrq, watchPin } from "./exti.ts";
import { makeInput, makeOutput, pinNumber, readPin, writePin, type Pin } from "./pins.ts";
import { PinPull } from "./registers/gpio.ts";

class GpioLine extends DigitalLine {
  private readonly pin: number;

  constructor(name: Pin, capabilities: LineKind, options: LineOptions | undefined) {
    const pin = pinNumber(name);
    super(
      {
        name: "a digital line",
        pins: [name],
        capabilities,
        edges,
        channel: pin & 15,
        irq: pinIrq(pin),
      },
      options ?? {},
    );
    this.pin = pin;
  }

  protected connectPin(pull: Pull, isOutput: boolean, isHigh: boolean): Status {
    const resistor =
      pull === Pull.Up ? PinPull.Up : pull === Pull.Down ? PinPull.Down : PinPull.None;
    if (isOutput) makeOutput(this.pin, resistor, isHigh);
    else makeInput(this.pin, resistor);
    return Status.Ok;
  }

  protected disconnectPin(): void {
    makeInput(this.pin, PinPull.None);
  }

  protected readLevel(): boolean {
    return readPin(this.pin);
  }

  protected writeLevel(isHigh: boolean): void {
    writePin(this.pin, isHigh);
  }

  protected watchEdges(rising: boolean, falling: boolean): void {
    watchPin(this.pin, rising, falling);
  }
}

type Factory<Line> = (/** @pin */ pin: Pin, options?: LineOptions) => Line;

export const digitalIn: Factory<DigitalIn> = (pin, options) =>
  new GpioLine(pin, LineKind.In, options);
export const digitalOut: Factory<DigitalOut> = (pin, options) =>
  new GpioLine(pin, LineKind.Out, options);
export const digitalInOut: Factory<DigitalInOut> = (pin, options) =>
  new GpioLine(pin, LineKind.InOut, options);
export const digitalInterrupt: Factory<DigitalInterrupt> = (pin, options) =>
  new GpioLine(pin, LineKind.Interrupt, options);
export const digitalInInterrupt: Factory<DigitalInInterrupt> = (pin, options) =>
  new GpioLine(pin, LineKind.InInterrupt, options);
export const digitalOutInterrupt: Factory<DigitalOutInterrupt> = (pin, options) =>
  new GpioLine(pin, LineKind.OutInterrupt, options);
export const digitalInOutInterrupt: Factory<DigitalInOutInterrupt> = (pin, options) =>
  new GpioLine(pin, LineKind.InOutInterrupt, options);
