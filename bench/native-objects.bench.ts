// What native code gains where it makes objects or calls the engine, on the emulated Pico.

import { readFileSync } from "node:fs";
import { buildFirmware } from "../host-tests/support/firmware.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";
import { JOBS } from "./native/objects.ts";

const ITEMS = 64;
/** Enough for collections to take their share. */
const CALLS = 50;
const CYCLES_PER_US = 125;

const MAIN = `
  import { log } from "purslane/log";
  import { flushLogs } from "purslane/system";
  import { micros } from "purslane/time";
  import { JOBS } from "./objects.ts";
  const data = new Uint8Array(${ITEMS}).map((_, i) => i * 37 + 11);
  for (const job of Object.values(JOBS)) {
    flushLogs();
    const start = micros();
    for (let i = 1; i < ${CALLS}; i++) job(data);
    log.info("gave %d after %u", job(data), micros() - start);
  }
  log.info("finished");`;

async function cyclesPerItem(source: string): Promise<number[]> {
  const board = await EmulatedBoard.boot(
    await buildFirmware({ "main.ts": MAIN, "objects.ts": source }),
  );
  await board.waitForLog("finished", 60_000).finally(() => board.close());
  const results = board.logs.flatMap(({ message }) => [
    ...message.matchAll(/gave (\d+) after (\d+)/g),
  ]);
  const data = new Uint8Array(ITEMS).map((_, i) => i * 37 + 11);
  return Object.entries(JOBS).map(([name, job], i) => {
    const [, result, us] = results[i].map(Number);
    if (result !== job(data)) throw new Error(`${name} gave ${result}, not ${job(data)}`);
    return Math.round((us * CYCLES_PER_US) / CALLS / ITEMS);
  });
}

const source = readFileSync(new URL("native/objects.ts", import.meta.url), "utf8");
const interpreted = await cyclesPerItem(source.replaceAll("@native", ""));
const native = await cyclesPerItem(source);
console.log(`Cycles for each of ${ITEMS} items, with the call and the collections`);
console.table(
  Object.fromEntries(
    Object.keys(JOBS).map((name, i) => [name, { interpreted: interpreted[i], native: native[i] }]),
  ),
);
