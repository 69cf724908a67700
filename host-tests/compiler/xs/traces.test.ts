import { test } from "uvu";
import * as assert from "uvu/assert";
import { runScript } from "./bare-image.ts";

async function crashOf(lines: string[], board?: string) {
  const { records } = await runScript(lines.join("\n"), board);
  assert.is(records.length, 1);
  return { ...records[0], stack: records[0].message.split("\n") };
}

test("an error has the stack of where it was made, tail calls included", async () => {
  const crash = await crashOf([
    "class Oops extends Error { constructor(text) { super(text); this.name = 'Oops'; } }",
    "class Pump { start() {",
    "  throw new Oops(",
    "    'dry');",
    "} }",
    "const run = (pump) => {",
    "  return pump.start();",
    "};",
    "try { [new Pump()].forEach(run); } finally { run.name; }",
  ]);
  const stack = ["at start (app.ts:3)", "at run (app.ts:7)", "at app.ts:9"];
  assert.equal(crash.stack, ["Uncaught Oops: dry", ...stack]);
  assert.equal([crash.file, crash.line], ["app.ts", 3]);
});

const ONE_LINE_CRASHES = [
  ["throw 5;", "Uncaught 5"],
  ["throw 2.5;", "Uncaught 2.5"],
  ["throw { message: 'plain', get name() { print('ran'); } };", "Uncaught object: plain"],
  [
    "globalThis.nothing.x;",
    "Uncaught TypeError: Cannot read properties of undefined (reading 'x')",
  ],
  ["missing();", "Uncaught ReferenceError: missing is not defined"],
  ["new Uint8Array(-1);", "Uncaught RangeError: out of range byteLength"],
  ["Promise.reject('no').then(print).then(print);", "Rejected no"],
  ["(async () => { await 0; throw null; })().then(print);", "Rejected null"],
  [`throw "${"\u00e9".repeat(100)}";`, `Uncaught ${"\u00e9".repeat(58)}...`],
  ["for (let list; ; ) list = { list };", "Out of memory"],
  ["for (let text = 'x'; ; ) text += text;", "Out of memory"],
  ["(function deep() { return deep(); })();", "Stack overflow"],
  ["(function deep() { [0].forEach(deep); })();", "Stack overflow"],
  ["let a = []; for (let i = 0; i < 999; i++) a = [a]; a.flat(Infinity);", "Stack overflow"],
];

for (const [statement, headline] of ONE_LINE_CRASHES) {
  test(statement.slice(0, 70), async () => {
    const crash = await crashOf(["try {", statement, "} finally {", "  globalThis.done = 1;", "}"]);
    assert.equal([crash.stack[0], crash.file, crash.line], [headline, "app.ts", 2]);
  });
}

test("a fault names its function and the line that called it", async () => {
  const crash = await crashOf(["", "fault();"], "netduino-plus2");
  assert.match(crash.stack[0], /^HardFault in fault at pc=08/);
  assert.is(crash.line, 2);
});

test("an error's stack property resolves like a report", async () => {
  const { lines } = await runScript(
    "function make() {\nreturn new Error('e'); }\nprint(make().stack);",
  );
  assert.equal(lines, ["Error: e\nat make (app.ts:2)\nat app.ts:3"]);
});

test.run();
