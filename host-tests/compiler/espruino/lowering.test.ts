import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { runInContext, runInNewContext } from "node:vm";
import { test } from "uvu";
import { lower } from "../../../src/compiler/espruino/lower.ts";
import { pack } from "../../../src/compiler/espruino/pack.ts";
import {
  ESPRUINO,
  espruinoLikeContext,
  IDLE_HARDWARE,
  runScript,
  saveFirmware,
} from "../../support/espruino/engines.ts";
import { once } from "../../support/espruino/session.ts";
import { buildFirmware } from "../../support/firmware.ts";
import { testIf } from "../../support/shared.ts";
import { CASES } from "./cases.ts";

const MAIN = `
import { CASES } from "./cases.ts";
declare function print(line: string): void;
declare function quit(): void;
for (const name of Object.keys(CASES)) {
  try {
    print("@" + JSON.stringify([name, await CASES[name]()]));
  } catch (error) {
    print("@" + JSON.stringify([name, "failed: " + error]));
  }
}
quit();`;

const { imagePath } = await buildFirmware(
  { "main.ts": MAIN, "cases.ts": readFileSync(new URL("cases.ts", import.meta.url), "utf8") },
  { board: "nucleo-f411re", engine: "espruino" },
);
const script = IDLE_HARDWARE + readFileSync(imagePath, "utf8");

const resultsIn = (output: string) =>
  Object.fromEntries([...output.matchAll(/@(\[.*)/g)].map(([, json]) => JSON.parse(json)));

const inNode = once(async () => {
  let output = "";
  await new Promise((quit) => {
    const context = espruinoLikeContext({
      setTimeout,
      clearTimeout,
      setInterval() {},
      getTime: () => performance.now() / 1000,
      process: { on() {} },
      Serial2: { flush() {}, unsetup() {}, on() {}, removeAllListeners() {} },
      print: (line) => (output += `${line}\n`),
      quit,
    });
    runInContext(`E.setConsole = () => {};${script}`, context);
  });
  return resultsIn(output);
});

const onEspruino = once(() =>
  resultsIn(runScript(saveFirmware(readFileSync(imagePath, "utf8"), IDLE_HARDWARE), "main.js")),
);

for (const [name, run] of Object.entries(CASES)) {
  const check = (results) => async () =>
    assert.deepEqual((await results())[name], JSON.parse(JSON.stringify(await run())));
  test(`${name}, lowered, in Node`, check(inNode));
  testIf(ESPRUINO, test)(`${name}, on Espruino`, check(onEspruino));
}

const packed = (code: string) => pack({ code, functionCount: 0, places: [] }).code;

testIf(ESPRUINO, test)("packed, every case gives the same on Espruino", () => {
  const bytes = Buffer.from(packed(readFileSync(imagePath, "utf8")), "latin1");
  const output = runScript(saveFirmware(bytes, IDLE_HARDWARE), "main.js");
  assert.deepEqual(resultsIn(output), onEspruino());
});

testIf(ESPRUINO, test)(
  "a stack in packed code counts its bytes, as the debug information does",
  () => {
    const code = packed("function f(){var a=true;return null.x}try{f()}catch(e){print(e.stack)}");
    const output = runScript(saveFirmware(Buffer.from(code, "latin1"), "0"), "main.js");
    assert.ok(output.includes(`eval (.bootcde:1:${code.lastIndexOf("f()") + 3})`), output);
  },
);

test("packing takes keywords, and leaves names and strings that spell them", () => {
  const code = 'function f(){return this.default in{new:"var this"}}';
  const places = [{ offset: code.indexOf("default") }];
  const result = pack({ code, functionCount: 1, places });
  assert.equal(result.code, '\xaaf(){\xab\xaf.default\xb9{new:"var this"}}');
  assert.deepEqual(result.places, [{ offset: result.code.indexOf("default") }]);
});

const lowered = (code: string) =>
  lower({ code, sourceMap: '{"version":3,"sources":[],"mappings":""}' }).code;

test("a shift count is masked, since only the host's processor does that by itself", () => {
  assert.match(lowered("f(a << b, a >>> 3); a >>= c;"), /f\(a<<\(b&31\),a>>>3\),a>>=c&31/);
});

test("no variable is given the name `of`, however many there are", () => {
  const names = Array.from({ length: 3600 }, (_, i) => `name${i}`);
  const code = lowered(
    `let ${names.map((name) => `${name} = f()`)}; f(); g(${names}); g(${names});`,
  );
  assert.match(code, /\b\w\w\w=f\(\)/);
  assert.doesNotMatch(code, /\bof\b/);
});

test("a short function with one call moves there, and a long one stays", () => {
  const script = (body: string) => lowered(`function only(n) { ${body} } keep(() => only(1));`);
  assert.doesNotMatch(script("use(n);"), /function \w/);
  assert.match(script("use(n);".repeat(100)), /function \w/);
});

test("a function does not move to where a name of its own means something else", () => {
  const context = { outer: 1, seen: [], keep: (run) => run(2) };
  runInNewContext(
    lowered(`function inner() { seen.push(outer); }
      function middle() { inner(); }
      keep(function (outer) { middle(); seen.push(outer); });`),
    context,
  );
  assert.deepEqual(context.seen, [1, 2]);
});

test("what only the start needs is freed, and what a callback needs is not", () => {
  const kept = [];
  const context = { make: (name) => ({ name }), keep: (run) => kept.push(run) };
  runInNewContext(
    lowered(`var early = make("early"), late = make("late"), passed = make("passed");
      function read() { return late.name; }
      function asValue() { return passed.name; }
      function setUp(value) { keep(() => value.name + read() + read()); }
      setUp(early); setUp(early); keep(asValue);`),
    context,
  );
  const held = Object.values(context).flatMap((value) =>
    typeof value === "object" ? value.name : [],
  );
  assert.deepEqual(held.sort(), ["late", "passed"]);
  assert.deepEqual(
    kept.map((run) => run()),
    ["earlylatelate", "earlylatelate", "passed"],
  );
});

test("a class with `??` in a method is not left inside a function", () => {
  assert.match(
    lowered("var A = class { m() { return a ?? b; } }; keep(A, A);"),
    /^function \w\(\)\{\}/,
  );
});

test.run();
