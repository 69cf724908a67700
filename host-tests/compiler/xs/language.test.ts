import { test } from "uvu";
import * as assert from "uvu/assert";
import { runScript } from "./bare-image.ts";
import { outputInNode } from "./in-node.ts";
import { INTERPRETER_CASES } from "./interpreter-cases.ts";
import { LANGUAGE_CASES } from "./language-cases.ts";

const CASES = { ...LANGUAGE_CASES, ...INTERPRETER_CASES };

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
