// Whole programs that make constants, pass them through aliases and modules, perhaps change them,
// and then read them in each way that the build could fold.

type Pick = <Item>(items: readonly Item[]) => Item;

const VALUE = (n: number) =>
  `{ n: ${n}, list: [${n}, 2], inner: { n: ${n + 1} }, rows: [{ n: 1 }, { n: ${n} }] }`;

/** Each gives a declaration, and the expression for its object. */
const ROOTS: ((name: string, value: string) => [string, string])[] = [
  (x, v) => [`export const ${x} = ${v} as const;`, x],
  (x, v) => [`export const ${x} = ${v};`, x],
  (x, v) => [`export const ${x} = comptime(() => (${v}));`, x],
  (x, v) => [
    `/** @comptime */ function make${x}() { return ${v}; }\nexport const ${x} = make${x}();`,
    x,
  ],
  (x, v) => [`export class ${x} { static readonly V = ${v} as const; }`, `${x}.V`],
  (x, v) => [`export namespace ${x} { export const V = ${v} as const; }`, `${x}.V`],
  (x, v) => [`export const { V: ${x} } = { V: ${v} } as const;`, x],
  (x, v) => [`export const ${x} = Object.freeze({ V: ${v} });`, `${x}.V`],
  (x, v) => [
    `const in${x} = ${v} as const;\nexport const ${x} = { V: in${x} } as const;`,
    `${x}.V`,
  ],
  (x, v) => [`const in${x} = ${v};\nexport const ${x} = comptime(() => [in${x}]);`, `${x}[0]`],
];

/** Each gives statements, and an expression for the same object as `e`. */
const ALIASES: ((e: string, id: string) => [string, string])[] = [
  (e, a) => [`const ${a} = ${e};`, a],
  (e, a) => [`let ${a}; ${a} = ${e};`, a],
  (e, a) => [`let ${a}: any; ${a} ??= ${e};`, a],
  (e, a) => [`const [${a}] = [${e}];`, a],
  (e, a) => [`let ${a}; [${a}] = [${e}];`, a],
  (e, a) => [`const { k: ${a} } = { k: ${e} };`, a],
  (e, a) => [`const { ${a} = ${e} } = {} as any;`, a],
  (e, a) => [`const { ...${a} } = { k: ${e} };`, `${a}.k`],
  (e, a) => [`let ${a}; for (${a} of [${e}]);`, a],
  (e, a) => [`let ${a}; for (const each of new Set([${e}])) ${a} = each;`, a],
  (e, a) => [`let ${a}; [${e}].forEach((each) => { ${a} = each; });`, a],
  (e, a) => [`let ${a}; [${e}].some((_, i, all) => { ${a} = all[i]; });`, a],
  (e, a) => [`let ${a}; try { throw ${e}; } catch (thrown) { ${a} = thrown; }`, a],
  (e, a) => [`const ${a}: any = {}; ${a}.k = ${e};`, `${a}.k`],
  (e, a) => [`const ${a}: any[] = []; ${a}.push(${e});`, `${a}[0]`],
  (e, a) => [`const ${a} = new Map([[1, ${e}]]);`, `${a}.get(1)`],
  (e, a) => [`function ${a}() { return ${e}; }`, `${a}()`],
  (e, a) => [`function* ${a}() { yield ${e}; }`, `${a}().next().value`],
  (e, a) => [`function ${a}(...all) { return all[1]; }`, `${a}(0, ${e})`],
  (e, a) => [`function ${a}() { return arguments[0]; }`, `${a}(${e})`],
  (e, a) => [`const ${a} = (_, second) => second;`, `${a}(...[0], ${e})`],
  (e, a) => [`const ${a} = { get k() { return ${e}; } };`, `${a}.k`],
  (e, a) => [`const ${a} = { k: ${e}, read() { return this.k; } };`, `${a}.read()`],
  (e, a) => [`class ${a} { k = ${e}; }`, `new ${a}().k`],
  (e, a) => [`class ${a} { #k = ${e}; read() { return this.#k; } }`, `new ${a}().read()`],
  (e, a) => [`class ${a} { static k = ${e}; static read() { return this.k; } }`, `${a}.read()`],
  (e, a) => [`class B${a} { static k = ${e}; } class ${a} extends B${a} {}`, `${a}.k`],
  (e, a) => [`namespace ${a} { export const k = ${e}; }`, `Object.values(${a})[0]`],
  (e, a) => [`class ${a} { constructor() { return ${e}; } }`, `new ${a}()`],
  (e, a) => [`const ${a} = { k: {} }; Object.assign(${a}, { k: ${e} });`, `${a}.k`],
  (e, a) => [`const ${a} = { k: {} }; for (const key in ${a}) ${a}[key] = ${e};`, `${a}.k`],
  (e, a) => [`const ${a} = { k: ${e}, get other() { return 0; } };`, `${a}.k`],
  (e) => ["", `new Proxy(${e}, {})`],
  (e) => ["", `Object.getPrototypeOf(Object.create(${e}))`],
  (e) => ["", `new Box(${e}).value`],
  (e) => ["", `same(${e})`],
  (e) => ["", `same.call(null, ${e})`],
  (e) => ["", `(await Promise.resolve(${e}))`],
  (e) => ["", `(out.length < 0 ? null : ${e})`],
  (e) => ["", `(0, null ?? ${e})`],
  (e) => ["", `[...[${e}]].filter(Boolean).at(-1)`],
  (e) => ["", `[0, ${e}].reverse()[0]`],
  (e) => ["", `[].concat([${e}]).pop()`],
  (e) => ["", `[[${e}]].flat()[0]`],
  (e) => ["", `[${e}].map((each) => each)[0]`],
  (e) => ["", `[${e}].reduce((_, each) => each, 0)`],
  (e) => ["", `[0].reduce((first) => first, ${e})`],
  (e) => ["", `Array.from([${e}])[0]`],
  (e) => ["", `Object.entries({ k: ${e} })[0][1]`],
  (e) => ["", `Object.assign({}, { k: ${e} }).k`],
  (e) => ["", `({ ...{ k: ${e} } })["k"]`],
  (e) => ["", `({ ["k"]: ${e} }).k`],
  (e) => ["", `((_, value) => value)\`\${${e}}\``],
];

const CHANGES: ((e: string) => string)[] = [
  (e) => `${e}.n = 70;`,
  (e) => `${e}.inner.n++;`,
  (e) => `${e}["list"][0] += 70;`,
  (e) => `${e}.list.push(70);`,
  (e) => `${e}.list.length = 1;`,
  (e) => `${e}.rows.reverse();`,
  (e) => `${e}.extra = 70;`,
  (e) => `delete ${e}.n;`,
  (e) => `${e}[out.length < 0 ? "list" : "n"] = 70;`,
  (e) => `[${e}.n] = [70];`,
  (e) => `({ n: ${e}.inner.n } = { n: 70 });`,
  (e) => `for (${e}.n of [70]);`,
  (e) => `for (const row of ${e}.rows) row.n = 70;`,
  (e) => `${e}.rows.forEach((row) => { row.n = 70; });`,
  (e) => `Object.assign(${e}, { n: 70 });`,
  (e) => `Reflect.set(${e}.inner, "n", 70);`,
  (e) => `Object.defineProperty(${e}, "n", { value: 70 });`,
  (e) => `Array.prototype.unshift.call(${e}.list, 70);`,
  (e) => `bump(${e});`,
  (e) => `(class { n = 0; bump() { this.n++; } }).prototype.bump.call(${e});`,
  (e) => `new Box(${e}).bump();`,
];

const LOOKS: ((e: string) => string)[] = [
  (e) => `out.push(${e}.n);`,
  (e) => `out.push(JSON.stringify(${e}));`,
  (e) => `for (const row of ${e}.rows) out.push(row.n);`,
  (e) => `out.push([...${e}.list].reverse().join());`,
];

const READS = [".n", ".inner.n", ".list[0]", ".list.length", ".rows[1].n", ".extra"];

export interface RandomProgram {
  readonly files: Record<string, string>;
  readonly changesAnything: boolean;
}

/** It leaves its results in the global `out`. */
export function randomProgram(seed: number): RandomProgram {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const pick: Pick = (items) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return items[(state >>> 8) % items.length];
  };
  const roots = ["A", "B"].map((name) => pick(ROOTS)(name, VALUE(pick([3, 4, 5]))));
  const changesAnything = pick([true, true, false]);
  const demandsBuildTime = pick([true, false, false]);

  const steps: string[] = [];
  roots.forEach(([, root], index) => {
    let reach = pick([root, `data.${root}`, `all.data.${root}`, `({ ...data }).${root}`]);
    for (let hops = pick([0, 1, 1, 2, 3]); hops > 0; hops--) {
      // Only the top level can await.
      const held = `held${steps.length}`;
      if (reach.includes("await"))
        [steps[steps.length], reach] = [`const ${held} = ${reach};`, held];
      const [statements, alias] = pick(ALIASES)(reach, `alias${steps.length}`);
      steps.push(statements);
      reach = alias;
    }
    steps.push(pick(changesAnything && index === 0 ? CHANGES : LOOKS)(reach));
  });

  const reads = roots.flatMap(([, root], i) => [
    ...READS.map((read) => `out.push(${root}${read});`),
    `/** @comptime */ function text${i}() { return JSON.stringify(${root}); }`,
    `/** @comptime */ function row${i}(index) { return ${root}.rows[index]; }`,
    `/** @comptime */ function is${i}(part) { return part === ${root}.inner && part instanceof Object; }`,
    `out.push(text${i}(), row${i}(1).n, row${i}(0) === ${root}.rows[0], is${i}(${root}.inner));`,
    demandsBuildTime ? `out.push(comptime(() => ${root}${pick(READS)}));` : "",
    demandsBuildTime
      ? `out.push(${root}.rows.indexOf(comptime(() => ${root}.rows.slice(1))[0]));`
      : "",
  ]);

  const tag = pick(["Tag", "Box", "same"]);
  const selfReference = pick(["", `static make() { return new ${tag}(); }`]);
  const COMPTIME = 'import { comptime } from "purslane/comptime";';
  const files = {
    "data.ts": [COMPTIME, ...roots.map(([declaration]) => declaration), 'out.push("data");'],
    "all.ts": ['export * as data from "./data.ts";', 'out.push("all");'],
    "helpers.ts": [
      'import { Tagged } from "./tagged.ts";',
      pick(["let _: Tagged;", "let _: typeof Tagged;", "export const later = () => Tagged;"]),
      "export function same(value) { return value; }",
      changesAnything ? "export function bump(target: { n: number }) { target.n += 70; }" : "",
      `export class Box { constructor(public value) {} ${changesAnything ? "bump() { this.value.n++; }" : ""} }`,
      'out.push("helpers");',
    ],
    "tagged.ts": [
      pick([
        `class ${tag} { ${selfReference} }`,
        `function ${tag}() {}`,
        `const ${tag} = () => {};`,
      ]),
      `export { ${tag} as Tagged }; export default ${pick(["class {}", "function () {}", "() => {}"])}`,
      'out.push("tagged");',
    ],
    "steps.ts": [
      'import * as all from "./all.ts"; import * as data from "./data.ts";',
      `import { A, B } from "./data.ts"; import { Box, same${changesAnything ? ", bump" : ""} } from "./helpers.ts";`,
      ...steps,
    ],
    "main.ts": [
      COMPTIME,
      'import { Box, same } from "./helpers.ts"; import unnamed, { Tagged } from "./tagged.ts";',
      'import "./steps.ts"; import { A, B } from "./data.ts";',
      ...reads,
      "out.push(Box.name, same.name, Tagged.name, unnamed.name);",
    ],
  };
  const head =
    "// @ts-nocheck\ndeclare const out: { push(...all: unknown[]): void; length: number };\n";
  const texts = Object.entries(files).map(([name, lines]) => [name, head + lines.join("\n")]);
  return { files: Object.fromEntries(texts), changesAnything };
}
