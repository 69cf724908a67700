import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findBoard } from "../../src/formats/boards.ts";
import { jumpersFor } from "../../src/host/selftest/jumpers.ts";
import { formatMarkdown, summaryOf } from "../../src/host/selftest/report.ts";
import { Results } from "../../src/host/selftest/results.ts";
import { exposeAsPty } from "../../src/host/serial/pty.ts";
import { JUMPERS as STM32_JUMPERS } from "../../src/selftest/stm32f4.ts";
import { EmulatedBoard } from "../../src/testing/emulated-board.ts";
import { purslane } from "../support/cli.ts";
import { INFO_UF2 } from "../support/images.ts";
import { scratchFolder } from "../support/scratch.ts";
import { fakeDevice, startPurslane, until } from "../support/serial.ts";
import { startedChip } from "../support/stm32f4.ts";

const ofKind = (records, kind) => records.filter(({ event }) => event === kind);

test("--emulate runs every suite and benchmark over USB", () => {
  const { status, stdout, stderr } = purslane(["selftest", "--emulate", "--json"], {
    cwd: scratchFolder(),
  });
  assert.is(status, 0, stdout + stderr);
  const records = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  assert.is(
    ofKind(records, "suite")
      .map(({ suite }) => suite)
      .join(),
    "clock,i2c scan,storage,uart,idle line,sys_io,digital_io,analog,pwm,spi",
  );
  const benchmarks = ofKind(records, "benchmark");
  assert.is(benchmarks.length, 7);
  assert.ok(benchmarks.every(({ measured, emulated }) => measured === undefined && emulated > 0));
  const { ok, ranOn, console, skipped } = records.at(-1);
  assert.equal([ok, ranOn, console, skipped], [true, "the emulator", "usb", 0]);
});

test("on a board with one jumper and a shorted I2C bus: flashes, skips, fails and compares", async () => {
  const drive = scratchFolder({ "INFO_UF2.TXT": INFO_UF2 });
  const cwd = scratchFolder();
  const adapter = fakeDevice();
  const pty = await exposeAsPty(adapter, join(cwd, "port"));
  const flags = ["--console", "uart", "--drive", drive, "--port", pty.path, "--no-reboot"];
  const command = startPurslane(["selftest", ...flags], { cwd });

  const copy = join(drive, "firmware.uf2");
  const isWhole = (uf2) => uf2.length > 0 && uf2.length === 512 * uf2.readUInt32LE(24);
  await command.until(() => existsSync(copy) && isWhole(readFileSync(copy)));
  writeFileSync(join(cwd, "flashed.uf2"), readFileSync(copy));
  rmSync(join(drive, "INFO_UF2.TXT"));
  const board = await EmulatedBoard.boot({ imagePath: join(cwd, "flashed.uf2") });
  board.connectPins(8, 9);
  board.drivePin(5, false);
  const link = board.link();
  link.onData(adapter.send);
  adapter.write = (bytes) => link.write(bytes);

  await until(
    () => /suites were skipped/.test(command.stdout) || /error|cannot/i.test(command.stderr),
  );
  await board.close();
  await pty.close();
  assert.is(await command.ended, 1);
  assert.match(command.stderr, "fit a jumper from GP27 to GP28");
  assert.match(command.stdout, /selftest: FAILED[^]*\| uart +\| \d+ passed, 0 failed/);
  assert.match(command.stdout, /\| spi +\| skipped: no jumper from GP27 to GP28/);
  assert.match(command.stdout, /\n {4}i2c scan: /);
  assert.match(command.stdout, /\| A data logger's step +\| [\d,]+ +\| [\d,]+ +\| (0\.9\d|1\.0\d)/);
});

test("the STM32F4's suites pass on the register models, across the jumpers that are asked for", async () => {
  const asked = jumpersFor(findBoard("netduino-plus2"), true);
  assert.equal(
    asked.map(({ isWanted }) => isWanted),
    [false, true, true],
  );
  for (const [index, { ends, suites }] of asked.entries()) {
    const { chip, clock, logs } = startedChip(suites.includes("pwm") ? { accessNs: 2000 } : {});
    chip.pin(ends[0]).join(chip.pin(ends[1]));
    await clock.run(STM32_JUMPERS[index].run());
    const results = logs.filter(([format]) => format.startsWith("contract"));
    assert.equal(
      results.map(([, suite, , failed]) => [suite, failed]),
      suites.map((suite) => [suite, 0]),
      JSON.stringify(results),
    );
  }
});

test("a run that crashes, restarts or loses logs has not passed", () => {
  const endings = [
    [{ message: "it broke", level: "FATAL" }, "the firmware crashed: it broke"],
    [{ event: "boot", build: "0" }, "the board restarted"],
    [{ event: "dropped", count: 2 }, "2 logs dropped"],
  ];
  for (const [ending, problem] of endings) {
    const results = new Results(() => {}, "all");
    const messages = ["selftest begun", "contract uart: 5 passed, 0 failed"];
    for (const record of [...messages.map((message) => ({ message })), ending])
      results.take(record);
    results.take({ message: "selftest done" });
    const run = { facts: {}, results, jumpers: [], measured: new Map(), emulated: new Map() };
    assert.is(summaryOf(run).ok, false);
    assert.match(formatMarkdown(run), `It stopped short:\n\n    ${problem}`);
  }
});

test("a run that skips every suite has not passed either", () => {
  const results = new Results(() => {}, "all");
  for (const message of ["selftest begun", "selftest done"]) results.take({ message });
  const run = { facts: {}, results, jumpers: [], measured: new Map(), emulated: new Map() };
  assert.is(summaryOf(run).ok, false);
  assert.match(formatMarkdown(run), "selftest: nothing was checked");
});

test.run();
