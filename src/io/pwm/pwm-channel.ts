import { Status } from "../../core/status.ts";
import type { Float } from "../../core/types.ts";
import { Polarity } from "../digital-io/digital-io.ts";
import { EnableReminder } from "../enable-reminder.ts";
import { claimPins, releasePins, type PinOwner } from "../pin-claims.ts";
import type { PwmOptions, PwmOutput } from "./pwm-output.ts";

const NO_PIN = -1;
/** A level has 16 bits, and one equal to the period is always active. */
const MAX_STEPS = 0xffff;
const MIN_STEPS = 2;
const MAX_CYCLES = 0x7fff0000;
/** Larger dividers that are tried, for one that gives the period exactly. */
const DIVIDER_TRIES = 16;
const US_PER_SECOND = 1_000_000;

/** What the outputs of one hardware counter share. */
export class PwmCounter {
  /** By channel: the number of the enabled pin. */
  readonly pins: Int16Array;
  /** The period that was asked for, in cycles of the counter's clock. */
  cycles: number = 0;
  divider: number = 1;
  steps: number = 0;

  constructor(
    channels: number,
    readonly maxDivider: number,
  ) {
    this.pins = new Int16Array(channels).fill(NO_PIN);
  }

  /**
   * An enabled pin other than `pin`, or NO_PIN.
   * @native
   */
  partnerOf(pin: number): number {
    for (const other of this.pins) if (other !== NO_PIN && other !== pin) return other;
    return NO_PIN;
  }

  /**
   * Dividers are whole, since a fractional one makes the edges jitter.
   * @native
   */
  plan(cycles: number): void {
    const least = Math.ceil(cycles / MAX_STEPS);
    const most = Math.min(least + DIVIDER_TRIES, 2 * least - 1, this.maxDivider);
    let divider = least;
    while (divider <= most && cycles % divider !== 0) divider++;
    this.cycles = cycles;
    this.divider = divider <= most ? divider : least;
    this.steps = Math.round(cycles / this.divider);
  }
}

export interface PwmPort extends PinOwner {
  readonly pin: number;
  readonly counter: PwmCounter;
  readonly channel: number;
}

/** All that a PWM output does but touch the chip. A level is the active steps of a period. */
export abstract class PwmChannel implements PwmOutput {
  protected readonly pin: number;
  protected readonly counter: PwmCounter;
  protected readonly channel: number;
  protected readonly isActiveLow: boolean;
  private requestedHz: Float;
  private wantedDuty: Float;
  private dutyPerUs: Float = 0;
  private longestPulseUs: Float = 0;
  private clockHz: number = 0;
  private readonly reminder: EnableReminder;
  private enabled: boolean = false;

  constructor(
    private readonly port: PwmPort,
    options: PwmOptions,
  ) {
    this.pin = port.pin;
    this.counter = port.counter;
    this.channel = port.channel;
    this.isActiveLow = options.polarity === Polarity.ActiveLow;
    this.requestedHz = options.frequencyHz;
    this.wantedDuty = options.duty ?? 0;
    this.reminder = new EnableReminder(port);
  }

  protected abstract counterClockHz(): number;
  /** Starts the counter too if `isFirst`. The pin must show no pulse but those of `level`. */
  protected abstract start(level: number, isFirst: boolean): Status;
  protected abstract stop(isLast: boolean): void;
  /** For the next period. */
  protected abstract writeLevel(level: number): void;
  /** Moves to the counter's new divider and steps. This is its only enabled output. */
  protected abstract retime(level: number): void;
  /** Logs that this pin and `other` cannot both have their way. */
  protected abstract reportClash(other: number, isSameChannel: boolean): void;

  enable(): Status {
    this.reminder.dismiss();
    if (this.enabled) return Status.Ok;
    const { counter, pin, channel } = this;
    this.clockHz = this.counterClockHz();
    const cycles = this.cyclesOf(this.requestedHz);
    if (cycles === 0 || !(this.wantedDuty >= 0 && this.wantedDuty <= 1))
      return Status.InvalidArgument;
    let status = claimPins(this.port);
    if (status !== Status.Ok) return status;

    const partner = counter.partnerOf(pin);
    const twin = counter.pins[channel];
    if (twin !== NO_PIN || (partner !== NO_PIN && cycles !== counter.cycles)) {
      this.reportClash(twin === NO_PIN ? partner : twin, twin !== NO_PIN);
      status = Status.AlreadyExists;
    } else {
      this.adopt(cycles);
      status = this.start(this.level(), partner === NO_PIN);
    }
    this.enabled = status === Status.Ok;
    if (this.enabled) counter.pins[channel] = pin;
    else releasePins(this.port);
    return status;
  }

  disable(): Status {
    if (!this.enabled) return Status.Ok;
    this.enabled = false;
    this.counter.pins[this.channel] = NO_PIN;
    this.stop(this.counter.partnerOf(this.pin) === NO_PIN);
    releasePins(this.port);
    return Status.Ok;
  }

  /** @native */
  setDuty(duty: Float): Status {
    if (!(duty >= 0 && duty <= 1)) return Status.InvalidArgument;
    if (!this.enabled) return this.reminder.refuse();
    this.wantedDuty = duty;
    this.writeLevel(this.level());
    return Status.Ok;
  }

  /** @native */
  setPulseWidthUs(widthUs: Float): Status {
    if (!this.enabled) return this.setDuty(0);
    if (widthUs > this.longestPulseUs) return Status.InvalidArgument;
    return this.setDuty(Math.min(widthUs * this.dutyPerUs, 1));
  }

  /**
   * On a disabled output it sets what `enable` will ask for.
   * @native
   */
  setFrequency(frequencyHz: Float): Status {
    if (!(frequencyHz > 0)) return Status.InvalidArgument;
    if (!this.enabled) {
      this.requestedHz = frequencyHz;
      return Status.Ok;
    }
    const cycles = this.cyclesOf(frequencyHz);
    if (cycles === 0) return Status.InvalidArgument;
    if (cycles === this.counter.cycles) return Status.Ok;
    const partner = this.counter.partnerOf(this.pin);
    if (partner !== NO_PIN) {
      this.reportClash(partner, false);
      return Status.AlreadyExists;
    }
    this.requestedHz = frequencyHz;
    this.adopt(cycles);
    this.retime(this.level());
    return Status.Ok;
  }

  /** @native */
  frequencyHz(): Float {
    return this.enabled ? this.clockHz / (this.counter.divider * this.counter.steps) : 0;
  }

  /** @native */
  steps(): number {
    return this.enabled ? this.counter.steps : 0;
  }

  /**
   * 0 if the counter cannot make that frequency.
   * @native
   */
  private cyclesOf(frequencyHz: Float): number {
    const cycles = this.clockHz / frequencyHz;
    const most = Math.min(this.counter.maxDivider * MAX_STEPS, MAX_CYCLES);
    return cycles >= MIN_STEPS && cycles <= most ? (cycles + 0.5) | 0 : 0;
  }

  /** @native */
  private adopt(cycles: number): void {
    const counter = this.counter;
    counter.plan(cycles);
    const periodUs = (US_PER_SECOND / this.clockHz) * counter.divider * counter.steps;
    this.dutyPerUs = 1 / periodUs;
    // The period that was asked for is a whole pulse too, even if the one achieved is shorter.
    this.longestPulseUs = Math.max(periodUs, US_PER_SECOND / this.requestedHz);
  }

  /** @native */
  private level(): number {
    return (this.wantedDuty * this.counter.steps + 0.5) | 0;
  }
}
