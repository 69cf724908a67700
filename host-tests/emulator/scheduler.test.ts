import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Scheduler } from "../../src/emulator/scheduler.ts";

test("alarms fire once, at the last time set, and ties in the order set", () => {
  const settings = fc.array(fc.tuple(fc.nat(7), fc.option(fc.nat(5))));
  const property = fc.property(settings, (moves) => {
    const scheduler = new Scheduler();
    const fired = [];
    const alarms = Array.from({ length: 8 }, (_, id) =>
      scheduler.alarm(() => fired.push([id, scheduler.nowNs])),
    );
    const due = new Map();
    for (const [id, time] of moves) {
      due.delete(id);
      if (time === null) alarms[id].cancel();
      else alarms[id].at(due.set(id, time).get(id));
    }
    scheduler.advanceTo(10);
    assert.equal(
      fired,
      [...due].sort((a, b) => a[1] - b[1]),
    );
  });
  fc.assert(property, { seed: 1 });
});

test.run();
