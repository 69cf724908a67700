import type { Alarm, Scheduler } from "../scheduler.ts";
import { Counter } from "../counter.ts";
import { Signal } from "./signal.ts";

export const CSR_EN = 1 << 0;
const CSR_PH_CORRECT = 1 << 1;
const CSR_A_INV = 1 << 2;
const CSR_B_INV = 1 << 3;

/** CSR's DIVMODE: what advances the counter. In all but the first, B is an input. */
enum Mode {
  FreeRunning,
  WhileHigh,
  Rises,
  Falls,
}

const DIVIDER_ONE = 16;
const COUNTER_SPAN = 0x10000;

/** A slice's registers, and the clock that it runs from. */
export interface SliceSettings {
  readonly csr: number;
  readonly div: number;
  readonly cc: number;
  readonly top: number;
  readonly clockHz: number;
}

/** One of the PWM's counters and its two outputs. It visits only the counts at which one changes. */
export class PwmSlice {
  readonly a: Signal;
  readonly b: Signal;
  private written: SliceSettings = { csr: 0, div: DIVIDER_ONE, cc: 0, top: 0xffff, clockHz: 0 };
  /** CC and TOP as they were at the last wrap. */
  private latched = this.written;
  /** Counts since the wrap. When phase-correct, it goes on rising while the counter falls. */
  private readonly position: Counter;
  private nextPosition = 0;
  /** In sixteenths: the edges on B that the divider has taken in. */
  private edges = 0;
  private readonly alarm: Alarm;

  constructor(
    index: number,
    scheduler: Scheduler,
    private readonly wrapped: () => void,
  ) {
    this.a = new Signal(`PWM${index} A`);
    this.b = new Signal(`PWM${index} B`);
    this.position = new Counter(scheduler);
    this.alarm = scheduler.alarm(() => this.moveTo(this.nextPosition));
    this.b.onChange((high) => this.inputChanged(high));
  }

  get count(): number {
    const { count } = this.position;
    const { top } = this.latched;
    return this.isPhaseCorrect && count > top ? Math.max(0, 2 * top + 1 - count) : count;
  }

  set count(count: number) {
    this.position.count = count;
    this.update();
  }

  configure(settings: SliceSettings): void {
    this.written = settings;
    if (!(settings.csr & CSR_EN)) this.latched = settings;
    this.update();
  }

  /** PH_ADV and PH_RET. */
  nudge(counts: number): void {
    this.moveTo(Math.max(0, this.position.count + counts));
  }

  private get mode(): Mode {
    return (this.written.csr >> 4) & 3;
  }

  private get isPhaseCorrect(): boolean {
    return (this.written.csr & CSR_PH_CORRECT) !== 0;
  }

  private get divider(): number {
    const { div } = this.written;
    return div < DIVIDER_ONE ? div + 256 * DIVIDER_ONE : div;
  }

  private get period(): number {
    const span = this.latched.top + 1;
    if (this.isPhaseCorrect) return 2 * span;
    // A counter that was left above TOP runs on until it overflows.
    return this.position.count > span ? COUNTER_SPAN : span;
  }

  private moveTo(position: number): void {
    const wraps = position >= this.period;
    this.position.count = wraps ? 0 : position;
    if (wraps) this.latched = this.written;
    this.update();
    if (wraps) this.wrapped();
  }

  private inputChanged(high: boolean): void {
    if (this.mode === Mode.WhileHigh) return this.update();
    if (this.mode !== (high ? Mode.Rises : Mode.Falls) || !(this.written.csr & CSR_EN)) return;
    this.edges += DIVIDER_ONE;
    if (this.edges < this.divider) return;
    this.edges -= this.divider;
    this.nudge(1);
  }

  private update(): void {
    const { mode, count, period, position } = this;
    const { csr, clockHz } = this.written;
    const isGatedOn = mode === Mode.WhileHigh && this.b.pins.length > 0 && this.b.level;
    const runs = csr & CSR_EN && (mode === Mode.FreeRunning || isGatedOn);
    position.setRate(runs ? (clockHz * DIVIDER_ONE) / this.divider : 0);

    const levelA = this.latched.cc & 0xffff;
    const levelB = this.latched.cc >>> 16;
    const now = position.count;
    let next = period;
    for (const level of [levelA, levelB]) {
      const change = level > now || !this.isPhaseCorrect ? level : period - level;
      if (change > now && change < next) next = change;
    }
    this.nextPosition = next;
    this.alarm.at(position.timeOf(next));

    this.a.drive(count < levelA !== ((csr & CSR_A_INV) !== 0));
    const outputB = count < levelB !== ((csr & CSR_B_INV) !== 0);
    this.b.drive(mode === Mode.FreeRunning ? outputB : undefined);
  }
}
