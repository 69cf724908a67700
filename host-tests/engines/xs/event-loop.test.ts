import { EmulatedBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildFirmware } from "../../support/firmware.ts";

let board: EmulatedBoard;
test.before(async () => {
  const source = `
    import { log } from "purslane/log";
    import { Signal } from "purslane/native";
    import { busyWaitUs, sleep } from "purslane/time";
    const order: string[] = [];
    setTimeout(() => order.push("late"), 20);
    setTimeout((a: string, b: string) => { order.push(a); Promise.resolve().then(() => order.push(b)); }, 5, "first", "job");
    setTimeout(() => order.push("second"), 5);
    clearTimeout(setTimeout(() => order.push("cancelled"), 1));
    setTimeout(() => order.push("at once"), NaN);
    order.push("script");
    await sleep(30);
    log.info("order %s", order.join());

    let ticks = 0;
    const interval = setInterval(() => {
      log.info("tick");
      busyWaitUs(3000);
      if (++ticks === 5) clearInterval(interval);
    }, 10);
    await sleep(100);

    const signal = new Signal();
    signal.listen(() => signal.raise());
    signal.raise();
    await sleep(5);
    signal.listen(undefined);
    log.info("not starved");
    await sleep(2 ** 32 / 1000 + 1000);
    log.info("much later");`;
  board = await EmulatedBoard.boot(await buildFirmware(source));
  await board.waitForLog("not starved");
});
test.after(() => board.close());

test("timers run in order, with promise jobs between them", () => {
  assert.is(board.logs[0].message, "order script,at once,first,job,second,late");
});

test("an interval keeps its rhythm and can clear itself", () => {
  const times = board.logs.filter(({ message }) => message === "tick").map(({ timeUs }) => timeUs!);
  assert.equal(
    times.map((time) => Math.round((time - times[0]) / 1000)),
    [0, 10, 20, 30, 40],
  );
});

test("the chip sleeps when idle, and time goes on past 2^32 microseconds", async () => {
  const startUs = board.logs.find(({ message }) => message === "not starved")!.timeUs!;
  const startCycles = board.pico.busyCycles;
  await board.runFor(2000);
  assert.ok(board.pico.busyCycles - startCycles < 2 * 125e6 * 0.001);
  await board.pico.runFor(2 ** 32 / 1000);
  const { timeUs } = await board.waitForLog("much later");
  assert.ok(Math.abs(timeUs! - startUs - (2 ** 32 + 1e6)) < 50_000, `${timeUs}`);
});

test.run();
