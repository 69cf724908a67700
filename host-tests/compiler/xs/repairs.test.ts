// One case for each fault of XS that is repaired, and for each message, on the real image.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { linkScript, runScript } from "./bare-image.ts";
import { outputInNode } from "./in-node.ts";

/** Expressions that give on the chip what they give in Node, or throw with the same words. */
const AS_IN_NODE = {
  numbers: String.raw`
    [0.4, -0.25, 0.5, 2.5, 1e-9].map((x) => x.toFixed(0)).concat((1.5).toPrecision(4), (0.01).toPrecision(5))
    ["9007199254740993", "inf", "nan", "0x20000000000001", "1e", "-.5"].map(Number)
    [Object.is(parseInt("-0"), -0), parseInt("123456789012345678901234567890"), 2147483648, 4294967296]
    [Math.fround(16777217), Math.round(5e-324), Math.hypot(1e200, 1e200, 1), (1234567.0005).toLocaleString("en-US")]
    [Array.from({ length: 99 }, (_, i) => Math.log2(2 ** (i - 30)) - i).every((x) => x === -30), Math.exp(1), [0, -1, Infinity, 3].map(Math.log2)]
    [Array.from({ length: 23 }, (_, i) => [Math.log10(Number("1e" + i)), Math.cbrt(i ** 3), 10 ** i === Number("1e" + i)])]
    [-8n >> 2n, -9n >> 2n, -1n >> 99999999999n, 1n ** 99999999999n, BigInt.asUintN(43, -(2n ** 64n))]
    [Number(2n ** 80n + 2n ** 27n + 1n), 2n ** 64n + 1n == "18446744073709551617", 0n > -0.5, BigInt64Array.of(-(2n ** 63n))]`,

  "regular expressions": String.raw`
    [/[^\0-\x1f]/.test("\t"), "tab\there".replace(/[^\0- ]/g, "-"), /./.test("\u202a"), /\w\b/i.exec("ab c")]
    [/^(a*b?)*$/.test("aab"), /^(?:x?y?)+$/.test("xyx"), /(?:(a)|b)*/.exec("ab"), /(?:a{2}|b){2}c/.test("aabc")]
    new RegExp(Array.from({ length: 400 }, (_, i) => "w" + i + "$").join("|")).exec("w399")
    [/^(?:a|b)*$/.test("ab".repeat(300)), /(.*)z/.exec("y".repeat(9000) + "z")[1].length, /[\0-\uffff]/i.test("é")]
    [/[\w-.]\8\101\p/.test(".8Ap"), /a\/b[/]/.source, new RegExp("/\n").source, /b/d.exec("éb").indices]`,

  dates: String.raw`
    ["2024-13-01", "2024-02-30T25:00Z", "3/4/2021", "4 Mar 21 1:02 pm EST", "2024-01-02T03:04-00:01"].map(Date.parse)
    [new Date(3e14).toISOString(), new Date(-7e13).toJSON(), new Date(0), Date.UTC(2 ** 32 + 2000), new Date(0).toLocaleString("en-US")]`,

  JSON: String.raw`
    JSON.stringify(JSON.parse('[{"k":'.repeat(64) + 1 + "}]".repeat(64), (_, v) => v)).length
    JSON.stringify({ none: {}, empty: [], gone: { a: undefined } }, null, 1).split("\n")
    JSON.stringify(Object.create({ a: 1 }), ["a"]) + JSON.parse("1" + "0".repeat(300))`,

  "strings and collections": String.raw`
    ["\r".trimEnd().length, "abc".substr(1, Infinity), "abc".charCodeAt(Infinity), Uint8Array.of(1).at(Infinity), escape("a ")]
    ["b", "A", "é", "a", "_", "f"].sort((a, b) => a.localeCompare(b, "en-US"))
    [Object.keys(Array.from({ length: 2.5 }, undefined)), Object.keys(Array.of(7, 8)), Array.from({ length: -1 })]
    { const todo = new Set([1]), seen = []; for (const n of todo) { seen.push(n); todo.delete(n); if (n < 3) todo.add(n + 1); } return seen; }
    { const all = []; for (let i = 0; i < 60; i++) { const a = []; while (a.length < i % 9) a.push("" + i); a.length += 3; all.push(a); "x".repeat(i * 9); $collect(); } return all.join("").length; }
    [[1, 2], "ab", new Set([1, 2]), new Map([[1, 2], [3, 4]]), "ab".matchAll(/./g)].map((all) => { const it = all[Symbol.iterator](), first = it.next(); it.next(); return first.value; })
    { const it = (function* () { yield* [1, 2]; })(), first = it.next(); it.next(); return first.value; }
    [(a, b) => (a % 3 < b % 3 ? -1 : 1), (a, b) => (a % 3 > b % 3 ? 1 : -1), (a, b) => a > b].map((order) => Array.from({ length: 70 }, (_, i) => (i * 11) % 70).sort(order).filter((x) => x < 30))
    { const fixed = Object.freeze([1, 2]); try { fixed.fill(0); } catch { return fixed; } }
    { const error = new Error("x"); error.stack = "mine"; return error.stack + Object.keys(error); }
    decodeURIComponent("%C0%80")`,

  "classes and functions": String.raw`
    { class Once { static only = new Once(); #id = 3; id() { return this.#id; } } return Once.only.id(); }
    { class A { m() { return "base"; } } class B extends A { #own() { return super.m(); } m() { return this.#own(); } } return new B().m(); }
    { class A extends Object { #f = 1; constructor(x) { if (x) super(); else (() => super())(); } f() { return this.#f; } } return new A(1).f() + new A(0).f(); }
    { class A { static name = "a"; } class B extends A {} return A.name + B.name; }
    { const async = 1; return { async }.async + { async() { return 2; } }.async(); }
    { try { return 1; } finally { inner: try { return 2; } finally { break inner; } } }
    { class A { set a(v) { if (v) return; } } const o = { set b(v) { return; } }; return [(new A().a = 4), (o.b = 5)]; }`,

  messages: String.raw`
    { const net = { radio: {} }; net.radio.join(1, () => 2); }
    { const net = {}; return net.screen.rows; }
    { const net = { screen: null }; net.screen.rows = 1; }
    { const rows = [], at = 2; return rows[0][at]; }
    ((onDone) => onDone(...[1]))(5)
    { const handlers = {}, name = "x"; handlers[name](); }
    { const parts = { Motor: () => 1 }; new parts.Motor(); }
    { const reply = {}; for (const item of reply.items) item; }
    { class Led { #pin; on() { return this.#pin; } } const { on } = new Led(); on(); }
    { class Led {} Led(); }
    [1].map(undefined)
    Object.preventExtensions([])[0] = 1
    Object.keys(null)
    JSON.parse("")`,
};

/** Where the words are not Node's, or Node has no such limit. */
const OWN_WORDS = {
  "const { rows } = [][0];": "TypeError: Cannot destructure property 'rows' of undefined",
  "Object.freeze({ é: 1 }).é = 2;": "TypeError: Cannot assign to read only property 'é' of object",
  'JSON.parse("{é}");': "SyntaxError: Unexpected token 'é' in JSON at position 1",
  'JSON.parse("[".repeat(129));': "RangeError: JSON is nested more than 128 deep",
  "let v = 0; for (let i = 0; i < 129; i++) v = [v]; JSON.stringify(v);":
    "RangeError: JSON is nested more than 128 deep",
  'new RegExp("(".repeat(65) + ")".repeat(65));': `SyntaxError: Invalid regular expression: /${"(".repeat(47)}/: Groups are nested more than 64 deep`,
  'return new RegExp("(".repeat(64) + "a" + ")".repeat(64)).exec("a").length;': "65",
};

const attempts = (bodies: string[]) =>
  bodies
    .map((body) => `try { print((() => ${body})()); } catch (error) { print(error); }`)
    .join("\n");

test("each repaired case gives what Node gives", async () => {
  const source = attempts(Object.values(AS_IN_NODE).flatMap((lines) => lines.trim().split("\n")));
  assert.equal((await runScript(source, "netduino-plus2")).lines, await outputInNode(source));
});

test("limits are errors that can be caught, and messages name the thing", async () => {
  const source = attempts(Object.keys(OWN_WORDS).map((body) => `{ ${body} }`));
  assert.equal((await runScript(source)).lines, Object.values(OWN_WORDS));
});

test("names that are only looked for, or no longer used, take no memory; the rest are kept", async () => {
  const source = `
    const table = { on: 1 }, kept = {}, named = { ["f" + 1]() {} }["f" + 1], pattern = new RegExp("(?<g" + "1>a)");
    function* later(target) { target["y" + 1] = yield; }
    const waiting = later(kept);
    waiting.next();
    for (let i = 0; i < 6000; i++) {
      if (table["a" + i] || "b" + i in table || Object.hasOwn(table, "c" + i)) print("hit", i);
      table["d" + i] = JSON.parse('{"e' + i + '":1}');
      delete table["d" + i];
      if (i % 40 === 0) kept["k" + i] = i;
    }
    waiting.next("late");
    const wrong = Object.entries(kept).filter(([key, value]) => key !== "k" + value);
    print(Object.keys(table), Object.keys(kept).length, wrong, named.name, Object.keys(pattern.exec("a").groups));`;
  assert.equal((await runScript(source, "netduino-plus2")).lines, await outputInNode(source));
});

test("stackDepth sets how many calls can be open, directly or through a built-in", async () => {
  const source = (depth) => `
    const sum = (n, step) => (n === 0 ? 0 : n + sum(n - step, step));
    const nested = (n) => (n === 0 ? 0 : 1 + [n - 1].map(nested)[0]);
    print(sum(${depth - 5}, 1));
    print(nested(${depth / 5}));
    print(sum(${depth * 1.3}, 1));`;
  const outcome = ({ lines }) => lines.map((line) => line.split("\n")[0]);
  assert.equal(outcome(await runScript(source(100))), ["4560", "20", "Stack overflow"]);
  const deeper = await runScript(source(400), "pico", { stackDepth: 400 });
  assert.equal(outcome(deeper), ["78210", "80", "Stack overflow"]);
});

test("a regular expression literal that the chip cannot take is a build error", async () => {
  const literals = {
    "\\p{L}/u": "Unicode properties",
    "[a--b]/v": "flags",
    "(?i:a)/": "Invalid group",
    [`${"(".repeat(65)}${")".repeat(65)}/`]: "64 deep",
  };
  for (const [literal, cause] of Object.entries(literals)) {
    const failure = await linkScript(`\nglobalThis.x = /${literal};`).catch(
      (error) => error.message,
    );
    assert.match(failure, new RegExp(`^app.ts:2: .*${cause}`));
  }
});

test.run();
