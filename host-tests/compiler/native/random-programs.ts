// Seeded programs in the native subset, each with calls to make.

import fc from "fast-check";

const INTERESTING = [
  0,
  1,
  -1,
  2,
  3,
  -3,
  7,
  8,
  31,
  32,
  33,
  100,
  -128,
  255,
  256,
  1000,
  0x7fff,
  -0x8000,
  0xffff,
  0x10000,
  0x7fffffff,
  -0x80000000,
  0x80000000,
  0xffffffff,
  0xedb88320,
  2 ** 40,
];
const ARRAYS = ["bytes", "shorts", "words", "TABLE", "box.items"];

/** What every program shares. Each array is eight long. */
export const SHARED = `
const TABLE = comptime(() => Int32Array.of(5, -7, 0, 2147483647, -2147483648, 1, 64, -1));
const shorts = new Int16Array(8);
const words = new Uint32Array(8);
const bytes = new Uint8Array(8);
let total = 0;
let flags: Uint32 = 0;
class Box {
  count: number = 0;
  isOn: boolean = false;
  readonly items: Int8Array = new Int8Array(8);
  /** @native */
  bump(step: number): number {
    this.isOn = !this.isOn;
    this.items[step & 7] = ++this.count;
    return this.count;
  }
}
const box = new Box();
/** @native */
function touch(value: number): number {
  total = (total + 1) & 1023;
  bytes[value & 7]++;
  return value;
}
function reset(): void {
  total = flags = box.count = 0;
  box.isOn = false;
  for (const array of [shorts, words, bytes, box.items]) {
    for (let i = 0; i < 8; i++) array[i] = (i * 77 - 200) * (i % 3);
  }
}
const show = (value: unknown): string => (Object.is(value, -0) ? "-0" : String(value));
function state(): string {
  let hash = 0;
  for (const array of [shorts, words, bytes, box.items]) {
    for (let i = 0; i < 8; i++) hash = (Math.imul(hash, 31) + array[i]) | 0;
  }
  return [total, flags, box.count, box.isOn, hash].map(show).join();
}
`;

class Generator {
  private readonly numbers: number[];
  private variables = ["a", "b", "u"];
  private counters: string[] = [];
  private names = 0;

  constructor(seed: number) {
    this.numbers = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 3000 });
  }

  private below(limit: number) {
    this.numbers.unshift(this.numbers.pop()!);
    return this.numbers[0] % limit;
  }

  private pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)];
  }

  private choose(makers: (() => string)[]) {
    return this.pick(makers)();
  }

  number() {
    return this.below(3) > 0 ? this.below(19) - 6 : this.pick(INTERESTING);
  }

  private index(depth: number) {
    return this.below(12) > 0 ? `${this.value(depth - 1)} & 7` : this.value(depth - 1);
  }

  private target(depth: number) {
    const array = this.pick(ARRAYS.filter((name) => name !== "TABLE"));
    return this.choose([
      () => this.pick(this.variables),
      () => this.pick(this.variables),
      () => this.pick(["total", "box.count"]),
      () => `${array}[${this.index(depth)}]`,
    ]);
  }

  private assignment(depth: number): string {
    const operator = this.pick("= = += -= *= %= &= |= ^= <<= >>= >>>=".split(" "));
    return this.choose([
      () => `${this.target(depth)} ${operator} ${this.value(depth - 1)}`,
      () => `${this.target(depth)} = ${this.value(depth - 1)}`,
      () => `${this.target(depth)}${this.pick(["++", "--"])}`,
      () => `${this.pick(["++", "--"])}${this.target(depth)}`,
      () => `flags = ${this.value(depth - 1)} >>> ${this.below(3)}`,
    ]);
  }

  private value(depth: number): string {
    const inner = () => this.value(depth - 1);
    const varying = () => this.varying(depth - 1);
    if (depth <= 0) {
      return this.choose([
        () => `(${this.number()} as number)`,
        () => this.pick([...this.variables, ...this.counters]),
        () => this.pick(this.variables),
        () => this.pick(["total", "flags", "box.count", "bytes.length"]),
      ]);
    }
    return this.choose([
      inner,
      () => `(${varying()} ${this.pick(["+", "-", "*"])} ${inner()})`,
      () => `(${varying()} ${this.pick(["+", "-", "*", "%"])} ${this.number() || 5})`,
      () => `(${inner()} ${this.pick(["&", "|", "^", "<<", ">>", ">>>"])} ${inner()})`,
      () => `(${inner()} ${this.pick(["|", ">>>", ">>", "&", "<<"])} ${this.pick([0, 0, 4, 255])})`,
      () => `((${inner()} / ${inner()}) ${this.pick(["| 0", ">>> 0"])})`,
      () =>
        `Math.${this.pick(["floor", "ceil", "round", "trunc"])}(${inner()} / (${inner()} || 3))`,
      () =>
        `(${varying()} ${this.pick(["%", "%", "/"])} (${inner()} ${this.pick(["| 1", "|| -1"])}))`,
      () => `(${this.pick(["-", "~"])}${inner()})`,
      () => `Math.${this.pick(["min", "max", "imul"])}(${inner()}, ${inner()})`,
      () => `Math.${this.pick(["abs", "sign", "clz32"])}(${inner()})`,
      () => `${this.pick(ARRAYS)}[${this.index(depth)}]`,
      () => `(${this.condition(depth - 1)} ? ${inner()} : ${inner()})`,
      () => `(${this.assignment(depth)})`,
      () =>
        this.choose([
          () => `touch(${inner()})`,
          () => `box.bump(${inner()})`,
          () => `(${inner()} && ${inner()})`,
        ]),
    ]);
  }

  /** The build refuses a constant that is a fraction or beyond 2^53. */
  private varying(depth: number): string {
    const text = this.value(depth);
    return /\b([abu]|v\d+|total|flags|box)\b/.test(text) && !/&&|\?/.test(text)
      ? text
      : this.pick(this.variables);
  }

  private condition(depth: number): string {
    const comparison = () =>
      `(${this.value(depth)} as number) ${this.pick(["<", "<=", ">", ">=", "===", "!=="])} (${this.value(depth)} as number)`;
    return this.choose([
      comparison,
      comparison,
      () => `(${comparison()} ${this.pick(["&&", "||"])} ${comparison()})`,
      () => this.pick(["box.isOn", "!box.isOn"]),
    ]);
  }

  private block(depth: number, jumps: string[]): string {
    const outer = [...this.variables];
    const statements = Array.from({ length: 1 + this.below(3) }, () =>
      this.statement(depth, jumps),
    );
    this.variables = outer;
    return `{\n${statements.join("\n")}\n}`;
  }

  private loop(depth: number, jumps: string[]) {
    const [i, label] = [`i${this.names++}`, `loop${this.names++}`];
    this.counters.push(i);
    const body = this.block(depth - 1, [
      ...jumps,
      "break",
      "continue",
      `break ${label}`,
      `continue ${label}`,
    ]);
    this.counters.pop();
    return this.pick([
      `${label}: for (let ${i} = 0; ${i} < 3; ${i}++) ${body}`,
      `let ${i} = 0; ${label}: while (${i}++ < 2) ${body}`,
      `let ${i} = 0; ${label}: do ${body} while (++${i} < 2);`,
      `${label}: for (const ${i} of box.items) ${body}`,
    ]);
  }

  private statement(depth: number, jumps: string[]): string {
    const simple = [
      () => `${this.assignment(2)};`,
      () => `${this.assignment(1)};`,
      () => {
        const declaration = `let v${this.names} = ${this.value(2)};`;
        this.variables.push(`v${this.names++}`);
        return declaration;
      },
      () => {
        const name = `c${this.names++}`;
        return `const ${name} = ${this.value(2)}; ${this.target(1)} = ${name} ${this.pick(["+", "*", ">>", "|"])} ${this.varying(0)};`;
      },
      () => `[${this.target(1)}, ${this.target(1)}] = [${this.value(1)}, ${this.value(1)}];`,
      () => `if (${this.condition(1)}) ${this.pick([...jumps, `return ${this.value(1)}`])};`,
    ];
    const block = () => this.block(depth - 1, jumps);
    const compound = [
      () => `if (${this.condition(1)}) ${block()} else ${block()}`,
      () => this.loop(depth, jumps),
      () =>
        `switch (${this.value(1)} % 4) { case 0: case -1: ${block()} break; case 2: ${block()} break; default: ${block()} }`,
      () =>
        `total = criticalSection(() => { ${this.assignment(1)}; return ${this.value(1)} & 63; });`,
    ];
    return this.choose(depth > 0 ? [...simple, ...compound] : simple);
  }

  function(name: string) {
    const statements = Array.from({ length: this.below(4) }, () => this.statement(2, []));
    const body = [...statements, `return ${this.value(2)};`].join("\n");
    return `/** @native */\nfunction ${name}(a: number, b: number, u: Uint32): number {\n${body}\n}\n`;
  }
}

export function randomFunction(seed: number, callCount: number) {
  const generator = new Generator(seed);
  const name = `f${seed}`;
  const source = generator.function(name);
  const calls = Array.from({ length: callCount }, () => [
    generator.number() | 0,
    generator.number() | 0,
    generator.number() >>> 0 > 100 ? generator.number() >>> 0 : 2,
  ]);
  return { name, source, calls };
}
