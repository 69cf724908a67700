import * as assert from "uvu/assert";
import { holdHandler } from "../../src/io/held-handlers.ts";
import { InterruptPriority } from "../../src/io/interrupts.ts";
import { criticalSection } from "../../src/io/critical-section.ts";
import { busyWaitUs } from "../../src/io/time.ts";
import { TickSchedule, type Ticker } from "../../src/io/timer/ticker.ts";
import type { FakeClock } from "../../src/testing/fake-clock.ts";

/** What every source of a periodic timer's ticks must do. */
export async function assertTicks(
  createTicker: (schedule: TickSchedule, priority: InterruptPriority) => Ticker | undefined,
  clock: FakeClock,
) {
  for (const periodUs of [250, 70_000]) {
    const times: number[] = [];
    const schedule = new TickSchedule(periodUs);
    schedule.handle = holdHandler(() => void times.push(clock.nowUs), undefined);
    const ticker = createTicker(schedule, InterruptPriority.Normal)!;
    const startUs = clock.nowUs;
    await clock.advance((4.5 * periodUs) / 1000);
    if (periodUs === 250) {
      busyWaitUs(2 * periodUs);
      assert.is(times.length, 6, "it ticks while the application blocks");
      criticalSection(() => busyWaitUs(3 * periodUs));
      assert.equal([times.length, schedule.missed], [7, 2], "held off, it ticks once");
      await clock.advance(periodUs / 1000);
    }
    const slots = periodUs === 250 ? [1, 2, 3, 4, 5, 6, 9.5, 10] : [1, 2, 3, 4];
    assert.is(times.length, slots.length);
    slots.forEach((slot, i) => {
      const errorUs = times[i] - startUs - slot * periodUs;
      assert.ok(Math.abs(errorUs) < 30, `tick ${i} of ${periodUs} us is off by ${errorUs}`);
    });
    ticker.stop();
    await clock.advance((2 * periodUs) / 1000);
    assert.is(times.length, slots.length, "it has stopped");
  }
}
