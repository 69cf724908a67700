import { Status, type ErrorStatus, type Result } from "../core/status.ts";
import {
  AdcChannel,
  MAX_COUNTS,
  type AnalogOptions,
  type TemperatureSensor,
} from "../io/analog/analog-input.ts";

export interface MockAnalogOptions extends AnalogOptions {
  /** 0 by default. */
  readonly volts?: number;
  /** A name to claim, as a real input claims its pin. */
  readonly pin?: string;
}

/** An input of an ideal 12-bit converter. */
export class MockAnalogInput extends AdcChannel {
  /** What is on the pin. Set it at any time. */
  volts: number;
  /** While this is set, each read fails with it. */
  failure: ErrorStatus | undefined;

  constructor(options: MockAnalogOptions = {}) {
    super({ name: "a mock analog input", pins: options.pin ? [options.pin] : [] }, options);
    this.volts = options.volts ?? 0;
  }

  protected connect(): Status {
    return Status.Ok;
  }

  protected disconnect(): void {}

  protected convert(): Result<number> {
    if (this.failure !== undefined) return { status: this.failure };
    const counts = Math.round(((this.volts * 1e6) / this.referenceMicrovolts) * (MAX_COUNTS + 1));
    return { status: Status.Ok, value: Math.max(0, Math.min(MAX_COUNTS, counts)) };
  }
}

export class MockTemperatureSensor implements TemperatureSensor {
  private enabled = false;

  /** Set `celsius` at any time. */
  constructor(public celsius = 27) {}

  enable(): Status {
    this.enabled = true;
    return Status.Ok;
  }

  disable(): Status {
    this.enabled = false;
    return Status.Ok;
  }

  readCelsius(): Result<number> {
    if (!this.enabled) return { status: Status.FailedPrecondition };
    return { status: Status.Ok, value: this.celsius };
  }
}
