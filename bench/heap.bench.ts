// The Pico's heap: what the library takes, what is left, and how the engine's time grows with size.

import { buildFirmware } from "../host-tests/support/firmware.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";

const IMPORTS = `
  import { log } from "purslane/log";
  import { collectGarbage, flushLogs, memoryFree, memoryInUse } from "purslane/system";
  import { micros } from "purslane/time";`;

/** The numbers of each log that begins with "result", once the program has run to its end. */
async function resultsOf(source: string): Promise<number[][]> {
  const firmware = await buildFirmware(`${IMPORTS}${source}\nlog.info("finished");`);
  const board = await EmulatedBoard.boot(firmware);
  await board.waitForLog("finished", 60_000);
  await board.close();
  return board.logs
    .filter(({ message }) => message.startsWith("result"))
    .map(({ message }) => message.split(" ").slice(1).map(Number));
}

const kb = (bytes: number): string => `${(bytes / 1024).toFixed(1)} KB`;
const ms = (us: number): string => `${(us / 1000).toFixed(2)} ms`;

const [[inUse, collectionUs]] = await resultsOf(`
  import { board } from "purslane/board";
  import { echoService, serveRpc } from "purslane/rpc";
  void board.led.enable();
  serveRpc([echoService]);
  flushLogs();
  const start = micros();
  collectGarbage();
  const durationUs = micros() - start;
  log.info("result %d %d", memoryInUse(), durationUs);`);

const [[allocatable]] = await resultsOf(`
  const blocks: Uint8Array[] = [];
  for (collectGarbage(); memoryFree() > 6144; collectGarbage()) blocks.push(new Uint8Array(2048));
  log.info("result %d", 2048 * blocks.length);`);

console.table({
  "Heap in use with the board and Echo started": { measured: kb(inUse), target: "24 KB" },
  "A collection then": { measured: ms(collectionUs), target: "1.5 ms, aiming under 1.1" },
  "RAM that the application can allocate": { measured: kb(allocatable), target: "178 KB" },
});

// A step that takes over a millisecond has had a collection.
const filling = await resultsOf(`
  const kept: { at: number; name: string }[] = [];
  for (const freeKb of [160, 120, 80, 40]) {
    for (; memoryFree() > freeKb * 1024; collectGarbage()) {
      for (let i = 0; i < 50; i++) kept.push({ at: i / 3, name: "item " + kept.length });
    }
    let collections = 0, last = { size: 0 };
    const start = micros();
    for (let i = 0; i < 1000; i++) {
      const stepStart = micros();
      last = { size: last.size + new Uint8Array(1024).length };
      if (micros() - stepStart > 1000) collections++;
    }
    log.info("result %d %d %d", freeKb, collections, micros() - start);
  }`);

console.table(
  Object.fromEntries(
    filling.map(([freeKb, collections, totalUs]) => [
      `Dropping 1 KB a step, with ${freeKb} KB free`,
      {
        "steps a collection": Math.round(1000 / collections),
        "us a step": Math.round(totalUs / 1000),
      },
    ]),
  ),
);

const loops = await resultsOf(`
  for (const pair of ["a,", "é,"]) for (const length of [100, 1000, 4000]) {
    const text = pair.repeat(length / 2), start = micros();
    let sum = 0;
    for (let i = 0; i < text.length; i++) sum ^= text.charCodeAt(i);
    log.info("result %d %d %d", length, micros() - start, sum);
  }`);

console.table(
  Object.fromEntries(
    loops.map(([length, us], row) => [
      `charCodeAt over ${length} characters, ${row < 3 ? "ASCII" : "accented"}`,
      { measured: ms(us) },
    ]),
  ),
);
