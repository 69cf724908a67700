import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { buildFirmware } from "../../support/firmware.ts";

const firmware = await buildFirmware(
  readFileSync(new URL("firmware/real-time.ts", import.meta.url), "utf8"),
);

async function start(command: string) {
  const board = await EmulatedBoard.boot(firmware);
  for (const pin of [6, 7, 20]) board.drivePin(pin, false);
  board.write(command);
  const report = async (word: string) => (await board.waitForLog(word)).message.split(" ").slice(1);
  return { board, report };
}

test("native, interpreted and the application's own handlers share the pins' interrupt", async () => {
  const { board, report } = await start("e");
  const pulseEach = async () => {
    for (const pin of [6, 7, 20]) {
      for (const level of [true, false]) {
        board.drivePin(pin, level);
        await board.runFor(1);
      }
    }
  };
  await board.waitForLog("interrupt 13: a handler has replaced another");
  await board.waitForLog("watching");
  await pulseEach();
  assert.equal(await report("edges"), ["101", "10", "1", "6"]);
  await board.runFor(5);
  await pulseEach();
  assert.equal(await report("later"), ["101", "1010", "2", "6"]);
});

test("a pulse of any width reaches a handler as one edge each way", async () => {
  const { board, report } = await start("e");
  await board.waitForLog("watching");
  const { scheduler } = board.pico;
  for (let i = 0; i < 400; i++) {
    scheduler.after(i * 50_000, () => board.drivePin(20, true));
    scheduler.after(i * 50_000 + 10 * (i + 1), () => board.drivePin(20, false));
  }
  assert.is((await report("edges"))[2], "400");
});

test("a timer of high priority keeps its period through a slow handler and collections", async () => {
  const [gapUs, missed, slowMissed, uncounted] = (await (await start("h")).report("race")).map(
    Number,
  );
  assert.ok(gapUs >= 100 && gapUs < 130, `${gapUs} us between ticks`);
  assert.is(missed, 0);
  assert.ok(slowMissed >= 9, "a handler that overruns skips every other tick");
  assert.ok(Math.abs(uncounted) < 40);
});

test("at the same priority it waits, and counts what it missed", async () => {
  const [gapUs, missed, , uncounted] = (await (await start("n")).report("race")).map(Number);
  assert.ok(gapUs >= 1500 && missed > 100, `${gapUs} us between ticks, ${missed} missed`);
  assert.ok(Math.abs(uncounted) < 40);
});

test("there are three timers, and a period must be whole microseconds", async () => {
  assert.equal(
    (await (await start("x")).report("timers")).join(" "),
    "INVALID_ARGUMENT INVALID_ARGUMENT OK OK OK RESOURCE_EXHAUSTED OK",
  );
});

test.run();
