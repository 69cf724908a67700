// Compares generated programs with Node until the time is up:
//   node --import tsx host-tests/compiler/native/random/long-run.ts MINUTES [FIRST_SEED]

import { rmSync } from "node:fs";
import { CALLS, runBatch } from "./batch.ts";

const BATCH = 200;
const [minutes, firstSeed = 1000] = process.argv.slice(2).map(Number);
if (!(minutes > 0) || !Number.isInteger(firstSeed))
  throw new Error("give the minutes to run for, and perhaps a seed");

const totals = { programs: 0, calls: 0, thrown: 0, differences: 0, failedBatches: 0 };
for (let seed = firstSeed, batch = 0; process.uptime() < minutes * 60; seed += BATCH, batch++) {
  try {
    const { differences, thrown, folder } = await runBatch(seed, BATCH, batch % 2 === 1);
    for (const difference of differences) console.log(difference);
    totals.programs += BATCH;
    totals.calls += BATCH * CALLS;
    totals.thrown += thrown;
    totals.differences += differences.length;
    rmSync(folder, { recursive: true, force: true });
  } catch (error) {
    console.log(`from seed ${seed}: ${String(error)}`);
    totals.failedBatches++;
  }
  console.log(`${Math.round(process.uptime())} s`, JSON.stringify(totals));
}
process.exitCode = totals.differences + totals.failedBatches > 0 ? 1 : 0;
