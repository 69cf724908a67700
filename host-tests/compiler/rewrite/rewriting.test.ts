import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { EmulatedBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileSource } from "../../support/compile.ts";
import { scratchFolder } from "../../support/scratch.ts";

const LOG = 'import { log } from "purslane/log";\n';
const messagesOf = ({ tokens }) =>
  tokens
    .flatMap(({ text }) => /^■msg♦(.*?)■level♦\w+■module♦(?!purslane)/.exec(text)?.[1] ?? [])
    .sort();

test("log calls are found by symbol, and a user's own `log` is left alone", async () => {
  const compiled = await compileSource({
    "again.ts": 'export { log as journal } from "purslane/log";',
    "main.ts": `
      import { log as renamed } from "purslane/log";
      import * as all from "purslane/log";
      import { journal } from "./again.ts";
      const log = { info: (text: string) => text };
      const alias = renamed;
      const { warn } = renamed;
      renamed.info("renamed"); all.log.info("namespace"); journal.info("re-exported");
      alias.error("alias"); warn("destructured"); renamed["debug"]("indexed");
      log.info("my own text");`,
  });
  const expected = ["alias", "destructured", "indexed", "namespace", "re-exported", "renamed"];
  assert.equal(messagesOf(compiled), expected);
  assert.match(compiled.code, '"my own text"');
  for (const text of expected) assert.not.match(compiled.code, `"${text}"`);
});

test("moving a log to another line or folder keeps its token", async () => {
  const [first, moved] = await Promise.all(
    ["", "\n\n"].map((gap) => compileSource(`${LOG}${gap}log.info("here %d", 1);`)),
  );
  const { token } = first.tokens.find(({ text }) => text.includes("here"))!;
  const hex = token.toString(16).padStart(8, "0");
  assert.equal([first.logLines[hex], moved.logLines[hex]], [2, 4]);
});

test("logs below the level leave only the side effects of their arguments", async () => {
  const source = `${LOG}let calls = 0; log.info("quiet %d %s", calls++, "gone"); log.warn("loud %d", calls);`;
  const compiled = await compileSource(source, { logLevel: "warn" });
  assert.equal(messagesOf(compiled), ["loud %d"]);
  assert.match(compiled.code, "calls++");
  assert.not.match(compiled.code, "gone");
});

test("constants and register fields fold across modules, and unused code is dropped", async () => {
  const { code, nativeC, tokens } = await compileSource({
    "chip.ts": `
      import { register } from "purslane/mmio";
      ${LOG}
      export const BASE = 0x40050000;
      export const CONTROL = register(0x24, { MODE: [6, 4] });
      export class Limits { static readonly TOP = 5; }
      export function neverCalled() { log.info("dead log"); }
      /** @native */ export function neverCalledNative() { return 1; }`,
    "main.ts": `
      import { getField, read32, toField, write32 } from "purslane/mmio";
      import { BASE, CONTROL, Limits } from "./chip.ts";
      write32(BASE + CONTROL.offset, toField(Limits.TOP, CONTROL.MODE));
      /** @native */ function mode() { return getField(read32(BASE + CONTROL.offset), CONTROL.MODE); }
      mode();`,
  });
  assert.match(code, `(${0x40050024}, 80)`);
  assert.match(nativeC, "pl_read_register(0x40050024u)");
  assert.not.match(code + nativeC, /neverCalled|CONTROL|MODE\b/);
  assert.not.ok(tokens.some(({ text }) => text.includes("dead log")));
});

test("an app that only logs has no I2C, GPIO lines or RPC", async () => {
  const { code, nativeC } = await compileSource(`${LOG}log.info("alone");`);
  assert.not.match((code + nativeC).replace(/\/\/.*/g, ""), /Initiator|DigitalLine|Rpc/);
});

test("a source file reads the same with a BOM, CRLF or in UTF-16", async () => {
  const source = `\ufeff${LOG}log.info(\`grüß\ndich\`);\n`.replaceAll("\n", "\r\n");
  const utf16 = Buffer.from(source, "utf16le");
  for (const bytes of [Buffer.from(source), utf16, Buffer.from(utf16).swap16()]) {
    const { tokens } = await compileSource({ "main.ts": bytes });
    assert.ok(tokens.some(({ text }) => text.startsWith("■msg♦grüß\ndich■")));
  }
  const error = await compileSource({ "main.ts": Buffer.from(source.slice(1), "latin1") }).catch(
    String,
  );
  assert.match(error as string, /main\.ts: .*save it as UTF-8/);
});

const packageOf = (name: string, entry: string) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, type: "module", exports: entry }),
});

test("rewriting keeps the meaning of odd but legal programs", async () => {
  const cases = {
    "[all][0].inner.deep()": "7",
    twice: "2",
    "{ let a; ({ a = DEFAULT } = {} as { a?: number }); return a }": "9",
    declared: "decorated,extended",
    "{ let n = 3\n n = n + 0\n getField(n, DATA.LOW) === 3 && n++\n return n }": "4",
    "[tick(), sameTick()]": "1,2",
    "[shout('a'), double(4)]": "A,8",
    "offset()": "4",
    "new Queue().push(5)": "5",
    "{ bump(TALLY); return TALLY.n }": "2",
  };
  const folder = scratchFolder({
    ...packageOf("plain", "./index.js"),
    "node_modules/plain/index.js": "export const shout = (text) => text.toUpperCase();",
    "node_modules/plain/index.d.ts": "export function shout(text: string): string;",
    ...packageOf("driver", "./index.ts"),
    "node_modules/driver/index.ts": `${LOG}/** @native */ export function double(n: number) {
      log.debug("doubling"); return n * 2; }`,
    "shapes.d.ts": "export interface Tally { n: number }",
    "inner.ts": "export function deep() { return 7; }",
    "all.ts": 'export * as inner from "./inner.ts";',
    "real/ticks.ts": "let ticks = 0; export const tick = () => ++ticks;",
    "é #%.ts": 'export function fail() { throw new Error("no"); }',
    "main.ts": `${LOG}
      import { comptime } from "purslane/comptime";
      import { getField, register } from "purslane/mmio";
      import { double } from "driver";
      import { shout } from "plain";
      import * as all from "./all.ts";
      import * as shapes from "./shapes";
      import { tick } from "./real/ticks.ts";
      import { tick as sameTick } from "./linked/ticks.ts";
      import { fail } from "./é #%.ts";
      var twice = 1; var twice = 2;
      const DEFAULT = 9;
      const DATA = register(0, { LOW: [3, 0] });
      const declared: string[] = [];
      const note = (..._: unknown[]) => void declared.push("decorated");
      const base = () => (declared.push("extended"), Object);
      @note class Decorated {}
      class Extended extends base() {}
      namespace Registers { export const CONTROL = 4; }
      /** @native */ function offset() { return Registers.CONTROL; }
      const counted = <T extends new (...args: any[]) => object>(Base: T) => class extends Base { size = 0; free() {} };
      class Queue extends counted(Extended) { push(item: number) { return item + this.size; } }
      const TALLY = comptime(() => ({ n: 1 }));
      function bump(tally: shapes.Tally) { tally.n++; }
      ${Object.keys(cases)
        .map((code) => `log.info(\`\${(() => ${code})()}\`);`)
        .join("\n")}
      try { fail(); } catch (error) { log.warn(\`stack: \${(error as Error).stack}\`); }`,
  });
  symlinkSync(join(folder, "real"), join(folder, "linked"), "junction");
  const board = await EmulatedBoard.build(join(folder, "main.ts"));
  await board.waitForLog(/^stack: /);
  await board.close();
  const messagesAt = (wanted: string) =>
    board.logs.filter(({ level }) => level === wanted).map(({ message }) => message);
  assert.equal(messagesAt("INFO"), Object.values(cases));
  assert.equal(messagesAt("DEBUG"), ["doubling"]);
  assert.match(messagesAt("WARN")[0], "at fail (é #%.ts:1)");
});

test("a package that imports Purslane from compiled JavaScript is refused", async () => {
  const error = await compileSource({
    ...packageOf("driver", "./index.js"),
    "node_modules/driver/index.js": `${LOG}log.info("lost");`,
    "main.ts": 'import "driver";',
  }).catch(String);
  assert.match(error as string, /index\.js:1: .*as source/);
});

test.run();
