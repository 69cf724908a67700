import type { Alarm, Scheduler } from "./scheduler.ts";

/** Ends after `ns` or once `until` holds, whichever is first. */
export interface Wait {
  readonly ns?: number;
  readonly until?: () => boolean;
}

export type Steps<Result = void> = Generator<Wait, Result, void>;

/** Runs a generator in device time, so that a protocol reads from top to bottom. */
export class Process {
  private steps: Steps | undefined;
  private until: (() => boolean) | undefined;
  private readonly alarm: Alarm;

  constructor(scheduler: Scheduler) {
    this.alarm = scheduler.alarm(() => this.resume());
  }

  get running(): boolean {
    return this.steps !== undefined;
  }

  start(steps: Steps): void {
    this.steps = steps;
    this.until = undefined;
    this.alarm.after(0);
  }

  /** Call whenever something that an `until` looks at may have changed. */
  poke(): void {
    if (this.until?.()) this.alarm.after(0);
  }

  cancel(): void {
    this.steps = this.until = undefined;
    this.alarm.cancel();
  }

  private resume(): void {
    this.until = undefined;
    while (this.steps) {
      const step = this.steps.next();
      if (step.done) return this.cancel();
      if (step.value.until?.()) continue;
      this.until = step.value.until;
      return this.alarm.after(step.value.ns ?? Infinity);
    }
  }
}
