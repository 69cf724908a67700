import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { TimerQueue } from "../../../src/engines/xs/timer-queue.ts";
import { attachHardware } from "../../../src/io/hardware.ts";

const LIMIT_US = 1_000_000;
const step = fc.oneof(
  fc.record({
    add: fc.constantFrom(0, -1, NaN, 0.0004, 1, 1, 5, 7.5, 5e6, Infinity),
    repeats: fc.boolean(),
  }),
  fc.record({ remove: fc.nat(30) }),
  fc.record({ waitUs: fc.constantFrom(1, 1000, 20_000, 2 ** 32) }),
);

test("timers come due as in a sorted list, through growth, removal and 2^32 microseconds", () => {
  const property = fc.property(fc.array(step, { maxLength: 80, size: "max" }), (steps) => {
    let nowUs = 2 ** 32 - 3000;
    attachHardware({ nowUs: () => nowUs, pendingInterrupts: () => [] });
    const queue = new TimerQueue();
    const idInSlot = [];
    let model = [];
    const schedule = (timer) => (model = [...model, timer].sort((a, b) => a.dueUs - b.dueUs));

    for (const [id, { add, repeats, remove, waitUs }] of steps.entries()) {
      if (add !== undefined) {
        let slot;
        while ((slot = queue.add(id, add, repeats)) < 0) queue.grow();
        idInSlot[slot] = id;
        const delayUs = add > 0 ? Math.min(Math.ceil(add * 1000), 2 ** 52) : 0;
        schedule({ id, dueUs: nowUs + delayUs, periodUs: repeats ? delayUs || 1000 : 0 });
      } else if (remove !== undefined) {
        assert.is(idInSlot[queue.remove(remove)], model.find((each) => each.id === remove)?.id);
        model = model.filter((each) => each.id !== remove);
      }
      nowUs += waitUs ?? 0;
      while (model[0]?.dueUs <= nowUs) {
        const timer = model.shift();
        assert.is(queue.waitUs(LIMIT_US), 0);
        const taken = queue.take();
        assert.equal([idInSlot[taken >> 1], taken & 1], [timer.id, timer.periodUs ? 0 : 1]);
        const dueUs = timer.dueUs + timer.periodUs;
        if (timer.periodUs)
          schedule({ ...timer, dueUs: dueUs > nowUs ? dueUs : nowUs + timer.periodUs });
      }
      assert.is(queue.waitUs(LIMIT_US), Math.min(LIMIT_US, (model[0]?.dueUs ?? Infinity) - nowUs));
    }
  });
  fc.assert(property, { seed: 12, numRuns: 200 });
  attachHardware(undefined);
});

test.run();
