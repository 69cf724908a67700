import { Status, type Result } from "../../core/status.ts";
import type { Float } from "../../core/types.ts";
import { EnableReminder } from "../enable-reminder.ts";
import { claimPins, releasePins, type PinOwner } from "../pin-claims.ts";

/** One input of a converter. */
export interface AnalogInput {
  /** What `read` gives at the reference voltage. At 0 V it gives 0. */
  readonly maxCounts: number;
  readonly referenceMicrovolts: number;
  /** No effect if it is enabled. */
  enable(): Status;
  disable(): Status;
  /** Converts once. Unavailable while the converter is in other use. */
  read(): Result<number>;
  readMicrovolts(): Result<number>;
}

export interface AnalogOptions {
  /** The voltage on the chip's reference pin: 3,300,000 by default. */
  readonly referenceMicrovolts?: number;
}

/** The sensor in the chip. It measures the die, which runs warmer than the air. */
export interface TemperatureSensor {
  enable(): Status;
  disable(): Status;
  readCelsius(): Result<Float>;
}

export const MAX_COUNTS = 4095;
export const USUAL_REFERENCE_MICROVOLTS = 3_300_000;
const MAX_REFERENCE_MICROVOLTS = 100_000_000;

/** All that an input of a 12-bit converter does but touch the chip. */
export abstract class AdcChannel implements AnalogInput {
  readonly maxCounts: number = MAX_COUNTS;
  readonly referenceMicrovolts: number;
  /** The microvolts of one count, whole and in 4095ths, which keeps the products in 32 bits. */
  private readonly step: number;
  private readonly stepRest: number;
  private readonly reminder: EnableReminder;
  private enabled: boolean = false;

  constructor(
    private readonly port: PinOwner,
    options: AnalogOptions | undefined,
  ) {
    const reference = options?.referenceMicrovolts ?? USUAL_REFERENCE_MICROVOLTS;
    // `enable` refuses a reference of 0. One below a millivolt was given in volts.
    const isValid = reference >= MAX_COUNTS && reference <= MAX_REFERENCE_MICROVOLTS;
    this.referenceMicrovolts = isValid ? Math.round(reference) : 0;
    this.step = Math.floor(this.referenceMicrovolts / MAX_COUNTS);
    this.stepRest = this.referenceMicrovolts % MAX_COUNTS;
    this.reminder = new EnableReminder(port);
  }

  protected abstract connect(): Status;
  protected abstract disconnect(): void;
  protected abstract convert(): Result<number>;

  enable(): Status {
    this.reminder.dismiss();
    if (this.enabled) return Status.Ok;
    if (this.referenceMicrovolts === 0) return Status.InvalidArgument;
    let status = claimPins(this.port);
    if (status !== Status.Ok) return status;
    status = this.connect();
    this.enabled = status === Status.Ok;
    if (!this.enabled) releasePins(this.port);
    return status;
  }

  disable(): Status {
    if (this.enabled) this.disconnect();
    this.enabled = false;
    releasePins(this.port);
    return Status.Ok;
  }

  /** @native */
  read(): Result<number> {
    if (!this.enabled) return { status: this.reminder.refuse() };
    return this.convert();
  }

  /** @native */
  readMicrovolts(): Result<number> {
    const counts = this.read();
    if (counts.status !== Status.Ok) return counts;
    const rest = ((counts.value * this.stepRest + (MAX_COUNTS >> 1)) / MAX_COUNTS) | 0;
    return { status: Status.Ok, value: counts.value * this.step + rest };
  }
}

/** A sensor whose voltage is a straight line in the temperature. */
export class LinearThermometer implements TemperatureSensor {
  private celsiusAtZero: Float = 0;
  private celsiusPerMicrovolt: Float = 0;

  constructor(private readonly input: AdcChannel) {}

  enable(): Status {
    return this.input.enable();
  }

  disable(): Status {
    return this.input.disable();
  }

  /** @native */
  readCelsius(): Result<Float> {
    const microvolts = this.input.readMicrovolts();
    if (microvolts.status !== Status.Ok) return { status: microvolts.status };
    const value = this.celsiusAtZero + microvolts.value * this.celsiusPerMicrovolt;
    return { status: Status.Ok, value };
  }

  /** Sets the line by one point on it, and its slope. */
  calibrate(celsius: number, microvolts: number, microvoltsPerDegree: number): void {
    this.celsiusPerMicrovolt = 1 / microvoltsPerDegree;
    this.celsiusAtZero = celsius - microvolts / microvoltsPerDegree;
  }
}
