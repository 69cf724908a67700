// The core's SysTick and reset request.

import {
  AIRCR,
  AIRCR_KEY,
  SYST_CSR,
  SYST_CVR,
  SYST_RVR,
  SYSTICK_DIVIDER,
  SYSTICK_MAX,
} from "../../drivers/stm32f4/registers/cortex.ts";
import { getField } from "../../io/register.ts";
import { Violation } from "../machine.ts";
import { NS_PER_SECOND, type Alarm, type Scheduler } from "../scheduler.ts";
import { Peripheral, READ_ONLY } from "./peripheral.ts";

export class SystemControl extends Peripheral {
  /** No core is here to take the exception, so restarting the count stands for that. */
  isTickPending = false;
  /** When the counter last stood at zero, and the length of the period that began then. */
  private zeroAtNs = 0;
  private periodTicks = 1;
  private readonly expiry: Alarm;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly coreHz: () => number,
    private readonly requestReset: () => void,
  ) {
    super("The core", {
      [SYST_CSR.offset]: [0, SYST_CSR.CLKSOURCE | SYST_CSR.TICKINT | SYST_CSR.ENABLE],
      [SYST_RVR.offset]: [0, SYSTICK_MAX],
      [SYST_CVR.offset]: READ_ONLY,
      [AIRCR.offset]: [0xfa050000, 0],
    });
    this.expiry = scheduler.alarm(() => {
      this.isTickPending ||= this.has(SYST_CSR, SYST_CSR.TICKINT);
      this.beginPeriod();
    });
  }

  override reset(): void {
    super.reset();
    this.isTickPending = false;
    this.beginPeriod();
  }

  override read(offset: number): number {
    if (offset !== SYST_CVR.offset) return super.read(offset);
    const ticks = Math.floor((this.scheduler.nowNs - this.zeroAtNs) / this.tickNs);
    return (this.periodTicks - (ticks % this.periodTicks)) % this.periodTicks;
  }

  override write(offset: number, value: number): void {
    if (offset === SYST_RVR.offset && value > SYSTICK_MAX) {
      throw new Violation("bad-setting", `SysTick has 24 bits, too few for a reload of ${value}.`);
    }
    super.write(offset, value);
    if (offset === SYST_CVR.offset) this.isTickPending = false;
    if (offset === SYST_CVR.offset || offset === SYST_CSR.offset) this.beginPeriod();
    if (offset !== AIRCR.offset) return;
    if (getField(value, AIRCR.VECTKEY) !== AIRCR_KEY) {
      throw new Violation("bad-setting", "AIRCR ignores a write without 0x05fa in its upper half.");
    }
    if (value & AIRCR.SYSRESETREQ) this.requestReset();
  }

  private get tickNs(): number {
    return (
      (NS_PER_SECOND * (this.has(SYST_CSR, SYST_CSR.CLKSOURCE) ? 1 : SYSTICK_DIVIDER)) /
      this.coreHz()
    );
  }

  private beginPeriod(): void {
    this.zeroAtNs = this.scheduler.nowNs;
    this.periodTicks = this.has(SYST_CSR, SYST_CSR.ENABLE) ? this.peek(SYST_RVR) + 1 : 1;
    this.expiry.after(this.periodTicks > 1 ? this.periodTicks * this.tickNs : Infinity);
  }
}
