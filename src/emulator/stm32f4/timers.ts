// The timers as counters with an update interrupt, and the core's SysTick and reset request.

import {
  AIRCR,
  AIRCR_KEY,
  SYST_CSR,
  SYST_CVR,
  SYST_RVR,
  SYSTICK_DIVIDER,
  SYSTICK_MAX,
} from "../../drivers/stm32f4/registers/cortex.ts";
import { ARR, CNT, CR1, DIER, EGR, PSC, SR } from "../../drivers/stm32f4/registers/timer.ts";
import { getField } from "../../io/register.ts";
import { Violation } from "../machine.ts";
import { NS_PER_SECOND, type Alarm, type Scheduler } from "../scheduler.ts";
import { ALL_BITS, Peripheral, READ_ONLY } from "./peripheral.ts";

export class Timer extends Peripheral {
  private count = 0;
  private countedToNs = 0;
  /** PSC as of the last update event. */
  private prescaler = 0;
  private readonly overflow: Alarm;

  constructor(
    name: string,
    private readonly scheduler: Scheduler,
    private readonly clockHz: () => number,
    private readonly largest: number = ALL_BITS,
  ) {
    super(name, {
      [CR1.offset]: [0, CR1.CEN],
      [DIER.offset]: [0, DIER.UIE],
      [SR.offset]: READ_ONLY,
      [EGR.offset]: READ_ONLY,
      [CNT.offset]: READ_ONLY,
      [PSC.offset]: [0, PSC.PSC],
      [ARR.offset]: [largest, largest],
    });
    this.overflow = scheduler.alarm(() => {
      this.flag(SR, SR.UIF, true);
      this.countedToNs = scheduler.nowNs;
      this.count = 0;
      this.awaitOverflow();
    });
  }

  get isInterrupting(): boolean {
    return this.has(SR, SR.UIF) && this.has(DIER, DIER.UIE);
  }

  /** Brings the count up to date, as it must be before the clock changes. */
  catchUp(): void {
    const seconds = (this.scheduler.nowNs - this.countedToNs) / NS_PER_SECOND;
    this.countedToNs = this.scheduler.nowNs;
    if (!this.has(CR1, CR1.CEN)) return;
    this.count =
      (this.count + (seconds * this.clockHz()) / (this.prescaler + 1)) % (this.peek(ARR) + 1);
  }

  override reset(): void {
    super.reset();
    this.count = this.prescaler = 0;
    this.overflow.cancel();
  }

  override read(offset: number): number {
    if (offset !== CNT.offset) return super.read(offset);
    if (this.prescaler !== this.peek(PSC)) {
      throw new Violation(
        "unlatched-divisor",
        `${this.name} still counts at its old rate: PSC takes effect at an update event. Set EGR.UG.`,
      );
    }
    this.catchUp();
    return Math.floor(this.count);
  }

  override write(offset: number, value: number): void {
    if (offset === ARR.offset && value > this.largest) {
      throw new Violation("bad-setting", `${this.name} has 16 bits, too few to count to ${value}.`);
    }
    if (offset === SR.offset) return this.flag(SR, ~value, false);
    this.catchUp();
    super.write(offset, value);
    if (offset === CNT.offset) this.count = value;
    if (offset === EGR.offset && value & EGR.UG) {
      this.count = 0;
      this.prescaler = this.peek(PSC);
      this.flag(SR, SR.UIF, true);
    }
    this.awaitOverflow();
  }

  private awaitOverflow(): void {
    const cycles = (this.peek(ARR) + 1 - this.count) * (this.prescaler + 1);
    const isHeard = this.has(CR1, CR1.CEN) && this.has(DIER, DIER.UIE);
    this.overflow.after(isHeard ? (cycles * NS_PER_SECOND) / this.clockHz() : Infinity);
  }
}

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
