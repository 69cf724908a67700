import { setImmediate, setTimeout } from "node:timers/promises";

const YIELD_EVERY_MS = 5;
/** After a longer stall the device does not race to make up the time. */
const MAX_LAG_MS = 50;

/** Shares Node's event loop with a running machine, and can hold it to the wall clock. */
export class Pacer {
  private lastYieldMs = performance.now();
  /** The wall clock's reading at device time zero. */
  private originMs = performance.now();

  constructor(private readonly realTime: boolean) {}

  async pace(deviceUs: number): Promise<void> {
    const nowMs = performance.now();
    const deviceMs = deviceUs / 1000;
    this.originMs = Math.max(this.originMs, nowMs - deviceMs - MAX_LAG_MS);
    const aheadMs = this.realTime ? this.originMs + deviceMs - nowMs : 0;
    if (aheadMs >= YIELD_EVERY_MS) await setTimeout(aheadMs);
    else if (nowMs - this.lastYieldMs >= YIELD_EVERY_MS) await setImmediate();
    else return;
    this.lastYieldMs = performance.now();
  }
}
