import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused, assertWarned, compileSource } from "../support/compile.ts";

test("a global that is sure to be needed is named", () =>
  assertRefused(`
    declare const navigator: { language: string }, crypto: { randomUUID(): string };
    eval("1"); // error: eval is not available: the image has no parser
    new Function("1"); // error: Function is not available: the image has no parser
    Atomics.load(new Int32Array(1), 0); // error: Atomics is not available: the firmware has one thread
    class Session { id: string; constructor() { this.id = crypto.randomUUID(); } } // error: crypto is not
    const language = () => navigator.language; // error: navigator is not available
    function start() { new Session(); language(); }
    await (start());
    new Intl.NumberFormat(); // error: Intl is not available`));

test("one that may be needed is a warning, unless the code asks first or supplies it", () =>
  assertWarned(`
    declare const fetch: () => void, Buffer: { alloc(): void }, document: object;
    const isThreaded = typeof SharedArrayBuffer !== "undefined";
    if (isThreaded) new SharedArrayBuffer(1);
    try { eval("1"); } catch {}
    Object.assign(globalThis, { document: {} });
    Object.keys(document);
    Function("return this")().setTimeout(() => fetch(), 1); // warning: fetch is not available, so this throws
    function make(size: number) { if (size === 0) return; Buffer.alloc(); } // warning: use a Uint8Array
    make(Math.random());`));

test("in a package, only one that is sure to be needed counts", async () => {
  const compiled = (source: string) =>
    compileSource({
      "node_modules/old/package.json": '{ "name": "old" }',
      "node_modules/old/index.js": source,
      "main.ts": 'import "old";',
    });
  const { warnings, code } = await compiled(`
    var root = typeof self === "object" ? self : Function("return this")();
    root.load = function (name) { return process.env.NODE_ENV === "test" ? eval(name) : import(name); };
    exports.read = function () { return Buffer.from(window.name); };`);
  assert.equal([warnings, code.includes("Function(")], [[], false]);
  assert.match(
    await compiled("\nexports.empty = Buffer.alloc(0);").catch(String),
    /old\/index\.js:2:17: Buffer is not available/,
  );
  assert.match(
    await compiled('require("fs");').catch(String),
    /old\/index\.js:1: .*none of Node's modules/,
  );
});

test.run();
