// The same TypeScript, run by Node and compiled to Lua, must give the same values.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileToLua } from "../../../src/compiler/lua/compile.ts";
import { luaFloat, luaLines } from "../../support/lua.ts";
import { scratchFolder } from "../../support/scratch.ts";

const SEED = 5404;
const BIT_OPERATORS = ["&", "|", "^", "<<", ">>", ">>>"];
const OPERATORS = [...BIT_OPERATORS, "*", "/", "%"];
const ARRAYS = ["Uint8", "Int8", "Uint16", "Int16", "Uint32", "Int32"];

const { expression } = fc.letrec((tie) => {
  const inner = tie("expression");
  const pair = (operators: string[]) => fc.tuple(inner, fc.constantFrom(...operators), inner);
  return {
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("a", "b", "a", "b", "0", "7", "33", "-1", "1.5", "0x80000000", "0x1ffffffff"),
      pair(BIT_OPERATORS).map((parts) => `(${parts.join(" ")})`),
      pair(["+", "-", "*", "%"]).map((parts) => `(${parts.join(" ")})`),
      pair(["&&", "||"]).map(([left, operator, right]) => `(same(${left}) ${operator} ${right})`),
      fc.tuple(inner, inner).map((parts) => `Math.imul(${parts.join(", ")})`),
      fc.tuple(inner, inner, inner).map(([test, yes, no]) => `(same(${test}) ? ${yes} : ${no})`),
      fc
        .tuple(fc.constantFrom("a", "b"), fc.constantFrom(...BIT_OPERATORS), inner)
        .map(([name, operator, right]) => `(${name} ${operator}= ${right})`),
      inner.map((operand) => `~(${operand})`),
    ),
  };
});

/** Bodies of `(a, b) => number`. */
const BODIES = [
  ...OPERATORS.flatMap((operator) => [
    `return a ${operator} b;`,
    `a ${operator}= b; return a;`,
    `const o = { n: a }; o.n ${operator}= b; return o.n;`,
    `const t = new Int32Array(2); let i = 0; t[0] = a; t[i++] ${operator}= b; return t[0] + i;`,
  ]),
  ...ARRAYS.flatMap((name) => [
    `const t = new ${name}Array(1); t[0] = a; return t[0];`,
    `const t = new ${name}Array(1); t[0] = a; t[0] += b; t[0] -= 3; return t[0];`,
    `const t = new ${name}Array(1); return (t[0] = a);`,
  ]),
  "return ~a;",
  "return a | 0;",
  "return a >>> 0;",
  "return Math.imul(a, b);",
  "return a || b;",
  "return a && b;",
  "return !a ? 1 : 2;",
  "if (a & b) return 1; else return 2;",
  "if (a && !b) return 1; else return 2;",
  "if (same(a) as number) return 1; else return 2;",
  'const text = a > b ? "" : "x"; return text ? 1 : 2;',
  "let n = 0; for (a >>>= 0; a; a >>>= 1) n++; return n;",
  "let n = 0; a &= 7; while (a--) n++; return n;",
  "let n = 0; a |= 0; do n++; while ((a <<= 3)); return n;",
  "let n = 1; return (a && n++) + n;",
  "let i = 3; return (i << i++) ^ (i-- * i);",
  "const t = new Uint8Array(3); let i = 0; t[i] = ++i + (a & 3); return t[0] * 256 + t[1];",
  "const t = new Uint8Array(2); t[2] = a; t[-1] = b; return (t[2] ?? -1) + (t[-1] ?? -2) + t[1];",
  `const t = new Uint8Array(9); const view = t.subarray(a % 12 | 0, b % 12 | 0).subarray(1);
   for (let i = -1; i < 10; i++) view[i] = 0x101 + i;
   let sum = view.length + (view[0] ?? 77);
   for (let i = 0; i < t.length; i++) sum = (sum * 31 + t[i]) | 0;
   return sum;`,
  "return `${((a & 255) * 2) / 2} ${(b & 255) % 7}`.length;",
  ...fc.sample(expression, { seed: SEED, numRuns: 150 }).map((each) => `return ${each};`),
];

const EDGES = [0, 1, -1, 31, 32, 33, 255, 0.5, -0.5, -7.75, 2 ** 31, -(2 ** 31), 2 ** 31 - 1];
const FAR = [2 ** 32 - 1, 2 ** 32, 2 ** 40 + 5, -(2 ** 40) - 0.5, 1e20, -1e300, NaN, Infinity];
const number = fc.oneof(
  fc.constantFrom(...EDGES, ...FAR),
  fc.integer(),
  fc.integer({ min: 0, max: 2 ** 32 - 1 }),
);
const INPUTS = [
  ...[...EDGES, ...FAR].flatMap((a) =>
    [0, -3, 32].flatMap((b) => [
      [a, b],
      [b, a],
    ]),
  ),
  ...fc.sample(fc.tuple(number, number), { seed: SEED, numRuns: 200 }),
];

function compile(source: string) {
  const folder = scratchFolder({ "main.ts": source });
  const code = compileToLua(join(folder, "main.ts"));
  writeFileSync(join(folder, "main.lua"), code);
  return folder;
}

test("operators, typed arrays and conditions agree with Node", async () => {
  const folder = compile(`const same = (value: number): number => value;
    export const cases = [${BODIES.map((body) => `(a: number, b: number): number => { ${body} }`).join(",\n")}];`);
  const { cases } = await import(pathToFileURL(join(folder, "main.ts")).href);
  const lines = luaLines(
    folder,
    `local inputs = { ${INPUTS.map((pair) => `{ ${pair.map(luaFloat)} }`).join(",\n")} }
    local function integer(x) return math.abs(x) < 2^53 and math.tointeger(x) or x end
    for _, case in ipairs(dofile("main.lua").cases) do
      for _, input in ipairs(inputs) do
        local a, b = input[1], input[2]
        print(("%.17g %.17g"):format(case(a, b), case(integer(a), integer(b))))
      end
    end`,
  );
  assert.is(lines.length, BODIES.length * INPUTS.length);
  // Adding 0 turns -0, which Lua's integers lack, into 0.
  const parse = (text: string) => Number(text.replace("inf", "Infinity")) + 0;
  lines.forEach((line, index) => {
    const body = Math.floor(index / INPUTS.length);
    const [a, b] = INPUTS[index % INPUTS.length];
    const expected = cases[body](a, b) + 0;
    if (line.split(" ").every((text) => Object.is(parse(text), expected))) return;
    assert.unreachable(`${BODIES[body]} with ${a}, ${b}: Node gives ${expected}, Lua ${line}`);
  });
});

test("what Lua would run wrongly is refused with its line", () => {
  const source = `export function f(bytes: Uint8Array, n: number, o?: { text: string }): void {
    for (const byte of bytes) n += byte;
    bytes[0]++;
    bytes.fill(n);
    n ||= 4;
    bytes[0] **= 2;
    new Uint8Array([1]);
    n = o?.text.length ?? 0;
  }`;
  const causes = [
    "skip element 0",
    "would not wrap",
    "only length",
    "0 as true",
    "cannot store",
    "from a length",
    "nil after",
  ];
  assert.throws(
    () => compile(source),
    ({ message }) =>
      causes.every((cause, i) => RegExp(`main.ts:${i + 2}:\\d+: .*${cause}`).test(message)),
  );
});

test.run();
