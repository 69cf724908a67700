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
import { PIN_IRQ, pinEdges, selectEdges } from "./edges.ts";
import {
  disconnectPin,
  isPinHigh,
  PULL_DOWN,
  PULL_NONE,
  PULL_UP,
  routePin,
  setPinDriven,
  setPinLevel,
} from "./pads.ts";
import { pinName, type GpioPin } from "./pins.ts";
import { FUNCSEL_SIO } from "./registers/gpio.ts";

class Rp2040Line extends DigitalLine {
  constructor(
    private readonly pin: number,
    capabilities: LineKind,
    options: LineOptions | undefined,
  ) {
    const name = "a digital line";
    const pins = [pinName(pin, name, true)];
    super({ name, pins, capabilities, edges: pinEdges, channel: pin, irq: PIN_IRQ }, options ?? {});
  }

  protected connectPin(pull: Pull, isOutput: boolean, isHigh: boolean): Status {
    const resistor = pull === Pull.Up ? PULL_UP : pull === Pull.Down ? PULL_DOWN : PULL_NONE;
    setPinLevel(this.pin, isHigh);
    setPinDriven(this.pin, isOutput);
    routePin(this.pin, FUNCSEL_SIO, resistor);
    return Status.Ok;
  }

  protected disconnectPin(): void {
    setPinDriven(this.pin, false);
    disconnectPin(this.pin);
  }

  protected readLevel(): boolean {
    return isPinHigh(this.pin);
  }

  protected writeLevel(isHigh: boolean): void {
    setPinLevel(this.pin, isHigh);
  }

  protected watchEdges(rising: boolean, falling: boolean): void {
    selectEdges(this.pin, rising, falling);
  }
}

type Factory<Line> = (/** @pin GP */ pin: GpioPin, options?: LineOptions) => Line;

export const digitalIn: Factory<DigitalIn> = (pin, options) =>
  new Rp2040Line(pin, LineKind.In, options);
export const digitalOut: Factory<DigitalOut> = (pin, options) =>
  new Rp2040Line(pin, LineKind.Out, options);
export const digitalInOut: Factory<DigitalInOut> = (pin, options) =>
  new Rp2040Line(pin, LineKind.InOut, options);
export const digitalInterrupt: Factory<DigitalInterrupt> = (pin, options) =>
  new Rp2040Line(pin, LineKind.Interrupt, options);
export const digitalInInterrupt: Factory<DigitalInInterrupt> = (pin, options) =>
  new Rp2040Line(pin, LineKind.InInterrupt, options);
export const digitalOutInterrupt: Factory<DigitalOutInterrupt> = (pin, options) =>
  new Rp2040Line(pin, LineKind.OutInterrupt, options);
export const digitalInOutInterrupt: Factory<DigitalInOutInterrupt> = (pin, options) =>
  new Rp2040Line(pin, LineKind.InOutInterrupt, options);
