import { State, type DigitalOut } from "purslane/digital-io";
import { log } from "purslane/log";
import { Status, statusName } from "purslane/status";

const SLOW_MS = 500;
const FAST_MS = 100;

/** Blinks an LED at one of two speeds. */
export class Blinker {
  private isLit: boolean = false;
  private halfPeriodMs: number = SLOW_MS;
  private timer: ReturnType<typeof setInterval> | undefined = undefined;

  constructor(private readonly led: DigitalOut) {}

  start(): void {
    const status = this.led.enable();
    if (status === Status.Ok) this.schedule();
    else log.error("The LED cannot be enabled: %s", statusName(status));
  }

  /** @returns the new length of one blink. */
  changeSpeed(): number {
    this.halfPeriodMs = this.halfPeriodMs === SLOW_MS ? FAST_MS : SLOW_MS;
    if (this.timer !== undefined) this.schedule();
    return 2 * this.halfPeriodMs;
  }

  private schedule(): void {
    if (this.timer !== undefined) clearInterval(this.timer);
    this.timer = setInterval(() => this.toggle(), this.halfPeriodMs);
    this.toggle();
  }

  private toggle(): void {
    this.isLit = !this.isLit;
    void this.led.setState(this.isLit ? State.Active : State.Inactive);
    // Fast blinks would crowd out every other log.
    if (this.halfPeriodMs === FAST_MS) return;
    if (this.isLit) log.debug("The LED is on");
    else log.debug("The LED is off");
  }
}
