import { KR, PR, RLR, SR, WatchdogKey } from "../../drivers/stm32f4/registers/iwdg.ts";
import { Violation } from "../machine.ts";
import { NS_PER_SECOND, type Alarm, type Scheduler } from "../scheduler.ts";
import { Peripheral, READ_ONLY } from "./peripheral.ts";

const LSI_PERIOD_NS = NS_PER_SECOND / 32_000;
const UPDATE_NS = 5 * LSI_PERIOD_NS;
const MAX_PRESCALER = 6;

export class Iwdg extends Peripheral {
  private isRunning = false;
  private isUnlocked = false;
  /** What was written to PR and RLR and is still crossing into the LSI's clock domain. */
  private readonly crossing = new Map<number, number>();
  private readonly update: Alarm;
  private readonly expiry: Alarm;

  constructor(scheduler: Scheduler, onExpiry: () => void) {
    super("IWDG", {
      [KR.offset]: READ_ONLY,
      [PR.offset]: [0, PR.PR],
      [RLR.offset]: [RLR.RL, RLR.RL],
      [SR.offset]: READ_ONLY,
    });
    this.expiry = scheduler.alarm(onExpiry);
    this.update = scheduler.alarm(() => {
      for (const [offset, value] of this.crossing) super.write(offset, value);
      this.crossing.clear();
      this.set(SR.offset, 0);
    });
  }

  override reset(): void {
    super.reset();
    this.isRunning = this.isUnlocked = false;
    this.crossing.clear();
    this.expiry.cancel();
  }

  override write(offset: number, value: number): void {
    if (offset === KR.offset) return this.writeKey(value);
    if (offset !== PR.offset && offset !== RLR.offset) return super.write(offset, value);
    const [name, busyFlag] = offset === PR.offset ? ["PR", SR.PVU] : ["RLR", SR.RVU];
    if (!this.isUnlocked) {
      throw new Violation(
        "bad-sequence",
        `IWDG ignores a write to ${name} unless 0x5555 went to KR last.`,
      );
    }
    if (this.has(SR, busyFlag)) {
      throw new Violation(
        "bad-sequence",
        `IWDG's ${name} was written while still updating. Await SR.`,
      );
    }
    this.flag(SR, busyFlag, true);
    this.crossing.set(offset, value);
    // Without the LSI, which starting the watchdog turns on, the update never ends.
    if (this.isRunning) this.update.after(UPDATE_NS);
  }

  private writeKey(key: number): void {
    this.isUnlocked = key === WatchdogKey.Unlock;
    const isStart = key === WatchdogKey.Start && !this.isRunning;
    if (isStart) {
      this.isRunning = true;
      if (this.crossing.size > 0) this.update.after(UPDATE_NS);
    }
    if (!isStart && !(key === WatchdogKey.Reload && this.isRunning)) return;
    const divider = 4 << Math.min(this.peek(PR), MAX_PRESCALER);
    this.expiry.after((this.peek(RLR) + 1) * divider * LSI_PERIOD_NS);
  }
}
