// Seeded programs, on the real image against Node. PURSLANE_SEED tries others.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { runScript } from "./bare-image.ts";
import { classProgram, controlProgram, seededProgram } from "./differential/programs.ts";
import { outputInNode } from "./in-node.ts";

const SEED = Number(process.env.PURSLANE_SEED ?? 1);
const ROUNDS = { regexp: 400, numbers: 150, bigint: 100, date: 100, json: 150, library: 150 };

async function assertAsInNode(source: string, board: string) {
  const expected = await outputInNode(source);
  const { lines } = await runScript(source, board);
  const wrong = expected.flatMap((line, i) =>
    line === lines[i] ? [] : [`Node: ${line}\nChip: ${lines[i]}`],
  );
  assert.ok(expected.length > 20);
  assert.is(wrong.length, 0, `seed ${SEED}:\n${wrong.slice(0, 8).join("\n")}`);
  assert.is(lines.length, expected.length);
}

// QEMU is much the faster, so the Cortex-M4 takes most of the rounds.
for (const [name, rounds] of Object.entries(ROUNDS)) {
  test(`${name} on the Cortex-M4`, () =>
    assertAsInNode(seededProgram(name, SEED, rounds), "netduino-plus2"));
}

test("class initialisation on the Cortex-M4", () =>
  assertAsInNode(classProgram(SEED, 60), "netduino-plus2"));
test("control flow on the Cortex-M4", () =>
  assertAsInNode(controlProgram(SEED, 40), "netduino-plus2"));

test("a little of each on the Cortex-M0+, which faults on unaligned access", () => {
  const programs = Object.keys(ROUNDS).map((name) => `{${seededProgram(name, SEED + 1, 4)}}`);
  return assertAsInNode(programs.join("\n"), "pico");
});

test.run();
