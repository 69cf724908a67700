import { NS_PER_SECOND, type Scheduler } from "./scheduler.ts";

/** Absorbs rounding, so that a count is reached at the very moment worked out for it. */
const SLACK = 1e-4;

/** Counts the cycles of a clock whose rate may change, without visiting each one. */
export class Counter {
  private hz = 0;
  private baseCount = 0;
  private baseNs = 0;

  constructor(private readonly scheduler: Scheduler) {}

  get running(): boolean {
    return this.hz > 0;
  }

  get count(): number {
    return Math.floor(this.exactCount() + SLACK);
  }

  set count(count: number) {
    this.baseCount = count;
    this.baseNs = this.scheduler.nowNs;
  }

  setRate(hz: number): void {
    if (hz === this.hz) return;
    this.count = this.exactCount();
    this.hz = hz;
  }

  /** When the counter reaches `count`: Infinity while it is stopped. */
  timeOf(count: number): number {
    if (!this.running) return Infinity;
    return this.baseNs + (count - this.baseCount) * (NS_PER_SECOND / this.hz);
  }

  private exactCount(): number {
    return this.baseCount + ((this.scheduler.nowNs - this.baseNs) * this.hz) / NS_PER_SECOND;
  }
}
