import { NS_PER_SECOND, NS_PER_US, type Scheduler } from "../scheduler.ts";
import type { Net } from "./net.ts";

/** The latest whole period on a wire. A steady wire has a frequency of 0, and a duty of 0 or 1. */
export interface PwmReading {
  readonly frequencyHz: number;
  /** The share of the period for which the wire was high. */
  readonly duty: number;
  readonly pulseUs: number;
}

/** A wire counts as steady once it has not changed for this many of its periods. */
const STEADY_PERIODS = 2;

/** Times a wire's pulses, as an oscilloscope's read-out does. */
export class PulseMeter {
  private roseNs = NaN;
  private fellNs = NaN;
  private periodNs = NaN;
  private highNs = NaN;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly net: Net,
  ) {
    net.onChange((high) => {
      const { nowNs } = scheduler;
      if (!high) return void (this.fellNs = nowNs);
      this.periodNs = nowNs - this.roseNs;
      this.highNs = this.fellNs - this.roseNs;
      this.roseNs = nowNs;
    });
  }

  read(): PwmReading {
    const { periodNs, highNs } = this;
    if (!(this.scheduler.nowNs - this.roseNs < STEADY_PERIODS * periodNs)) {
      return { frequencyHz: 0, duty: Number(this.net.level), pulseUs: 0 };
    }
    const frequencyHz = NS_PER_SECOND / periodNs;
    return { frequencyHz, duty: highNs / periodNs, pulseUs: highNs / NS_PER_US };
  }
}
