import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build } from "../../../src/compiler/build.ts";
import { NS_PER_US } from "../../../src/emulator/scheduler.ts";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { pattern } from "../../../src/contracts/checks.ts";
import { attachContractParts } from "../../../src/testing/contract-parts.ts";
import { scratchFolder } from "../../support/scratch.ts";

const LED = 25;
const BUTTON = 15;
const READY = "ready at 125000000 Hz, watchdog false";

let firmware;
let board: EmulatedBoard;

test.before(async () => {
  const entry = fileURLToPath(new URL("firmware/main.ts", import.meta.url));
  firmware = await build({ entry, outDir: scratchFolder() });
});
test.before.each(async () => {
  board = await EmulatedBoard.boot(firmware);
  await board.waitForLog(READY);
});
test.after.each(() => board.close());

const numbersIn = ({ message }) => message.match(/\d+/g).map(Number);

async function assertKept(contract: string, leastChecks: number) {
  const log = await board.waitForLog(`contract ${contract}: `);
  const [passed, failed] = numbersIn(log).slice(-2);
  const failures = board.logs.map(({ message }) => message).filter((text) => /failed: /.test(text));
  assert.equal(failures, []);
  assert.is(failed, 0);
  assert.ok(passed >= leastChecks, `only ${passed} checks ran`);
}

/** A far end at exactly 921600 baud, which is a little faster than the chip's divider gives. */
async function startReceiving(command: string) {
  const terminal = board.uart({ tx: 8, rx: 9 });
  terminal.format = { baudRate: 921600, dataBits: 8, parity: "none", stopBits: 1 };
  board.write(command);
  await board.waitForLog("receiving: OK");
  return terminal;
}

async function reception() {
  board.write("?");
  const [kept, lost, errors, collections] = numbersIn(await board.waitForLog("kept"));
  return { counts: { kept, lost, errors }, collections };
}

test("the uart and sys_io contracts hold", async () => {
  board.connectPins(20, 21);
  board.write("u");
  await assertKept("uart", 90);
  await assertKept("sys_io", 15);
  await assertKept("idle line", 25);
});

test("the digital_io contract holds", async () => {
  board.connectPins(6, 7);
  board.write("d");
  await assertKept("digital_io", 100);
});

test("the i2c contract, with its missing, stretching, NACKing and stuck parts, holds on both ports", async () => {
  attachContractParts((part) => board.attach(part));
  attachContractParts((part) => board.attach(part, { sda: 26, scl: 27 }));
  board.write("01");
  await assertKept("i2c", 180);
  await assertKept("i2c", 120);
});

test("the contract of awaited i2c holds", async () => {
  attachContractParts((part) => board.attach(part));
  board.write("a");
  await assertKept("awaited i2c", 70);
});

test("100 KB is echoed at 921600 baud during collections, and no byte is lost", async () => {
  const terminal = await startReceiving("e");
  const sent = pattern(100 * 1024, 5);
  terminal.write(sent);
  await board.waitUntil(() => terminal.idle, 1200);
  const { counts, collections } = await reception();
  await board.runFor(5);
  assert.is(Buffer.compare(terminal.read(), sent), 0);
  assert.equal(counts, { kept: 0, lost: 0, errors: 0 });
  assert.ok(collections >= 50, `only ${collections} collections`);
});

test("past the buffer's limit, every lost byte is counted", async () => {
  const terminal = await startReceiving("n");
  terminal.write(pattern(10_000, 0));
  await board.waitUntil(() => terminal.idle);
  const { counts, collections } = await reception();
  assert.equal(counts, { kept: 256, lost: 10_000 - 256, errors: 0 });
  assert.ok(collections >= 5, `only ${collections} collections`);
});

test("a bouncing button is one press and one release, and works the LED", async () => {
  board.write("b");
  await board.waitForLog("watching");
  for (const [level, isLit] of [
    [false, true],
    [undefined, false],
  ]) {
    for (const bounce of [false, undefined, false, undefined, level]) {
      board.drivePin(BUTTON, bounce);
      await board.runFor(0.3);
    }
    await board.runFor(40);
    assert.is(board.readPin(LED), isLit);
  }
  const presses = board.logs.map(({ message }) => message).filter((text) => /^button/.test(text));
  assert.equal(presses, ["button 1", "button 0"]);
});

test("of 2,000 edges during collections, each is delivered or counted as lost", async () => {
  board.write("c");
  await board.waitForLog("watching");
  for (let edge = 1; edge <= 2000; edge++) {
    board.pico.scheduler.after(edge * 40 * NS_PER_US, () => board.drivePin(22, edge % 2 === 1));
  }
  const [heard, lost] = numbersIn(await board.waitForLog("heard"));
  assert.is(heard + lost, 2000);
  assert.ok(heard >= 16 && lost > 0, `heard ${heard}, lost ${lost}`);
});

test("the watchdog resets the chip once feeding stops, and the next boot knows", async () => {
  board.write("w");
  await board.waitForLog("feeding");
  const startUs = board.timeUs;
  const { reason, timeUs } = await board.waitForEvent("reset");
  assert.is(reason, "watchdog");
  const elapsedMs = (timeUs - startUs) / 1000;
  assert.ok(elapsedMs > 160 && elapsedMs < 175, `after ${elapsedMs} ms`);
  await board.waitForLog("watchdog true");

  board.write("r");
  assert.is((await board.waitForEvent("reset")).reason, "watchdog-forced");
  await board.waitForLog(READY);
});

test("it reboots to BOOTSEL", async () => {
  board.write("f");
  await board.waitForEvent("bootsel", 100);
  assert.equal(
    board.events.filter(({ event }) => event === "fault"),
    [],
  );
});

test.run();
