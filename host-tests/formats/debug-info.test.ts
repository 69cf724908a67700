import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadDebugInfo } from "../../src/formats/debug-info-file.ts";
import { symbolize, type DebugInfo } from "../../src/formats/debug-info.ts";
import { scratchFolder } from "../support/scratch.ts";

const info: DebugInfo = {
  version: 1,
  buildId: 7,
  logLines: {},
  files: [
    { path: "main.ts", library: false },
    { path: "purslane/uart.ts", library: true },
  ],
  bytecode: [
    [0, -1, 0, ""],
    [0x10, 0, 4, ""],
    [0x20, 1, 9, "read"],
  ],
  functions: [[0x10000200, 0x20, "poke"]],
};
const fatal = (message: string) =>
  symbolize(info, { message, level: "FATAL", file: "crash.ts", line: 1 });

test("a report points at the innermost line of the application", () => {
  assert.equal(fatal("Uncaught 5 [js 2f 1f 3]"), {
    message: "Uncaught 5\nat read (purslane/uart.ts:9)\nat main.ts:4",
    level: "FATAL",
    file: "main.ts",
    line: 4,
  });
  assert.is(fatal("Uncaught 5 [js 20]").file, "purslane/uart.ts");
  assert.equal(fatal("Out of memory [js]"), { message: "Out of memory", level: "FATAL" });
});

test("a native function's RangeError points into that function", () => {
  const { file, line } = fatal("Uncaught RangeError: overflow at src/sum.ts:12 [js 10]");
  assert.equal([file, line], ["src/sum.ts", 12]);
});

test("a fault names its function, or else its caller", () => {
  assert.match(fatal("HardFault at pc=1000021e lr=00000000 [js]").message, "HardFault in poke at");
  assert.match(fatal("HardFault at pc=00000000 lr=10000221 [js]").message, "in a call from poke");
});

test("other logs keep their own place", () => {
  const record = {
    message: "failed: Error [js 10]",
    level: "WARN",
    file: "a.ts",
    line: 2,
  } as const;
  assert.equal(symbolize(info, record), { ...record, message: "failed: Error\nat main.ts:4" });
});

test("a file that is damaged or of another version is refused", () => {
  const files = { good: JSON.stringify(info), cut: "{", empty: "null", newer: '{"version":2}' };
  const folder = scratchFolder(files);
  assert.equal(loadDebugInfo(join(folder, "good")), info);
  for (const name of ["cut", "empty", "newer", "missing"]) {
    assert.throws(() => loadDebugInfo(join(folder, name)), /debug information/);
  }
});

test.run();
