// The commands that build nothing, inside a project.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PURSLANE, purslane } from "../support/cli.ts";
import { logFrame, TOKENS_CSV } from "../support/logs.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startPurslane } from "../support/serial.ts";

const project = (files = {}) =>
  scratchFolder({
    "purslane.json": '{ "tokenDatabase": "all.csv" }',
    "all.csv": TOKENS_CSV,
    "src/api.proto": 'syntax = "proto3"; message M {} service Own { rpc Go(M) returns (M); }',
    "build/protos.json": '["../src/api.proto"]',
    "build/tokens.csv": "",
    "old.bin": logFrame("hello"),
    ...files,
  });

test("monitor and rpc find the project's databases and services from any of its folders", () => {
  const root = project();
  for (const cwd of [root, join(root, "src")]) {
    const { stdout, stderr } = purslane(["monitor", "--file", join(root, "old.bin")], { cwd });
    assert.equal([stdout.trim().endsWith("hello"), stderr], [true, ""]);
    assert.match(purslane(["rpc"], { cwd }).stdout, "Own.Go");
  }
});

test("an empty database is pointed out, and an error's text stays text", () => {
  const cwd = project();
  const monitor = (...args) => purslane(["monitor", "--file", ...args], { cwd }).stderr;
  assert.is(monitor("old.bin", "--db", "build"), "purslane: build holds no tokens\n");
  assert.is(monitor("\x1b[2J"), "purslane: there is no capture \\x1b[2J\n");
});

(existsSync("/dev/full") ? test : test.skip)("a full disk under the output gets one line", () => {
  const full = openSync("/dev/full", "w");
  const { status, stderr } = purslane(["monitor", "--file", "old.bin"], {
    cwd: project(),
    stdio: ["ignore", full, "pipe"],
  });
  closeSync(full);
  assert.is(status, 1);
  assert.match(stderr, /^purslane: cannot write the output: ENOSPC.*\n$/);
});

test("a reboot to BOOTSEL is answered, and flash goes on though nobody reads its progress", async () => {
  const cwd = project({
    "src/main.ts":
      'import { deviceService, serveRpc } from "purslane/rpc"; serveRpc([deviceService]);',
    "drive/INFO_UF2.TXT": "Board-ID: RPI-RP2\n",
  });
  const run = startPurslane(["run", "--pty", "port", "--json"], { cwd });
  await run.until(() => run.stdout.includes('"boot"'));
  const reboot = ["rpc", "--port", "port", "--timeout", "2m", "RebootToBootloader"];
  assert.is(purslane(reboot, { cwd }).stdout, "{}\n");
  await run.until(() => run.stdout.includes("bootsel"));
  assert.equal(
    run.records().map(({ event }) => event),
    ["boot", "bootsel"],
  );

  assert.is(await run.interrupt(), 0);

  const image = "build/firmware.uf2";
  const flash = spawn(process.execPath, [...PURSLANE, "flash", image, "--drive", "drive"], { cwd });
  flash.stderr.destroy();
  assert.equal(await once(flash, "exit"), [0, null]);
  assert.ok(readFileSync(join(cwd, "drive/firmware.uf2")).equals(readFileSync(join(cwd, image))));
});

test.run();
