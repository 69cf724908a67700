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
import { setInterruptHandler } from "../../io/interrupts.ts";
import { captureEdges, pinEdges, selectEdges } from "./edges.ts";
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
import { FUNCSEL_SIO, IO_IRQ_BANK0 } from "./registers/gpio.ts";

class Rp2040Line extends DigitalLine {
  constructor(
    private readonly pin: number,
    capabilities: number,
    options: LineOptions | undefined,
  ) {
    const name = "a digital line";
    const pins = [pinName(pin, name, true)];
    super({ name, pins, capabilities, edges: pinEdges, channel: pin }, options ?? {});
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
    if (rising || falling) setInterruptHandler(IO_IRQ_BANK0, captureEdges);
  }
}

export function digitalIn(/** @pin GP */ pin: GpioPin, options?: LineOptions): DigitalIn {
  return new Rp2040Line(pin, PROVIDES_INPUT, options);
}

export function digitalOut(/** @pin GP */ pin: GpioPin, options?: LineOptions): DigitalOut {
  return new Rp2040Line(pin, PROVIDES_OUTPUT, options);
}

export function digitalInOut(/** @pin GP */ pin: GpioPin, options?: LineOptions): DigitalInOut {
  return new Rp2040Line(pin, PROVIDES_INPUT | PROVIDES_OUTPUT, options);
}

export function digitalInterrupt(
  /** @pin GP */ pin: GpioPin,
  options?: LineOptions,
): DigitalInterrupt {
  return new Rp2040Line(pin, PROVIDES_INTERRUPT, options);
}

export function digitalInInterrupt(
  /** @pin GP */ pin: GpioPin,
  options?: LineOptions,
): DigitalInInterrupt {
  return new Rp2040Line(pin, PROVIDES_INPUT | PROVIDES_INTERRUPT, options);
}

export function digitalOutInterrupt(
  /** @pin GP */ pin: GpioPin,
  options?: LineOptions,
): DigitalOutInterrupt {
  return new Rp2040Line(pin, PROVIDES_OUTPUT | PROVIDES_INTERRUPT, options);
}

export function digitalInOutInterrupt(
  /** @pin GP */ pin: GpioPin,
  options?: LineOptions,
): DigitalInOutInterrupt {
  return new Rp2040Line(pin, PROVIDES_INPUT | PROVIDES_OUTPUT | PROVIDES_INTERRUPT, options);
}
