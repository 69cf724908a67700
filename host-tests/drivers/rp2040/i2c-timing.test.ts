import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { i2cTiming } from "../../../src/drivers/rp2040/i2c-timing.ts";

/** The least times of the I2C specification, in ns, up to each mode's rate. */
const MODES = [
  { upToHz: 100_000, low: 4700, high: 4000, hold: 300, setup: 250 },
  { upToHz: 400_000, low: 1300, high: 600, hold: 300, setup: 100 },
  { upToHz: 1_000_000, low: 500, high: 260, hold: 120, setup: 50 },
];

const cycles = ({ highCount, lowCount, spikeLength }) => ({
  high: highCount + spikeLength + 7,
  low: lowCount + 1,
});

test("the three standard rates are met to within a cycle at 125 MHz", () => {
  const periods = MODES.map(({ upToHz }) => {
    const { high, low } = cycles(i2cTiming(125e6, upToHz));
    return high + low;
  });
  assert.equal(periods, [1250, 313, 125]);
});

test("every accepted rate meets the specification and the controller's limits", () => {
  let accepted = 0;
  const clocks = fc.constantFrom(12e6, 48e6, 125e6, 133e6, 200e6);
  const rates = fc.oneof(fc.integer({ min: 1, max: 1e6 }), fc.constantFrom(1e5, 4e5, 1e6));
  const property = fc.property(clocks, rates, (clockHz, frequencyHz) => {
    const timing = i2cTiming(clockHz, frequencyHz);
    if (!timing) return;
    accepted++;
    const mode = MODES.find(({ upToHz }) => frequencyHz <= upToHz);
    const ns = (count) => (count * 1e9) / clockHz;
    const { high, low } = cycles(timing);
    assert.ok(clockHz / (high + low) <= frequencyHz);
    assert.ok(ns(low) >= mode.low && ns(high) >= mode.high);
    assert.ok(ns(timing.sdaHold) >= mode.hold && ns(low - timing.sdaHold) >= mode.setup);
    assert.ok(timing.spikeLength >= 1 && timing.sdaHold <= timing.lowCount - 2);
    assert.ok(timing.highCount > timing.spikeLength + 5 && timing.highCount <= 0xffff);
    assert.ok(timing.lowCount > timing.spikeLength + 7 && timing.lowCount <= 0xffff);
  });
  fc.assert(property, { seed: 2040, numRuns: 2000 });
  assert.ok(accepted > 1000);
});

test("rates out of reach are refused", () => {
  assert.is(i2cTiming(125e6, 1_000_001), undefined);
  assert.is(i2cTiming(125e6, 1000), undefined);
  assert.is(i2cTiming(12e6, 1e6), undefined);
  assert.is(i2cTiming(0, 1e5), undefined);
});

test.run();
