import { log } from "../core/log.ts";
import { Status } from "../core/status.ts";
import { type Alarm, NS_PER_SECOND } from "../emulator/scheduler.ts";
import type { Line } from "../emulator/wires/net.ts";
import { PwmChannel, PwmCounter } from "../io/pwm/pwm-channel.ts";
import type { PwmOptions } from "../io/pwm/pwm-output.ts";
import type { FakeClock } from "./fake-clock.ts";
import type { MockLine } from "./mock-line.ts";

export interface MockPwmOptions extends PwmOptions {
  /** Puts both on one counter, as two pins of a chip may be. */
  readonly sharesWith?: MockPwmOutput;
  /** Makes real pulses on this line's wire, in this clock's time. */
  readonly wiredTo?: { readonly line: MockLine; readonly clock: FakeClock };
}

/** The counter is like an RP2040's. */
const CLOCK_HZ = 125_000_000;
const MAX_DIVIDER = 255;
const CHANNELS = 2;

let nextNumber = 0;

/** An output that shares all but its pin with the real drivers. */
export class MockPwmOutput extends PwmChannel {
  /** Each duty that it has been given, as the counter rounds it, oldest first. */
  readonly duties: number[] = [];
  private readonly output: Line | undefined;
  private readonly rise: Alarm | undefined;
  private readonly fall: Alarm | undefined;

  constructor(options: MockPwmOptions) {
    const { sharesWith, wiredTo } = options;
    const counter = sharesWith?.counter ?? new PwmCounter(CHANNELS, MAX_DIVIDER);
    const channel = sharesWith ? 1 - sharesWith.channel : 0;
    super({ name: "a mock PWM output", pins: [], pin: nextNumber++, counter, channel }, options);
    this.output = wiredTo?.line.wire.connect();
    this.rise = wiredTo?.clock.scheduler.alarm(() => this.beginPeriod());
    this.fall = wiredTo?.clock.scheduler.alarm(() => this.output?.drive(this.isActiveLow));
  }

  /** 0 while it is disabled. */
  get duty(): number {
    return this.steps() > 0 ? this.duties[this.duties.length - 1] : 0;
  }

  get pulseWidthUs(): number {
    return this.steps() > 0 ? (this.duty * 1e6) / this.frequencyHz() : 0;
  }

  protected counterClockHz(): number {
    return CLOCK_HZ;
  }

  protected start(level: number): Status {
    this.writeLevel(level);
    this.rise?.after(0);
    return Status.Ok;
  }

  protected stop(): void {
    this.rise?.cancel();
    this.fall?.cancel();
    this.output?.drive(this.isActiveLow);
    this.output?.drive(undefined);
  }

  protected writeLevel(level: number): void {
    this.duties.push(level / this.counter.steps);
  }

  protected retime(level: number): void {
    this.writeLevel(level);
  }

  protected reportClash(other: number): void {
    log.error("Mock outputs %u and %u share a PWM counter", other, this.pin);
  }

  private beginPeriod(): void {
    const { duty } = this;
    const periodNs = NS_PER_SECOND / this.frequencyHz();
    this.output?.drive(duty > 0 !== this.isActiveLow);
    this.fall?.after(duty < 1 ? duty * periodNs : Infinity);
    this.rise?.after(periodNs);
  }
}
