import { State, type DigitalOut } from "purslane/digital-io";
import type { PwmOutput } from "purslane/pwm";
import type { Encoder } from "./encoder.ts";

export const PERIOD_US = 1000;
const PERIOD_S = PERIOD_US / 1e6;

const PROPORTIONAL_GAIN = 4e-5;
const INTEGRAL_GAIN = 1e-3;
const DERIVATIVE_GAIN = 2e-8;
/** A period sees only some twenty counts, so the measured speed needs smoothing. */
const SMOOTHING = 0.25;

/** A PID loop that holds a motor at a speed, in encoder counts a second. */
export class SpeedLoop {
  target: number = 0;
  speed: number = 0;
  private integral: number = 0;
  private lastCount: number = 0;

  /** @param probe is active while the loop runs, for an oscilloscope. */
  constructor(
    private readonly encoder: Encoder,
    private readonly power: PwmOutput,
    private readonly reverse: DigitalOut,
    private readonly probe: DigitalOut,
  ) {}

  /** @native */
  handleTick(): void {
    void this.probe.setStateActive();
    const count = this.encoder.count;
    const change = SMOOTHING * (((count - this.lastCount) | 0) / PERIOD_S - this.speed);
    this.lastCount = count;
    this.speed += change;

    const error = this.target - this.speed;
    this.integral = withinOne(this.integral + INTEGRAL_GAIN * PERIOD_S * error);
    const drive = withinOne(
      PROPORTIONAL_GAIN * error + this.integral - (DERIVATIVE_GAIN / PERIOD_S) * change,
    );
    void this.reverse.setState(drive < 0 ? State.Active : State.Inactive);
    void this.power.setDuty(Math.abs(drive));
    void this.probe.setStateInactive();
  }
}

function withinOne(value: number): number {
  return Math.max(-1, Math.min(1, value));
}
