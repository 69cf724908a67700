import { Violation } from "../machine.ts";
import type { Alarm, Scheduler } from "../scheduler.ts";
import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";
import { Counter } from "../counter.ts";
import type { Watchdog } from "./watchdog.ts";

const TIMEHW = 0x00;
const TIMELW = 0x04;
const TIMEHR = 0x08;
const TIMELR = 0x0c;
const ALARM0 = 0x10;
const ARMED = 0x20;
const TIMERAWH = 0x24;
const TIMERAWL = 0x28;
const DBGPAUSE = 0x2c;
const PAUSE = 0x30;
const INTR = 0x34;
const INTE = 0x38;
const INTF = 0x3c;
const INTS = 0x40;

const ALARMS = [0, 1, 2, 3];
const WORD = 2 ** 32;

export class Timer extends Block {
  private readonly counter: Counter;
  private readonly alarms: Alarm[];

  /** Alarm n raises interrupt n. */
  constructor(
    scheduler: Scheduler,
    private readonly watchdog: Watchdog,
    private readonly setInterrupt: (irq: number, raised: boolean) => void,
  ) {
    super("TIMER", {
      ...repeated(TIMEHW, 2, [0, ALL_BITS]),
      ...repeated(TIMEHR, 2, READ_ONLY),
      ...repeated(ALARM0, ALARMS.length, [0, ALL_BITS]),
      ...repeated(ARMED, 3, READ_ONLY),
      [DBGPAUSE]: [7, 6],
      [PAUSE]: [0, 1],
      [INTR]: READ_ONLY,
      ...repeated(INTE, 2, [0, 0xf]),
      [INTS]: READ_ONLY,
    });
    this.counter = new Counter(scheduler);
    this.alarms = ALARMS.map((index) => scheduler.alarm(() => this.fire(index)));
    watchdog.tickChanges.add(() => this.update());
  }

  override reset(): void {
    super.reset();
    this.counter.count = 0;
    this.update();
  }

  override read(offset: number): number {
    switch (offset) {
      case TIMELR:
        this.set(TIMEHR, this.now() / WORD);
        return this.now() >>> 0;
      case TIMERAWL:
        return this.now() >>> 0;
      case TIMERAWH:
        return Math.floor(this.now() / WORD);
      case INTS:
        return this.status();
      default:
        return super.read(offset);
    }
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    if (offset === TIMEHW) this.counter.count = this.get(TIMEHW) * WORD + this.get(TIMELW);
    if (offset === ARMED || offset === INTR) this.set(offset, this.get(offset) & ~written);
    if (offset >= ALARM0 && offset < ARMED) {
      this.checkTick();
      this.set(ARMED, this.get(ARMED) | (1 << ((offset - ALARM0) >> 2)));
    }
    this.update();
  }

  private now(): number {
    this.checkTick();
    return this.counter.count;
  }

  private checkTick(): void {
    if (this.watchdog.tickHz) return;
    throw new Violation(
      "no-clock",
      "TIMER was used while its clock, the watchdog tick, is off, so time would stand still. " +
        "Write ENABLE and the megahertz of clk_ref to WATCHDOG.TICK first",
    );
  }

  private status(): number {
    return (this.get(INTR) & this.get(INTE)) | this.get(INTF);
  }

  private fire(index: number): void {
    this.set(ARMED, this.get(ARMED) & ~(1 << index));
    this.set(INTR, this.get(INTR) | (1 << index));
    this.setInterrupt(index, (this.status() & (1 << index)) !== 0);
  }

  private update(): void {
    this.counter.setRate(this.get(PAUSE) ? 0 : this.watchdog.tickHz);
    const now = this.counter.count;
    for (const index of ALARMS) {
      // An alarm matches the low word exactly, so one set in the past waits 71 minutes.
      const ticks = (this.get(ALARM0 + 4 * index) - now) >>> 0;
      const armed = this.get(ARMED) & (1 << index);
      this.alarms[index].at(armed ? this.counter.timeOf(now + ticks) : Infinity);
      this.setInterrupt(index, (this.status() & (1 << index)) !== 0);
    }
  }
}
