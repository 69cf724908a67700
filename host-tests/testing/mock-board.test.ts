import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { board } from "purslane/board";
import { Polarity, State } from "purslane/digital-io";
import { log } from "purslane/log";
import { read32, write32 } from "purslane/mmio";
import { setInterruptHandler } from "purslane/native";
import { Status } from "purslane/status";
import {
  DigitalInOutMock,
  FakeClock,
  MockLine,
  useMockBoard,
  type MockBoard,
} from "purslane/testing";
import { busyWaitUs, sleep, uptimeUs } from "purslane/time";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { rebootToBootloader, resetChip } from "../../src/boards/current.ts";
import { scratchFolder } from "../support/scratch.ts";

const realSetTimeout = setTimeout;
const nowMs = () => Math.floor(uptimeUs() / 1000);

let mock: MockBoard;
test.before.each(() => void (mock = useMockBoard()));
test.after.each(() => mock.restore());

test("without a mock board, the error says what to do", () => {
  useMockBoard().restore();
  assert.throws(() => board.led, /Call useMockBoard\(\)/);
  assert.is(setTimeout, realSetTimeout);
});

test("the board's parts are the mocks, or their replacements", () => {
  void board.sysIo.writeLine("hello");
  assert.is(mock.uart.takeSentText(), "hello\r\n");
  resetChip();
  assert.is(rebootToBootloader(), Status.Ok);
  assert.equal(mock.reboots, ["reset", "bootloader"]);

  const led = new DigitalInOutMock(1);
  mock = useMockBoard({ led });
  assert.is(board.led, led);
});

test("timers fire in order at their own times, with promises in between", async () => {
  const events: string[] = [];
  const note = (name: string) => events.push(`${name}@${nowMs()}`);
  const interval = setInterval(note, 20, "tick");
  clearTimeout(setTimeout(note, 5, "cleared"));
  void sleep(10)
    .then(() => sleep(15))
    .then(() => note("slept"));
  await mock.clock.advance(45);
  clearInterval(interval);
  await mock.clock.advance(100);
  assert.equal(events, ["tick@20", "slept@25", "tick@40"]);
  assert.is(nowMs(), 145);
});

test("performance.now follows the fake clock, until it is restored", async () => {
  const board = useMockBoard();
  await board.clock.advance(3_600_000);
  assert.is(Math.round(performance.now()), 3_600_000);
  board.restore();
  assert.ok(performance.now() < 3_600_000);
});

test("blocking code holds up timers, but not outside events", async () => {
  const times: number[] = [];
  setTimeout(() => times.push(nowMs()), 1);
  mock.clock.after(2, () => times.push(Math.floor(mock.clock.nowUs / 1000)));
  busyWaitUs(5000);
  await mock.clock.advance(0);
  assert.equal(times, [2, 5]);
});

test("the clock reports what goes wrong instead of hanging", async () => {
  const messageOf = (promise) =>
    promise.then(
      () => "",
      (error) => error.message,
    );
  assert.match(await messageOf(mock.clock.run(new Promise(() => {}))), "pending after 60000 ms");
  assert.match(await messageOf(mock.clock.advance(NaN)), "not a number of milliseconds");
  setTimeout(() => assert.unreachable("from a timer"), 1);
  assert.is(await messageOf(mock.clock.advance(2)), "from a timer");
  assert.throws(() => read32(0x4000), /no register at 0x4000/);
});

test("a register model answers accesses and raises interrupts", async () => {
  let flags = 0;
  const clock = new FakeClock({
    read32: () => flags,
    write32: (_address, value) => void (flags &= ~value),
    pendingInterrupts: () => (flags ? [3] : []),
  });
  const seen: number[][] = [];
  setInterruptHandler(3, () => {
    const value = read32(0x4000);
    seen.push([nowMs(), value]);
    write32(0x4000, value);
  });
  clock.after(7, () => (flags = 5));
  await clock.advance(10);
  setInterruptHandler(3, undefined);
  clock.restore();
  assert.equal(seen, [[7, 5]]);
});

test("logs read as the monitor would print them", () => {
  log.info("%08x %5.1f %s 100%%", -1, 0.25, "text");
  log.warn(`${50}% done`);
  log.warn("100%%");
  assert.equal(mock.logs.records[0], { level: "INFO", message: "ffffffff   0.2 text 100%" });
  assert.equal(mock.logs.messages("WARN"), ["50% done", "100%"]);
  mock.logs.clear();
  assert.equal(mock.logs.messages(), []);
});

test("the watchdog remembers a late meal", async () => {
  assert.is(board.watchdog.start(9000), Status.OutOfRange);
  assert.is(board.watchdog.start(100), Status.Ok);
  await mock.clock.advance(99);
  board.watchdog.feed();
  await mock.clock.advance(99);
  assert.not.ok(mock.watchdog.expired);
  await mock.clock.advance(2);
  board.watchdog.feed();
  assert.ok(mock.watchdog.expired);
});

test("a mock line follows whoever drove it last", () => {
  const line = new MockLine({ polarity: Polarity.ActiveLow });
  void line.enable();
  assert.is(line.state, State.Inactive);
  line.drive(State.Active);
  assert.is(line.isStateActive().value, true);
  void line.setStateInactive();
  assert.equal(line.changes, [State.Active, State.Inactive]);
});

test("DigitalInOutMock keeps the last events, changed or not", () => {
  let timeUs = 0;
  const line = new DigitalInOutMock(2, () => timeUs++);
  assert.equal(line.events, [{ timeUs: 0, state: State.Inactive }]);
  assert.is(line.disable(), Status.Ok);
  void line.setStateActive();
  void line.setStateActive();
  assert.equal(
    line.events,
    [1, 2].map((timeUs) => ({ timeUs, state: State.Active })),
  );
  assert.is(line.isStateActive().value, true);
  assert.throws(() => new DigitalInOutMock(0), /at least one/);
});

test("an interval does not make up for the periods that it missed", async () => {
  const times: number[] = [];
  setInterval(() => times.push(nowMs()), 10);
  busyWaitUs(35_000);
  await mock.clock.advance(25);
  assert.equal(times, [35, 45, 55]);
});

test("a long string in a log is cut as on the device, between characters", () => {
  log.info("%s|%s", "a".repeat(126), `b${"é".repeat(70)}`);
  assert.equal(mock.logs.messages(), [`${"a".repeat(126)}|b${"é".repeat(62)}[...]`]);
});

test("start returns at a program's end, its first wait or its failure", async () => {
  const [time, boards, logs] = ["time", "board", "log"].map(
    (name) => new URL(`../../src/api/device/${name}.ts`, import.meta.url),
  );
  const head = `import { sleep } from "${time}"; import { board } from "${boards}"; import { log } from "${logs}";`;
  const folder = scratchFolder({
    "ends.mjs": `${head} log.info("ended");`,
    "loops.mjs": `${head} for (;;) { log.info("tick"); await sleep(10); }`,
    "reads.mjs": `${head} await board.uart.readExactly(new Uint8Array(1)); log.info("read");`,
    "fails.mjs": `${head} board.led; throw new Error("no good");`,
  });
  const start = (name) => mock.start(import(pathToFileURL(join(folder, name)).href));
  for (const name of ["ends.mjs", "loops.mjs", "reads.mjs"]) await start(name);
  mock.uart.receive("x");
  await mock.clock.advance(15);
  assert.equal(mock.logs.messages(), ["ended", "tick", "read", "tick"]);
  assert.is(await start("fails.mjs").catch((error) => error.message), "no good");
});

test.run();
