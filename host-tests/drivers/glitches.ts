import * as assert from "uvu/assert";
import { Status } from "../../src/core/status.ts";

/** Duty and frequency for each step. Dividers change between most of them, on both chips. */
// prettier-ignore
const STEPS = [
  [0.5, 1000], [0.9, 1000], [0.1, 300], [0.8, 2000], [0.2, 2500], [0.6, 400], [0.3, 3000], [0.7, 700],
];
/** What the change itself may add, while the counter is stopped or its steps are rounded. */
const SLACK_US = 2;

/** Changes the output at every phase, and checks that each pulse is between the old and the new. */
export async function assertGlitchFree(create, net, scheduler, clock) {
  const output = create({ frequencyHz: STEPS[0][1], duty: STEPS[0][0] });
  let edges: number[] = [];
  net.onChange(() => edges.push(scheduler.nowNs / 1000));
  assert.is(output.enable(), Status.Ok);
  await clock.advance(3);
  assert.ok(Math.abs(edges[1] - edges[0] - 500) < SLACK_US, "the first pulse is whole");

  for (let round = 1; round <= 80; round++) {
    const [oldDuty, oldHz] = STEPS[(round - 1) % STEPS.length];
    const [duty, hz] = STEPS[round % STEPS.length];
    await clock.advance((((round * 37) % 100) / 100) * (1000 / oldHz));
    edges = edges.slice(-1);
    const startsHigh = net.level;
    assert.is(output.setDuty(duty), Status.Ok);
    assert.is(output.setFrequency(hz), Status.Ok);
    await clock.advance(2000 / oldHz + 2000 / hz);
    assert.ok(edges.length > 3);
    for (let i = 1; i < edges.length; i++) {
      const share = (each: number) => (startsHigh === (i % 2 === 1) ? each : 1 - each) * 1e6;
      const lengths = [share(oldDuty) / oldHz, share(duty) / oldHz, share(duty) / hz];
      const us = edges[i] - edges[i - 1];
      const fits = us > Math.min(...lengths) - SLACK_US && us < Math.max(...lengths) + SLACK_US;
      assert.ok(fits, `in round ${round}, ${us} µs is not within ${lengths}`);
    }
  }
  assert.is(output.disable(), Status.Ok);
}
