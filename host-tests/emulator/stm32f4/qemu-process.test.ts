// QEMU itself, on images of a few instructions.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { BOARDS } from "../../../src/formats/boards.ts";
import { Violation } from "../../../src/emulator/machine.ts";
import { bootQemu } from "../../../src/emulator/stm32f4/qemu.ts";
import { UserError } from "../../../src/base/errors.ts";
import { scratchFolder } from "../../support/scratch.ts";

const BOARD = BOARDS.find((board) => board.emulator === "qemu");
const [WFI, UNDEFINED, BACK_ONE, SPIN] = [0xbf30, 0xde00, 0xe7fd, 0xe7fe];

/** Every vector leads to `code`. The comma in the name would split one of QEMU's option lists. */
function image(...code: number[]) {
  const vectors = Uint32Array.of(0x20020000, 0x08000011, 0x08000011, 0x08000011);
  const bytes = Buffer.concat([vectors, Uint16Array.from(code)].map((a) => Buffer.from(a.buffer)));
  return join(scratchFolder({ "a, b.bin": bytes }), "a, b.bin");
}

const isRunning = (path) =>
  execFileSync("ps", ["-Aww", "-o", "args"], { encoding: "utf8" }).includes(`-kernel ${path}`);
const failureOf = (promise) =>
  promise.then(
    () => assert.unreachable("it did not fail"),
    (error) => error,
  );

for (const [name, code] of [
  ["spins", [SPIN]],
  ["sleeps with no timer set", [WFI, BACK_ONE]],
] as const) {
  test(`device time passes for a core that ${name}`, async () => {
    const path = image(...code);
    const machine = await bootQemu(BOARD, path);
    assert.is(machine.timeUs, 0);
    await machine.runFor(20);
    assert.ok(machine.timeUs >= 20_000);
    assert.is(isRunning(path), true);
    await machine.close();
    assert.is(isRunning(path), false);
  });
}

test("an endless run ends on a signal, or when the machine is closed", async () => {
  const machine = await bootQemu(BOARD, image(SPIN));
  await machine.runFor(Infinity, AbortSignal.timeout(50));
  await Promise.all([machine.runFor(Infinity), delay(30).then(() => machine.close())]);
  const timeUs = machine.timeUs;
  await machine.runFor(10);
  assert.is(machine.timeUs, timeUs);
  await machine.close();
});

test("a lockup is a violation, with its address", async () => {
  const machine = await bootQemu(BOARD, image(UNDEFINED));
  const error = await failureOf(machine.runFor(Infinity));
  await machine.close();
  assert.instance(error, Violation);
  assert.equal([error.rule, error.pc], ["lockup", 0x08000010]);
});

test("an image that cannot be loaded, and a VCD file, are refused with the cause", async () => {
  const missing = await failureOf(bootQemu(BOARD, join(scratchFolder(), "missing.bin")));
  assert.instance(missing, UserError);
  assert.match(missing.message, "missing.bin");
  assert.match(
    (await failureOf(bootQemu(BOARD, image(SPIN), { vcdPath: "x.vcd" }))).message,
    "models no pins",
  );
});

test("a missing QEMU gets its install line", async () => {
  const { PATH } = process.env;
  process.env.PATH = scratchFolder();
  const error = await failureOf(bootQemu(BOARD, image(SPIN)));
  process.env.PATH = PATH;
  assert.instance(error, UserError);
  assert.match(error.message, "sudo apt install qemu-system-arm");
});

test("QEMU does not outlive a parent that is killed outright", async () => {
  const path = image(SPIN);
  const script = `
    const { bootQemu } = await import(${JSON.stringify(import.meta.resolve("../../../src/emulator/stm32f4/qemu.ts"))});
    const machine = await bootQemu({}, ${JSON.stringify(path)});
    console.log("booted");
    await machine.runFor(Infinity);`;
  const parent = spawn(
    process.execPath,
    ["--import", import.meta.resolve("tsx"), "--input-type=module", "-e", script],
    { stdio: ["ignore", "pipe", "inherit"] },
  );
  await once(parent.stdout, "readable");
  assert.is(isRunning(path), true);
  parent.kill("SIGKILL");
  for (let tries = 0; tries < 600 && isRunning(path); tries++) await delay(50);
  assert.is(isRunning(path), false);
});

test.run();
