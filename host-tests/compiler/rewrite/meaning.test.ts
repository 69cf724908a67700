// What the build may not assume. Each program must give what it gives in Node.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused, assertWarned } from "../../support/compile.ts";
import { runBothWays } from "./both-ways.ts";

const HEAD = `import { comptime, staticAssert } from "purslane/comptime";
  declare const out: unknown[];\n`;

async function assertSame(main: string, others: Record<string, string> = {}) {
  const files = Object.entries({ "main.ts": main, ...others });
  const withHeads = files.map(([name, text]) => [name, name.endsWith(".ts") ? HEAD + text : text]);
  const { actual, expected, compiled } = await runBothWays(Object.fromEntries(withHeads));
  assert.ok(expected.length > 0);
  assert.equal(actual, expected);
  return compiled.code;
}

test("what is not `const` through and through is not folded, and the rest still is", async () => {
  const code = await assertSame(`
    const QUEUE = { limit: 41, waiting: [] as string[] } as const;
    QUEUE.waiting.push("job");
    class Limits { static readonly LOW = 43; static readonly HIGH = 2; static count = 0; }
    (Limits as { HIGH: number }).HIGH = 3;
    Limits.count++;
    class Tuned { static readonly GAIN = 1; static tune() { Object.assign(this, { GAIN: 2 }); } }
    Tuned.tune();
    namespace Rates { export const BAUD = 1; }
    Object.assign(Rates, { BAUD: 2 });
    const doubled = (_: undefined, __: unknown) => (value: number) => value * 2;
    class Decorated { @doubled static readonly SIZE: number = 4; }
    out.push(QUEUE.limit + 1, QUEUE.waiting.length, Limits.LOW + 1, Limits.HIGH);
    class Early { static readonly SEEN: unknown = Early.peek(); static peek() { return Early.LATE; } static readonly LATE = 3; }
    out.push(Early.SEEN);
    out.push(Tuned.GAIN, Rates.BAUD, Decorated.SIZE);`);
  assert.match(code, /\(42, .*, 44, /);
});

test("a result keeps its shape, its parts' identity and its buffer", () =>
  assertSame(`
    const PARTS = [{ id: 1 }, { id: 2 }];
    const EVEN = comptime(() => PARTS.filter(({ id }) => id % 2 === 0));
    const TWICE = comptime(() => new Array<number[]>(2).fill([]));
    TWICE[0].push(1);
    const ODD = comptime(() => ({
      sparse: [1, , 3, ,], bare: Object.create(null), locked: Object.freeze([1]), found: /b/.exec("ab")!,
    }));
    out.push(PARTS.indexOf(EVEN[0]), TWICE[1].length, 1 in ODD.sparse, ODD.sparse.length);
    out.push("toString" in ODD.bare, Object.isFrozen(ODD.locked), Object.isFrozen(ODD), ODD.found.index);

    const TAIL = comptime(() => Uint16Array.of(7, 8, 9).subarray(1));
    out.push(TAIL.byteOffset, TAIL.buffer.byteLength, new Uint16Array(TAIL.buffer)[0]);
    /** @comptime */ function views() {
      const words = new Uint32Array(1);
      return { words, bytes: new Uint8Array(words.buffer) };
    }
    const BOTH = views();
    BOTH.bytes[1] = 1;
    /** @comptime */ const zeros = (size: number) => new Uint8Array(size);
    class Counter { cells = zeros(1); next() { return ++this.cells[0]; } }
    out.push(BOTH.words[0], new Counter().next(), new Counter().next());
    function local() { const own = { id: 3 }; return comptime(() => [own])[0] === own; }
    out.push(local());`));

test("build-time functions see what the program would show them", () =>
  assertSame(`
    declare global { interface Array<T> { last(): T } interface Math { half(n: number): number } }
    function step(n: number) { return n + (step.size ?? 1); }
    step.size = 10;
    function scaled(n: number) { return n * scaled.FACTOR; }
    namespace scaled { export const FACTOR = 3; }
    enum Mode { Off } enum Mode { On = 5 }
    class Sum { total = 0; #calls = 0; add(n: number) { this.total += n; } call() { return ++this.#calls; } }
    const sum = new Sum();
    sum.add(4);
    const names = new Map([[1, "one"]]);
    names.set(1, "uno");
    const ticket = (() => { let last = 0; return () => ++last; })();
    ticket();
    class Shape { sides() { return 0; } }
    Shape.prototype.sides = () => 3;
    const bytes = new Uint8Array(2);
    new DataView(bytes.buffer).setUint8(0, 6);
    const pattern = /a/g;
    pattern.test("aa");
    /** @comptime */ const a = () => step(1);
    /** @comptime */ const b = () => scaled(2) + Mode[5] + Mode[0];
    /** @comptime */ const c = () => sum.total;
    /** @comptime */ const d = () => names.get(1);
    /** @comptime */ const e = () => ticket();
    /** @comptime */ const f = () => new Shape().sides();
    /** @comptime */ const g = () => bytes[0];
    /** @comptime */ const h = () => pattern.lastIndex;
    /** @comptime */ const i = (list: unknown) => list instanceof Array;
    /** @comptime */ const j = () => new Set([1]);
    /** @comptime */ function k(n: number) { staticAssert(n > 0, "positive"); return n; }
    out.push(a(), b(), c(), d(), e(), e(), f(), g(), h(), i([]), j().size, j() instanceof Set);
    try { k(out.length - 99); } catch (error) { out.push(error); }
    try { out.push(1n / 0n); } catch (error) { out.push((error as Error).name); }`));

test("built-ins that the program adds or replaces are its own", async () => {
  const { cbrt } = Math;
  try {
    await assertSame(`
      declare global { interface Math { half(n: number): number } }
      Math.half = (n) => n / 2;
      const alias = Math;
      alias.cbrt = () => -1;
      /** @comptime */ const quarter = (n: number) => Math.half(Math.half(n));
      out.push(Math.half(8), Math.cbrt(8), quarter(8));`);
  } finally {
    Math.cbrt = cbrt;
    delete Math["half"];
  }
});

test("names, aliases and the order of modules are Node's", () =>
  assertSame(
    `import { Fault as Other, helper as otherHelper, Parent } from "./parent.ts";
    import { Child } from "./child.ts";
    import { unused } from "./unused.ts";
    import * as units from "./units.ts";
    import KILO = units.Scale.KILO;
    import Scale = units.Scale;
    import milli = Scale.milli;
    class Fault extends Error { static of() { return new Fault(); } }
    function helper() { const milli = () => 0; return milli.name; }
    class Button { onPress = () => {}; }
    const traced = <T>(value: T, context: { name: unknown }) => (out.push(context.name), value);
    @traced class Motor { @traced run() { return Motor.name; } }
    out.push(Fault.of().constructor.name, Other.name, helper.name, otherHelper.name, helper());
    out.push(new Button().onPress.name, new Motor().run(), new Child() instanceof Parent);
    out.push(KILO, milli(2), comptime(() => milli(KILO)));`,
    {
      "parent.ts": `import { Child } from "./child.ts";
        export class Parent { child?: Child; } export class Fault {} export function helper() {}`,
      "child.ts": 'import { Parent } from "./parent.ts"; export class Child extends Parent {}',
      "unused.ts": 'export const unused = out.push("unused");',
      "units.ts": `export namespace Scale {
        export const KILO = 1000; export function milli(n: number) { return n / KILO; } }`,
    },
  ));

test("constants that are only read still serve build-time code, however they are passed", () =>
  assertWarned(`
    import { comptime } from "purslane/comptime";
    import { crc32 } from "purslane/hdlc";
    import { uart1 } from "purslane/rp2040";
    const PORT = { tx: 4, rx: 5, baudRate: 9600 } as const;
    const TAPS = [1, 2, 3];
    const TABLE = comptime(() => Uint8Array.from(TAPS));
    class Filter {
      private history: number[] = [];
      baudRate: number;
      constructor(readonly taps: readonly number[], port: { baudRate: number }) { this.baudRate = port.baudRate; }
      add(sample: number) { this.history.push(sample); this.history[0] = this.baudRate = sample; }
    }
    const copy = TAPS.map((tap) => tap * 2).sort();
    copy[0] = crc32(TABLE);
    void uart1(PORT).write(TABLE);
    new Filter([...TAPS], PORT).add(comptime(() => TAPS[0] + TABLE[1] + PORT.baudRate));
    const STEPS = [1, 2] as const;
    class Motor { baudRate = 0; run(queue: number[], counts: Record<string, string>, other: Motor) {
      queue.push(1); counts[queue[0]] = "on"; other.baudRate = 1; } }
    new Filter(STEPS, PORT).add(comptime(() => STEPS[0]) + new Motor().baudRate);
    const state = { samples: [0] };
    function record(list: number[], names: string[]) { list.push(names.push("")); }
    record(state.samples, JSON.parse("[]") as never);
    const LEVELS = comptime(() => new Uint8Array(4)); // warning: copied to RAM, since .*fill
    ((bytes) => bytes.fill(1))(LEVELS);
    const gains = [1];
    gains.pop();
    /** @comptime */ const count = () => gains.length;
    count(); // warning: left to run time.*\`gains\` may be changed by \`gains.pop\\(\\)\``));

test("build time that was demanded is refused if a value may be stale", () =>
  assertRefused(`
    import { comptime, staticAssert } from "purslane/comptime";
    const LAMPS = [{ level: 1 }];
    for (const lamp of LAMPS) lamp.level = 2;
    const LINK = { speed: 1 } as const;
    const registry = new Map<string, { speed: number }>([["link", LINK]]);
    registry.get("link")!.speed = 2;
    comptime(() => LAMPS[0].level); // error: \`LAMPS\` may be changed by \`lamp.level = 2\` .*main.ts:4
    staticAssert(LINK.speed === 1, "slow"); // error: \`LINK\` may be changed by .*speed = 2
    comptime(() => { const { random } = Math; return random(); }); // error: varies by run`));

test.run();
