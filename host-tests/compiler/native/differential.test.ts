// A quick, seeded part of what random/long-run.ts does for as long as it is given.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { CALLS, runBatch } from "./random/batch.ts";

const FUNCTIONS = 50;

for (const hasFractions of [false, true]) {
  test(`generated programs ${hasFractions ? "with fractions" : "in integers"} agree with Node, or throw a RangeError`, async () => {
    const { differences, thrown } = await runBatch(1, FUNCTIONS, hasFractions);
    assert.is(differences[0], undefined);
    // Always throwing would keep the guarantee too.
    assert.ok(thrown > 0 && thrown < FUNCTIONS * CALLS * 0.25, `${thrown} calls threw`);
  });
}

test.run();
