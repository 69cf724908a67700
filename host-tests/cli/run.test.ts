import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PURSLANE, purslane } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";

const LOG = 'import { log } from "purslane/log";\n';
const TICKS = `${LOG}let n = 0;\nsetInterval(() => log.info("tick %d", n++), 100);\n`;
const records = (json: string) =>
  json
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const messages = (json: string) => records(json).flatMap(({ message }) => message ?? []);

test("run shows the logs of --for device time, and a recording of it replays", () => {
  const cwd = scratchFolder({ "my app.ts": TICKS });
  const flags = ["--for", "400ms", "--json", "--record", "uart.bin", "--vcd", "pins.vcd"];
  const ran = purslane(["run", "my app.ts", ...flags], { cwd });
  assert.is(ran.status, 0, ran.stderr);
  assert.equal(messages(ran.stdout), ["tick 0", "tick 1", "tick 2"]);
  assert.is(purslane(["monitor", "--file", "uart.bin", "--json"], { cwd }).stdout, ran.stdout);
  const waveform = readFileSync(join(cwd, "pins.vcd"), "utf8");
  assert.match(waveform, "$enddefinitions");
  assert.match(purslane(["run", "my app.ts", ...flags], { cwd }).stderr, "already holds data");
  assert.is(readFileSync(join(cwd, "pins.vcd"), "utf8"), waveform);
});

test("build reports memory, updates a database, and a failed one changes nothing", () => {
  const cwd = scratchFolder({
    "main.ts": TICKS,
    "all.csv": '0000abcd,          ,"","from old firmware"\n',
  });
  const build = () =>
    purslane(["build", "main.ts", "--out", "out", "--update-db", "all.csv"], { cwd });
  const contents = () =>
    readdirSync(join(cwd, "out")).map((name) => readFileSync(join(cwd, "out", name), "latin1"));
  assert.match(build().stdout, /Flash.*\n(.|\n)*RAM/);
  assert.match(readFileSync(join(cwd, "all.csv"), "utf8"), /from old firmware(.|\n)*tick %d/);
  for (const name of ["firmware.elf", "firmware.uf2", "tokens.csv"])
    assert.ok(existsSync(join(cwd, "out", name)));

  const before = contents();
  writeFileSync(join(cwd, "main.ts"), `${LOG}log.info("%d");`);
  const failed = build();
  assert.equal([failed.status, failed.stdout], [1, ""]);
  assert.match(failed.stderr, /main\.ts:2:1: %d has no argument/);
  assert.equal(contents(), before);
});

test("a crash ends the run with its place and a failing status", () => {
  const cwd = scratchFolder({
    "main.ts": 'setTimeout(() => {\n  throw new Error("boom");\n}, 10);',
  });
  const { status, stdout, stderr } = purslane(["run", "main.ts", "--json"], { cwd });
  assert.is(status, 1);
  assert.match(stderr, "the firmware crashed");
  const reports = records(stdout).filter(({ level }) => level === "FATAL");
  assert.equal(
    reports.map(({ file, line }) => [file, line]),
    [["main.ts", 2]],
  );
});

test("bad requests get one line each", () => {
  const cwd = scratchFolder({ "main.ts": TICKS });
  const refusal = (args: string[], env = process.env) => {
    const { status, stderr } = purslane(args, { cwd, env });
    assert.is(status, 1);
    assert.not.match(stderr, /^\s+at /m);
    return stderr;
  };
  assert.match(refusal(["run", "main.ts", "--for", "2"]), "such as 500ms");
  assert.match(refusal(["run", "main.ts", "--vcd", "main.ts"]), "is not a VCD file");
  assert.is(readFileSync(join(cwd, "main.ts"), "utf8"), TICKS);
  assert.match(refusal(["build"]), "purslane init");
  assert.match(refusal(["build", "."]), "is not a TypeScript or JavaScript file");
  assert.match(
    refusal(["build", "main.ts", "--board", "espruino-pico"]),
    "needs --engine espruino",
  );
  assert.match(refusal(["build", "main.ts"], { PATH: cwd }), "apt install gcc-arm-none-eabi");
});

test("--watch reruns on save, and outlives a build error", async () => {
  const cwd = scratchFolder({
    "main.ts": 'import "./other.ts";',
    "other.ts": `${LOG}log.info("one");`,
  });
  const child = spawn(
    process.execPath,
    [...PURSLANE, "run", "main.ts", "--watch", "--record", "uart.bin"],
    { cwd },
  );
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  async function seen(text: string) {
    for (const end = Date.now() + 200_000; !output.includes(text); await setTimeout(50)) {
      assert.ok(Date.now() < end && child.exitCode === null, `no "${text}" in:\n${output}`);
    }
  }
  try {
    await seen("other: one");
    writeFileSync(join(cwd, "other.ts"), `${LOG}log.info("%d");`);
    await seen("waiting for a file to be saved");
    writeFileSync(join(cwd, "other.ts"), `${LOG}log.info("two");`);
    await seen("other: two");
  } finally {
    child.kill("SIGINT");
  }
  assert.equal(await once(child, "exit"), [0, null]);
});

test("a reader that leaves ends the run, and the VCD file is completed", async () => {
  const cwd = scratchFolder({ "main.ts": TICKS });
  const child = spawn(process.execPath, [...PURSLANE, "run", "main.ts", "--vcd", "pins.vcd"], {
    cwd,
  });
  child.stdout.once("data", () => child.stdout.destroy());
  assert.equal(await once(child, "exit"), [0, null]);
  assert.match(readFileSync(join(cwd, "pins.vcd"), "utf8"), "$enddefinitions");
});

test.run();
