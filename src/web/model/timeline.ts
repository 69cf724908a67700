/** Logs from interrupts may be a little out of order. A longer step back is a restart. */
const RESTART_SECONDS = 1;

/** One rising axis for plots, in seconds, on which each boot of the device follows the last. */
export class Timeline {
  /** Where each boot's time zero lies. */
  readonly boots: number[] = [0];
  /** Whether the axis counts logs, as it must for a capture without timestamps. */
  countsLogs = false;
  latest = 0;

  private isEmpty = true;
  private deviceSeconds = 0;
  private estimate = { seconds: 0, wallMs: performance.now(), isMoving: true };

  /** @param isLive whether bytes come as the device sends them. */
  constructor(private readonly isLive: boolean) {}

  /** The place of something that happened at this device time, or else now. */
  place(timeUs?: number): number {
    let time: number;
    if (timeUs !== undefined) {
      const seconds = timeUs / 1e6;
      if (seconds < this.deviceSeconds - RESTART_SECONDS) this.restart();
      this.deviceSeconds = seconds;
      this.countsLogs = false;
      if (this.estimate.isMoving)
        this.estimate = { seconds, wallMs: performance.now(), isMoving: true };
      time = this.origin + seconds;
    } else if (this.isLive) {
      const { seconds, wallMs, isMoving } = this.estimate;
      time = this.origin + seconds + (isMoving ? (performance.now() - wallMs) / 1000 : 0);
    } else {
      this.countsLogs ||= this.isEmpty;
      time = this.latest + (this.countsLogs ? 1 : 0);
    }
    this.isEmpty = false;
    this.latest = Math.max(this.latest, time);
    return time;
  }

  /** An emulator tells its time, which does not keep pace with the wall clock. */
  setDeviceTime(timeUs: number): void {
    this.estimate = { seconds: timeUs / 1e6, wallMs: 0, isMoving: false };
  }

  restart(): void {
    if (!this.isEmpty && !this.countsLogs) {
      this.latest = Math.floor(this.latest) + 1;
      this.boots.push(this.latest);
    }
    this.deviceSeconds = 0;
    this.estimate = { ...this.estimate, seconds: 0, wallMs: performance.now() };
  }

  /** Which boot a place lies in, from 0. */
  bootAt(time: number): number {
    return Math.max(0, countUpTo(this.boots, time) - 1);
  }

  /** A place as the device's clock read it. */
  deviceTime(time: number): number {
    return time - this.boots[this.bootAt(time)];
  }

  private get origin(): number {
    return this.boots[this.boots.length - 1];
  }
}

/** How many of the rising `times` are at or before `time`. */
export function countUpTo(times: readonly number[], time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}
