import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { runScript } from "./bare-image.ts";
import { INTERPRETER_CASES } from "./interpreter-cases.ts";
import { LANGUAGE_CASES } from "./language-cases.ts";

process.env.TZ = "UTC";
const CASES = { ...LANGUAGE_CASES, ...INTERPRETER_CASES };

async function outputInNode(source: string) {
  const lines: string[] = [];
  // Through UTF-8, as on the wire.
  const print = (...values) => lines.push(Buffer.from(values.map(String).join(" ")).toString());
  const $textOf = (units, count) => String.fromCharCode(...units.subarray(0, count));
  runInNewContext(`"use strict";${source}`, { print, $textOf, $collect() {} });
  await setImmediate();
  return lines;
}

for (const [name, source] of Object.entries(CASES)) {
  test(`${name} on the Cortex-M0+`, async () => {
    assert.equal((await runScript(source)).lines, await outputInNode(source));
  });
}

for (const name of [
  "promises and async functions",
  "numbers",
  "arrays and typed arrays",
  "changing prepared objects",
]) {
  test(`${name} on the Cortex-M4`, async () => {
    const source = CASES[name];
    assert.equal((await runScript(source, "netduino-plus2")).lines, await outputInNode(source));
  });
}

test.run();
