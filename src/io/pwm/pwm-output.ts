import type { Status } from "../../core/status.ts";
import type { Float } from "../../core/types.ts";
import type { Polarity } from "../digital-io/digital-io.ts";

export interface PwmOptions {
  readonly frequencyHz: number;
  /** What it starts with: 0 by default. */
  readonly duty?: number;
  /** With ActiveLow, the duty is the share of the time spent low. ActiveHigh by default. */
  readonly polarity?: Polarity;
}

/** A pin that pulses. No change cuts a pulse short or adds one. */
export interface PwmOutput {
  /**
   * InvalidArgument for a frequency that the chip cannot make. AlreadyExists, with a log that names
   * both pins, if an enabled pin on the same counter has another frequency.
   */
  enable(): Status;
  /** Stops at once, and leaves the pin weakly pulled to its inactive level. */
  disable(): Status;
  /** From 0, never active, to 1, always. It takes effect with the next period. */
  setDuty(duty: Float): Status;
  /** From 0 to the period. */
  setPulseWidthUs(widthUs: Float): Status;
  /** Keeps the duty. It is refused as `enable` is, and the old frequency then stays. */
  setFrequency(frequencyHz: Float): Status;
  /** What the chip achieves; 0 while it is disabled. */
  frequencyHz(): Float;
  /** How many steps lie between a duty of 0 and 1; 0 while it is disabled. */
  steps(): number;
}
