import { BDTR } from "../../drivers/stm32f4/registers/advanced-timer.ts";
import {
  CCER,
  CCMR1_Output as CCMR,
  CCR1,
  CR1,
  OutputMode,
} from "../../drivers/stm32f4/registers/pwm.ts";
import { ARR, CNT, DIER, EGR, PSC, SR } from "../../drivers/stm32f4/registers/timer.ts";
import { getField } from "../../io/register.ts";
import { Counter } from "../counter.ts";
import { Violation } from "../machine.ts";
import type { Alarm, Scheduler } from "../scheduler.ts";
import type { PinSignal } from "./gpio.ts";
import { Peripheral, READ_ONLY, repeated } from "./peripheral.ts";

const FROZEN = 0;

/** A timer that counts up, with an update interrupt and up to four outputs. */
export class Timer extends Peripheral {
  private readonly counter: Counter;
  /** PSC, ARR and the CCRs that are in force, while their preload holds back what was written. */
  private prescaler = 0;
  private top: number;
  private readonly levels = [0, 0, 0, 0];
  private nextCount = 0;
  private readonly alarm: Alarm;

  constructor(
    name: string,
    scheduler: Scheduler,
    private readonly clockHz: () => number,
    private readonly outputs: readonly PinSignal[] = [],
    private readonly largest = 0xffffffff,
  ) {
    super(name, {
      [CR1.offset]: [0, CR1.ARPE | CR1.UDIS | CR1.CEN],
      [DIER.offset]: [0, DIER.UIE],
      [SR.offset]: READ_ONLY,
      [EGR.offset]: READ_ONLY,
      ...repeated(CCMR.offset, 2, [0, 0x7878]),
      [CCER.offset]: [0, 0x3333],
      [CNT.offset]: READ_ONLY,
      [PSC.offset]: [0, PSC.PSC],
      [ARR.offset]: [largest, largest],
      ...repeated(CCR1.offset, 4, [0, largest]),
      // Only TIM1 has a main output enable.
      [BDTR.offset]: name === "TIM1" ? [0, BDTR.MOE] : [BDTR.MOE, 0],
    });
    this.top = largest;
    this.counter = new Counter(scheduler);
    this.alarm = scheduler.alarm(() => {
      if (this.nextCount >= this.end) this.restart();
      else this.counter.count = this.nextCount;
      this.update();
    });
  }

  get isInterrupting(): boolean {
    return this.has(SR, SR.UIF) && this.has(DIER, DIER.UIE);
  }

  override reset(): void {
    super.reset();
    this.counter.count = 0;
    this.latch(true);
    this.update();
  }

  override read(offset: number): number {
    if (offset !== CNT.offset) return super.read(offset);
    if (this.prescaler === this.peek(PSC)) return this.counter.count;
    throw new Violation(
      "unlatched-divisor",
      `${this.name} still counts at its old rate: PSC takes effect at an update event. Set EGR.UG.`,
    );
  }

  override write(offset: number, value: number): void {
    if (offset === ARR.offset && value > this.largest) {
      throw new Violation("bad-setting", `${this.name} has 16 bits, too few to count to ${value}.`);
    }
    super.write(offset, value);
    if (offset === SR.offset) this.flag(SR, ~value, false);
    if (offset === CR1.offset && value !== this.peek(CR1)) {
      throw new Violation("not-emulated", `${this.name} is emulated only as it counts up.`);
    }
    if (offset === CNT.offset) this.counter.count = (value & this.largest) >>> 0;
    if (offset === EGR.offset && value & EGR.UG) this.restart();
    this.latch(false);
    this.update();
  }

  /** A counter that was left above ARR runs on until it overflows. */
  private get end(): number {
    return this.counter.count > this.top + 1 ? this.largest + 1 : this.top + 1;
  }

  private restart(): void {
    this.counter.count = 0;
    if (this.has(CR1, CR1.UDIS)) return;
    this.latch(true);
    this.flag(SR, SR.UIF, true);
  }

  private latch(isUpdate: boolean): void {
    if (isUpdate) this.prescaler = this.peek(PSC);
    if (isUpdate || !this.has(CR1, CR1.ARPE)) this.top = this.peek(ARR);
    for (const channel of this.levels.keys()) {
      if (!isUpdate && this.modeOf(channel) & CCMR.OC1PE) continue;
      this.levels[channel] = this.get(CCR1.offset + 4 * channel);
    }
  }

  private modeOf(channel: number): number {
    return this.get(CCMR.offset + 2 * (channel & 2)) >> (8 * (channel & 1));
  }

  /** Follows the registers, and the clock, which may have changed. */
  update(): void {
    const { counter } = this;
    counter.setRate(this.has(CR1, CR1.CEN) ? this.clockHz() / (this.prescaler + 1) : 0);
    const { count } = counter;
    this.nextCount = Math.min(this.end, ...this.levels.filter((level) => level > count));
    this.alarm.at(counter.timeOf(this.nextCount));
    this.outputs.forEach((output, channel) => {
      const setting = this.peek(CCER) >> (4 * channel);
      const isOn = setting & CCER.CC1E && this.has(BDTR, BDTR.MOE);
      output.drive(isOn ? this.isActive(channel, count) !== !!(setting & CCER.CC1P) : undefined);
    });
  }

  private isActive(channel: number, count: number): boolean {
    const mode = getField(this.modeOf(channel), CCMR.OC1M);
    if (mode === OutputMode.Pwm) return count < this.levels[channel];
    if (mode === OutputMode.ForcedInactive || mode === FROZEN) return false;
    throw new Violation("not-emulated", `${this.name}'s output mode ${mode} is not emulated.`);
  }
}
