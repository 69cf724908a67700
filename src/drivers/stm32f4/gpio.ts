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
import {
  DigitalLine,
  PROVIDES_INPUT,
  PROVIDES_INTERRUPT,
  PROVIDES_OUTPUT,
} from "../../io/digital-io/digital-line.ts";
import { edges, watchPin } from "./exti.ts";
import { makeInput, makeOutput, pinNumber, readPin, writePin, type Pin } from "./pins.ts";
import { PinPull } from "./registers/gpio.ts";

class GpioLine extends DigitalLine {
  private readonly pin: number;

  constructor(name: Pin, capabilities: number, options: LineOptions | undefined) {
    const pin = pinNumber(name);
    super(
      { name: "a digital line", pins: [name], capabilities, edges, channel: pin & 15 },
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

export function digitalIn(/** @pin */ pin: Pin, options?: LineOptions): DigitalIn {
  return new GpioLine(pin, PROVIDES_INPUT, options);
}

export function digitalOut(/** @pin */ pin: Pin, options?: LineOptions): DigitalOut {
  return new GpioLine(pin, PROVIDES_OUTPUT, options);
}

export function digitalInOut(/** @pin */ pin: Pin, options?: LineOptions): DigitalInOut {
  return new GpioLine(pin, PROVIDES_INPUT | PROVIDES_OUTPUT, options);
}

export function digitalInterrupt(/** @pin */ pin: Pin, options?: LineOptions): DigitalInterrupt {
  return new GpioLine(pin, PROVIDES_INTERRUPT, options);
}

export function digitalInInterrupt(
  /** @pin */ pin: Pin,
  options?: LineOptions,
): DigitalInInterrupt {
  return new GpioLine(pin, PROVIDES_INPUT | PROVIDES_INTERRUPT, options);
}

export function digitalOutInterrupt(
  /** @pin */ pin: Pin,
  options?: LineOptions,
): DigitalOutInterrupt {
  return new GpioLine(pin, PROVIDES_OUTPUT | PROVIDES_INTERRUPT, options);
}

export function digitalInOutInterrupt(
  /** @pin */ pin: Pin,
  options?: LineOptions,
): DigitalInOutInterrupt {
  return new GpioLine(pin, PROVIDES_INPUT | PROVIDES_OUTPUT | PROVIDES_INTERRUPT, options);
}
