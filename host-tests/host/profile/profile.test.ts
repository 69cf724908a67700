import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatProfile } from "../../../src/host/profile/report.ts";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { purslane } from "../../support/cli.ts";
import { scratchFolder } from "../../support/scratch.ts";

const ENTRY = fileURLToPath(new URL("firmware/main.ts", import.meta.url));
const lineOf = (text) =>
  readFileSync(ENTRY, "utf8")
    .split("\n")
    .findIndex((line) => line.includes(text)) + 1;
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const out = scratchFolder();
let profile, records, stderr;

test.before(() => {
  const run = purslane(["run", ENTRY, "--for", "1s", "--profile", "--json", "--out", out]);
  records = run.stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  profile = records.at(-1);
  stderr = run.stderr;
});

const named = (name) => profile.functions.find((each) => each.name === name);

test("every cycle of the run is counted once, with collections, interrupts and sleep apart", () => {
  assert.is(stderr, "");
  for (const [activity, cycles] of Object.entries(profile.cycles)) assert.ok(cycles > 0, activity);
  // Less the start, which runs on the ring oscillator.
  const all = sum(Object.values(profile.cycles));
  assert.ok(all > 0.85 * 125e6 && all <= 125e6, String(all));
  const { interpreted, native, interrupts } = profile.cycles;
  const inFunctions = sum(profile.functions.map(({ cycles }) => cycles));
  assert.ok(
    inFunctions >= interpreted + native && inFunctions <= interpreted + native + interrupts,
  );
});

test("a function's cycles are those that the firmware's own clock gives it", () => {
  const { message } = records.find((record) => record.message?.startsWith("took"));
  const [total, energy] = message.match(/\d+/g).map((us) => us * 125);
  for (const [name, expected] of Object.entries({ total, energy })) {
    assert.ok(
      Math.abs(named(name).totalCycles / expected - 1) < 0.1,
      `${name}: ${named(name).totalCycles} for ${expected}`,
    );
  }
  assert.equal([named("total").native, named("energy").native], [false, true]);
});

test("the hottest lines are the loops, interpreted or native", () => {
  const hottest = profile.lines.slice(0, 3).map(({ line }) => line);
  assert.equal(hottest.sort(), ["// interpreted", "// allocating", "// native"].map(lineOf).sort());
});

test("says which hot functions @native would take, and what stands in the way of the others", () => {
  assert.equal(named("total").obstacles, []);
  assert.equal(named("Journal.note").engineCalls, [
    { file: "main.ts", line: lineOf("// allocating") },
  ]);
  assert.is(named("largest").obstacles[0].line, lineOf("try {"));
  assert.is(named("energy").obstacles, undefined);
  assert.match(formatProfile(profile), /total \(main.ts:\d+\) would be taken/);
  assert.match(formatProfile(profile), /Journal.note .* gain nothing .* at main.ts:\d+\n/);
  assert.match(
    formatProfile(profile),
    /largest \(main.ts:\d+\) would be refused:\n +main.ts:\d+: /,
  );
});

test("the .cpuprofile is one tree, whose samples fill the run", () => {
  const { nodes, samples, timeDeltas, startTime, endTime } = JSON.parse(
    readFileSync(join(out, "firmware.cpuprofile"), "utf8"),
  );
  const byId = new Map(nodes.map((node) => [node.id, node]));
  assert.is(nodes[0].callFrame.functionName, "(root)");
  assert.equal(
    nodes.flatMap(({ children }) => children).sort(),
    nodes
      .slice(1)
      .map(({ id }) => id)
      .sort(),
  );
  assert.is(samples.length, timeDeltas.length);
  assert.ok(timeDeltas.every((delta) => delta >= 0) && sum(timeDeltas) === endTime - startTime);
  assert.ok(startTime > 0, "Chrome draws nothing of a profile that starts at 0");
  assert.ok(Math.abs(endTime - 1e6) < 100);

  const total = nodes.find(({ callFrame }) => callFrame.functionName === "total");
  assert.is(fileURLToPath(total.callFrame.url), ENTRY);
  assert.is(total.callFrame.lineNumber + 1, lineOf("function total"));
  const idleUs = sum(
    samples.map((id, i) =>
      byId.get(id).callFrame.functionName === "(idle)" ? (timeDeltas[i + 1] ?? 0) : 0,
    ),
  );
  assert.ok(Math.abs((idleUs * 125) / profile.cycles.sleep - 1) < 0.02);
});

test("names the line that holds the event loop, and not a loop that is only busy", async () => {
  const cwd = scratchFolder({
    "main.ts": `import { log } from "purslane/log";
      import { uptimeUs } from "purslane/time";
      function spin(): void {
        for (let i = 0; i >= 0; ) i = (i + 1) & 7;
      }
      function busy(): void {
        if (uptimeUs() < 700_000) return void setTimeout(busy, 0);
        log.info("spinning");
        spin();
      }
      busy();`,
  });
  const { stderr, status } = purslane(["run", "main.ts", "--for", "1.9s"], { cwd });
  assert.is(status, 0);
  assert.match(stderr, /^purslane: main.ts:4, in spin, has held the event loop[^\n]*\n$/);

  const files = { imagePath: "uf2", elfPath: "elf", debugInfoPath: "debug.json" };
  const firmware = Object.entries(files).map(([key, end]) => [
    key,
    join(cwd, `build/firmware.${end}`),
  ]);
  const board = await EmulatedBoard.boot(Object.fromEntries(firmware));
  const error = await board.waitForLog("never", 1400).catch((error) => error);
  assert.match(error.message, "main.ts:4, in spin, has held");
  await board.close();
});

test.run();
