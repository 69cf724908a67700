// Seeded programs whose output on the chip must equal their output in Node.
import { readFileSync } from "node:fs";

const read = (name: string) => readFileSync(new URL(`${name}.js`, import.meta.url), "utf8");

/** One of the programs in this folder, which draw their own inputs as they run. */
export function seededProgram(name: string, seed: number, rounds: number) {
  return `const SEED = ${seed}, ROUNDS = ${rounds};\n${read("prelude")}\n${read(name)}`;
}

function dice(seed: number) {
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  const below = (limit: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
  const pick = <T>(choices: T[]) => choices[below(choices.length)];
  const some = (most: number, make: (index: number) => string) =>
    Array.from({ length: below(most + 1) }, (_, index) => make(index)).join("\n");
  return { below, pick, some };
}

const TRACING = `
  let trace = [];
  const note = (value) => (trace.push(typeof value === "object" ? "{" + Object.keys(value ?? {}) + "}" : typeof value === "function" ? "fn" : String(value)), value);
  const attempt = (work) => { try { note(work()); } catch (error) { note(error?.name ?? error); } };
  const report = (round) => { print(round, trace.join(" ").slice(0, 380)); trace = []; };`;

/** Chains of classes whose fields, blocks, private members and constructors note when they run. */
export function classProgram(seed: number, rounds: number) {
  const { below, pick, some } = dice(seed);
  let serial = 0;

  function classOf(name: string, base: string | undefined) {
    const plain = () =>
      pick([
        `${serial++}`,
        `${serial++}`,
        "this.a",
        "this.b",
        "this.m?.()",
        "super.m?.()",
        "super.g",
        "new.target",
        "(() => this.a)()",
        `${name}.a`,
        `${name}.name`,
      ]);
    const instanceValue = () =>
      below(3) ? plain() : pick(["this.#p", "this.#m()", "this.#g", "#p in this", `${name}.#s`]);
    const staticValue = () =>
      below(2)
        ? plain()
        : pick([
            `new ${name}()`,
            "new this().m?.()",
            "this.#s",
            "this.#t()",
            `#p in new ${name}()`,
          ]);
    const key = () => pick(["a", "b", "a", "0", "async", "get", `[note("k${serial++}")]`]);
    const nested = () =>
      `new (class extends Object { a = note(${serial++}); constructor() { super(); } })()`;
    const member = () =>
      pick([
        () => `${key()} = note(${below(8) ? instanceValue() : nested()});`,
        () => `${key()};`,
        () => `static ${key()} = note(${staticValue()});`,
        () => `static { attempt(() => ${staticValue()}); }`,
        () => `${pick(["", "static "])}m() { return "${name}" + super.m?.(); }`,
        () => `${pick(["", "static "])}get g() { return "${name}" + this.a; }`,
        () => `set a(value) { note("set"); }`,
        () => `static ${pick(["name", "length"])} = ${serial++};`,
      ])();
    const call = pick([
      "super();",
      "super();",
      "(() => super())();",
      `if (note(${below(2)})) super(); else (() => super())();`,
      `${nested()}; super();`,
    ]);
    const members = [
      `#p = note(${serial++});`,
      `static #s = note(${serial++});`,
      `#m() { return super.m?.() ?? "m"; } get #g() { return super.g; } static #t() { return super.m?.(); }`,
      below(2)
        ? `constructor(x = note("default")) { ${base ? call : ""} attempt(() => ${instanceValue()}); }`
        : "",
    ];
    for (let count = below(6); count > 0; count--)
      members.splice(below(members.length + 1), 0, member());
    return `class ${name} ${base ? `extends ${base}` : ""} {\n${members.join("\n")}\n}`;
  }

  const round = (index: number) => `attempt(() => {
    ${classOf("A", undefined)}
    ${classOf("B", "A")}
    ${some(1, () => `${classOf("C", pick(["A", "B"]))} attempt(() => new C());`)}
    attempt(() => new A());
    attempt(() => new B());
    return B;
  }); report(${index});`;
  return TRACING + Array.from({ length: rounds }, (_, index) => round(index)).join("\n");
}

/** Loops, labels, `finally`, closures and iterators, in plain, generator and async functions. */
export function controlProgram(seed: number, rounds: number) {
  const { below, pick, some } = dice(seed);
  let serial = 0;

  function body(pause: string, labels: string[], depth: number): string {
    const inner = (more: string[] = []) => `{ ${body(pause, [...labels, ...more], depth - 1)} }`;
    const value = () =>
      pick([
        `note(${serial++})`,
        "x++",
        `(${pause} ${serial++})`,
        "keep.at(-1)?.()",
        `[...items(${serial++})].length`,
      ]);
    const jump = () =>
      pick([
        `return ${value()}`,
        `throw ${serial++}`,
        ...labels.map(
          (label) => `${label.startsWith("loop") ? pick(["break", "continue"]) : "break"} ${label}`,
        ),
      ]);
    const loop = (head: string) => {
      const label = `loop${serial++}`;
      return `${label}: ${head} { keep.push(() => i); ${inner([label])} }`;
    };
    const simple = [
      () => `note(${value()});`,
      () => `if (x++ % ${1 + below(3)} === 0) ${jump()};`,
      () =>
        `{ const [a, b = ${value()}, ${pick(["", "...c"])}] = items(${serial++}); note(a + b); }`,
      () =>
        `{ let { a = ${value()}, ...rest } = { [${value()}]: 1 }; keep.push(() => a++); note(rest); }`,
    ];
    const compound = [
      () => `try ${inner()} finally ${inner()}`,
      () =>
        `try ${inner()} catch (error) { note(error); ${inner()} } ${below(2) ? `finally ${inner()}` : ""}`,
      () => loop("for (let i = 0; i < 2; i++)"),
      () =>
        loop(`for ${pause === "await" && below(2) ? "await" : ""} (const i of items(${serial++}))`),
      () => loop("for (const i in { p: 1, q: 2 })"),
      () =>
        `block${serial}: switch (x % 3) { case 0: ${inner([`block${serial++}`])} default: let y = x; keep.push(() => y); case 1: note("one"); }`,
    ];
    return some(3, () => pick(depth > 0 && below(3) ? compound : simple)());
  }

  const round = (index: number) => {
    const [head, pause] = pick([
      ["function", "+"],
      ["function*", "yield"],
      ["async function", "await"],
      ["async function*", "yield"],
    ]);
    const made = `(${head} () { let x = 0; ${body(pause, [], 3)} })()`;
    const steps = [0, 1, 2, 3].map(() => pick(["next", "next", "next", "return", "throw"]));
    const drive =
      pause === "yield"
        ? `const it = ${made}; for (const step of ${JSON.stringify(steps)}) { const { value, done } = await it[step](7); note(value); note(done); }`
        : `note(await ${made});`;
    return `await (async () => { keep = []; try { ${drive} } catch (error) { note(error); }
      for (const read of keep) note(read()); report(${index}); })();`;
  };
  return `${TRACING}
    let keep;
    function* items(tag) { try { yield 1; yield; yield 3; } finally { note("closed" + tag); } }
    (async () => { ${Array.from({ length: rounds }, (_, index) => round(index)).join("\n")} })();`;
}
