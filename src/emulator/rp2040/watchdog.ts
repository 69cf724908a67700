import { Listeners } from "../../base/listeners.ts";
import type { Alarm, Scheduler } from "../scheduler.ts";
import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";
import type { Clocks } from "./clocks.ts";
import { Counter } from "../counter.ts";

const CTRL = 0x00;
const LOAD = 0x04;
const REASON = 0x08;
const SCRATCH0 = 0x0c;
const TICK = 0x2c;

const ENABLE = 1 << 30;
const TRIGGER = 1 << 31;
const REASON_TIMER = 1;
const REASON_FORCE = 2;
const TICK_CYCLES = 0x1ff;
const TICK_ENABLE = 1 << 9;
const TICK_RUNNING = 1 << 10;
/** Erratum RP2040-E1. */
const COUNTS_PER_TICK = 2;

/** The watchdog, and the tick that it makes for TIMER and SysTick. */
export class Watchdog extends Block {
  tickHz = 0;
  readonly tickChanges = new Listeners<void>();
  private readonly elapsed: Counter;
  private readonly expiry: Alarm;

  constructor(
    scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly bite: (forced: boolean) => void,
  ) {
    super("WATCHDOG", {
      [CTRL]: [0x07000000, 0x47000000],
      [LOAD]: [0, 0xffffff],
      [REASON]: READ_ONLY,
      ...repeated(SCRATCH0, 8, [0, ALL_BITS]),
      [TICK]: [TICK_ENABLE, 0x3ff],
    });
    this.elapsed = new Counter(scheduler);
    this.expiry = scheduler.alarm(() => this.fire(REASON_TIMER));
    clocks.changes.add(() => this.update());
  }

  /** A watchdog reset keeps the reason and the scratch registers. */
  restart(): void {
    for (const offset of [CTRL, LOAD, TICK]) this.set(offset, this.layout[offset][0]);
    this.update();
  }

  override reset(): void {
    super.reset();
    this.update();
  }

  override read(offset: number): number {
    switch (offset) {
      case CTRL:
        return this.get(CTRL) | Math.max(0, this.get(LOAD) - COUNTS_PER_TICK * this.elapsed.count);
      case LOAD:
        return 0;
      case TICK:
        return this.get(TICK) | (this.tickHz ? TICK_RUNNING : 0);
      default:
        return super.read(offset);
    }
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    if (offset === LOAD) this.elapsed.count = 0;
    this.update();
    if (offset === CTRL && value & TRIGGER) this.fire(REASON_FORCE);
  }

  private fire(reason: number): void {
    this.set(REASON, reason);
    this.bite(reason === REASON_FORCE);
  }

  private update(): void {
    const tick = this.get(TICK);
    const cycles = tick & TICK_ENABLE ? tick & TICK_CYCLES : 0;
    const tickHz = cycles ? this.clocks.refHz / cycles : 0;
    this.elapsed.setRate(this.get(CTRL) & ENABLE ? tickHz : 0);
    this.expiry.at(this.elapsed.timeOf(Math.ceil(this.get(LOAD) / COUNTS_PER_TICK)));
    if (tickHz === this.tickHz) return;
    this.tickHz = tickHz;
    this.tickChanges.emit();
  }
}
