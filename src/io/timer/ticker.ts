import type { Uint32 } from "../../core/types.ts";
import { micros } from "../clock.ts";
import { callHandler } from "../held-handlers.ts";

/** What a periodic timer keeps count of, whatever hardware times it. */
export class TickSchedule {
  /** When the next tick is due. */
  dueUs: Uint32 = 0;
  missed: Uint32 = 0;
  /** Of the held handler. */
  handle: number = 0;

  constructor(readonly periodUs: number) {}

  /** @native */
  startNow(): void {
    this.dueUs = (micros() + this.periodUs) >>> 0;
  }

  /**
   * Calls the handler. Ticks that came due before it returned are skipped, so the rhythm holds and
   * a handler that overruns still leaves the application some time.
   * @native
   */
  tick(): void {
    callHandler(this.handle, 0);
    const lateUs = (micros() - this.dueUs) | 0;
    const skipped = lateUs < this.periodUs ? 0 : (lateUs / this.periodUs) | 0;
    this.missed = (this.missed + skipped) >>> 0;
    this.dueUs = (this.dueUs + Math.imul((skipped + 1) | 0, this.periodUs)) >>> 0;
  }
}

/** A running source of ticks. Each clock.ts exports a `createTicker` that starts one, if one is free. */
export interface Ticker {
  stop(): void;
}
