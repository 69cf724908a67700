import assert from "node:assert/strict";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { reportUsage } from "../../../src/compiler/espruino/usage.ts";
import { buildFirmware } from "../../support/firmware.ts";
import { scratchFolder } from "../../support/scratch.ts";

const PRELUDE = "declare function use(...values: unknown[]): void; declare const text: string;";

/** A build shows twenty problems at most. */
const BATCHES: [source: string, reason: RegExp][][] = [
  [
    ["use(new Map());", /has no Map/],
    ["use(new Set());", /has no Set/],
    ["use(new WeakMap());", /has no WeakMap/],
    ["use(Symbol(text));", /has no Symbol/],
    ["use(Reflect.ownKeys({}));", /has no Reflect/],
    ["use(10n);", /has no bigint/],
    ["use(text.codePointAt(0));", /has no String.codePointAt/],
    ["use(Math.log2(text.length));", /has no Math.log2/],
    ["use([[text]].flat());", /has no Array.flat/],
    ["{ const { hypot } = Math; use(hypot); }", /has no Math.hypot/],
    ["use(/a?b{2}/);", /regular expressions/],
    ["use(new RegExp(text));", /has no RegExp/],
    ["outer: for (;;) for (;;) if (text) break outer;", /has no labels/],
    ["for (const key in { text }) use(key);", /Object.keys/],
  ],
  [
    ["for (const value of (function* () { yield 1; })()) use(value);", /iterates only arrays/],
    ["use(Array.from((function* () { yield 1; })()));", /iterates only arrays/],
    ["use(async function* () {});", /async iteration/],
    ["use(function () { return arguments.length; });", /rest parameter/],
    ["use(() => { try { use(); } finally { return 1; } });", /out of finally/],
    ["use(new Date(...([1, 2] as const)));", /arguments of new/],
    ["use((list: number[]) => { list.length = 0; });", /use splice/],
    ["use(class extends Array {});", /cannot extend a built-in/],
    ["use(class { static get a() { return 1; } });", /static accessors/],
    ["use(class extends class { get a() { return 1; } } { b() { return super.a; } });", /by super/],
    [
      "{ const o = { get a() { use(); return 1; }, set a(n) { use(n); } }; o.a = 2; }",
      /the getter/,
    ],
    ["use((o: { größe: number }) => o.größe);", /ASCII/],
  ],
];

const failureOf = (source, options = {}) =>
  buildFirmware(source, { engine: "espruino", ...options }).then(
    () => assert.fail("the build passed"),
    (error) => error.message as string,
  );

test("what Espruino cannot run is refused at its line", async () => {
  for (const batch of BATCHES) {
    const lines = (await failureOf([PRELUDE, ...batch.map(([line]) => line)].join("\n"))).split(
      "\n",
    );
    batch.forEach(([source, reason], i) => {
      const found = lines.filter((line) => line.includes(`main.ts:${i + 2}:`));
      assert.match(found.join("\n"), reason, `${source} gave ${found}`);
    });
  }
});

test("what the library needs for the user's code is refused at the user's line", async () => {
  const message = await failureOf({
    "main.ts":
      'import { decodeBig } from "./big.pb.ts";\ndeclare function use(a: unknown): void; use(decodeBig);',
    "big.proto": 'syntax = "proto3"; message Big { sint64 value = 1; }',
  });
  assert.match(
    message,
    /big.pb.ts:\d+:\d+: Espruino has no BigInt, which purslane.core.rpc.fields.ts/,
  );
});

test("code that runs only in the build, or never, may use anything", async () => {
  const { report } = await buildFirmware(
    `import { comptime } from "purslane/comptime";
    import { log } from "purslane/log";
    export function unused() { return new Map(); }
    log.info("%d", comptime(() => new Set("abca".match(/./g)).size));`,
    { engine: "espruino", board: "stm32f4-discovery" },
  );
  assert.match(report, /^Storage +[\d,]+ of 262,080 bytes/);
});

test("firmware that the board cannot store is refused, and not written", async () => {
  const outDir = scratchFolder();
  const source = `${PRELUDE} use("${"x".repeat(40_000)}");`;
  const message = await failureOf(source, { board: "espruino-pico", outDir });
  assert.match(message, /would take [\d,]+ bytes, and Espruino on espruino-pico stores 49,088/);
  assert.equal(existsSync(join(outDir, "firmware.js")), false);
});

test("firmware that fits only when packed is packed, for as long as it needs to be", async () => {
  const options = { engine: "espruino", board: "espruino-pico", outDir: scratchFolder() };
  const packedPath = join(options.outDir, "firmware.packed");
  await buildFirmware(`${PRELUDE} use([${"typeof use, ".repeat(4000)}]);`, options);
  assert.ok(statSync(join(options.outDir, "firmware.js")).size > 49_088);
  assert.ok(statSync(packedPath).size <= 49_088);
  await buildFirmware(`${PRELUDE} use(1);`, options);
  assert.equal(existsSync(packedPath), false);
});

test("firmware that would leave too few of the board's variables gets a warning", () => {
  const report = (functions: number) =>
    reportUsage(
      { code: "", functionCount: functions },
      { name: "espruino-pico" },
      { logQueueBytes: 2048 },
    );
  assert.doesNotMatch(report(465), /warning/);
  assert.match(report(485), /warning: .* run out of memory on espruino-pico/);
});

test.run();
