// The guarantee: as ARM code, a generated function gives Node's result and state, or a RangeError.
// PURSLANE_FUZZ_SEED picks another set of programs.

import { runInNewContext } from "node:vm";
import { transformSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { buildFirmware } from "../../support/firmware.ts";
import { randomFunction, SHARED } from "./random-programs.ts";

const FIRST_SEED = Number(process.env.PURSLANE_FUZZ_SEED ?? 1);
const FUNCTIONS = 120;
const CALLS = 6;

const functions = Array.from({ length: FUNCTIONS }, (_, i) =>
  randomFunction(FIRST_SEED + i, CALLS),
);
const program = `${SHARED}${functions.map(({ source }) => source).join("")}
function attempt(f: (a: number, b: number, u: number) => number, calls: string): void {
  for (const call of calls.split(";")) {
    const [a, b, u] = call.split(",").map(Number);
    reset();
    let outcome: string;
    try {
      outcome = show(f(a, b, u)) + " " + state();
    } catch (error) {
      outcome = (error as Error).name;
    }
    log.info("%s", outcome);
  }
}
${functions.map(({ name, calls }) => `attempt(${name}, "${calls.join(";")}");`).join("\n")}
log.info("%s", "finished");`;

test("generated programs agree with Node, or throw a RangeError", async () => {
  const expected: string[] = [];
  runInNewContext(transformSync(program, { loader: "ts" }).code, {
    comptime: (compute) => compute(),
    criticalSection: (body) => body(),
    log: { info: (_, text) => expected.push(text) },
  });

  // The generator does not avoid what TypeScript frowns on, such as unused labels and variables.
  const header = `// @ts-nocheck
    import { comptime } from "purslane/comptime";
    import { log } from "purslane/log";
    import { criticalSection, type Uint32 } from "purslane/native";`;
  const settings = { whenLogQueueFull: "wait", baudRate: 921600 } as const;
  const board = await EmulatedBoard.boot(await buildFirmware(header + program, { settings }));
  await board.waitForLog("finished", 60_000);
  await board.close();
  const actual = board.logs.map(({ message }) => message).slice(-expected.length);

  assert.is(expected.length, FUNCTIONS * CALLS + 1);
  actual.forEach((outcome, i) => {
    if (outcome === "RangeError" || outcome === expected[i]) return;
    const { source, calls } = functions[Math.floor(i / CALLS)];
    assert.unreachable(`${source}(${calls[i % CALLS]}) gave ${outcome}, not ${expected[i]}`);
  });
  // Always throwing would keep the guarantee too.
  const thrown = actual.filter((outcome) => outcome === "RangeError").length;
  assert.ok(
    thrown > 0 && thrown < actual.length * 0.3,
    `${thrown} of ${actual.length} calls threw`,
  );
});

test.run();
