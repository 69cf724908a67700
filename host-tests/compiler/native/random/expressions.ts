// Seeded expressions in the native subset, over what shared.ts declares.

import fc from "fast-check";

const INTEGERS = [
  ...[0, 1, -1, 2, 3, -3, 7, 8, 31, 32, 33, 100, -128, 255, 256, 1000, 0x7fff, -0x8000, 0xffff],
  ...[0x10000, 0x7fffffff, -0x80000000, 0x80000000, 0xffffffff, 0xedb88320, 2 ** 40],
];
const FRACTIONS = [
  0.5,
  -0.5,
  1.5,
  2.5,
  -2.5,
  0.1,
  0.49999999999999994,
  254.5,
  1e-7,
  5e-324,
  1e21,
  2 ** 53,
];
const SPECIAL = ["-0", "NaN", "Infinity", "-Infinity"];

export interface Style {
  /** If false, all state stays in integers. */
  readonly hasFractions: boolean;
  /** If false, nothing is changed but variables, so an overflow starts the function again in doubles. */
  readonly hasEffects: boolean;
}

export class Expressions {
  protected variables = ["a", "b", "u"];
  protected counters: string[] = [];
  protected names = 0;
  protected readonly arrays = ["bytes", "shorts", "words", "clamped", "box.items"];
  private readonly numbers: number[];
  private position = 0;

  constructor(
    seed: number,
    protected readonly style: Style,
  ) {
    this.numbers = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 1499 });
    if (style.hasFractions) this.arrays.push("singles", "doubles");
  }

  protected below(limit: number) {
    return this.numbers[this.position++ % this.numbers.length] % limit;
  }

  protected pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)];
  }

  protected oneOf(words: string) {
    return this.pick(words.split(" "));
  }

  protected choose(makers: (() => string)[]) {
    return this.pick(makers)();
  }

  protected when<T>(condition: boolean, items: T[]) {
    return condition ? items : [];
  }

  integer() {
    return this.below(3) > 0 ? this.below(19) - 6 : this.pick(INTEGERS);
  }

  number(mayBeFraction = this.style.hasFractions): string {
    if (!mayBeFraction || this.below(3) > 0) return String(this.integer());
    return this.below(5) > 0 ? String(this.pick(FRACTIONS)) : this.pick(SPECIAL);
  }

  protected index(depth: number) {
    return this.below(16) > 0 ? `${this.value(depth - 1)} & 7` : this.value(depth - 1);
  }

  protected target(depth: number) {
    if (!this.style.hasEffects) return this.pick(this.variables);
    return this.choose([
      () => this.pick(this.variables),
      () => this.pick(this.variables),
      () => this.oneOf("total box.count point.x Box.made"),
      () => `${this.pick(this.arrays)}[${this.index(depth)}]`,
      // Far past its end, a plain array would grow by more than Node can loop over.
      () => `list[${this.value(depth - 1)} & 7]`,
    ]);
  }

  protected assignment(depth: number): string {
    const { hasFractions, hasEffects } = this.style;
    const operator = this.oneOf(
      `= = += -= *= %= &= |= ^= <<= >>= >>>= ||= &&=${hasFractions ? " /=" : ""}`,
    );
    return this.choose([
      () => `${this.target(depth)} ${operator} ${this.value(depth - 1)}`,
      () => `${this.target(depth)} = ${this.value(depth - 1)}`,
      () => `${this.target(depth)}${this.oneOf("++ --")}`,
      () => `${this.oneOf("++ --")}${this.target(depth)}`,
      ...this.when(hasEffects, [
        () =>
          this.oneOf("flags= maybe= maybe??= box.level=") +
          `${this.value(depth - 1)} >>> ${1 + this.below(2)}`,
      ]),
    ]);
  }

  protected leaf(): string {
    return this.choose([
      () => `(${this.number()} as number)`,
      () => this.pick([...this.variables, ...this.counters]),
      () => this.pick(this.variables),
      () =>
        this.oneOf(
          "total flags box.count bytes.length point.y box.weight label.length STEPS[mode] Box.made",
        ),
    ]);
  }

  private arithmetic(inner: () => string): string {
    return this.choose([
      () => `(${inner()} ${this.oneOf("+ - *")} ${inner()})`,
      () => `(${inner()} * ${inner()} ${this.oneOf("+ -")} ${inner()})`,
      () => `(${inner()} ${this.oneOf("+ - * %")} ${this.integer() || 5})`,
      () => `(${inner()} ${this.oneOf("& | ^ << >> >>>")} ${inner()})`,
      () => `(${inner()} ${this.oneOf("| >>> >> & <<")} ${this.pick([0, 0, 4, 255])})`,
      () => `((${inner()} ${this.oneOf("/ / %")} ${inner()}) ${this.oneOf("|0 >>>0")})`,
      () =>
        `Math.${this.oneOf("floor ceil round trunc")}(${inner()} / (${this.pick([inner(), "4", "10"])} || 3))`,
      () => `(${inner()} % (${inner()} ${this.oneOf("|1 ||-1")}))`,
      () => `(${this.oneOf("- ~ +")}${inner()})`,
      () => `Math.${this.oneOf("min max imul")}(${inner()}, ${inner()})`,
      () => `Math.${this.oneOf("abs sign clz32")}(${inner()})`,
      () => this.pick([`(${inner()} ** 2)`, `(2 ** (${inner()} & 15))`]),
    ]);
  }

  /** Only functions whose results IEEE 754 fixes: libraries differ in the last bit of the others. */
  private fractional(inner: () => string): string {
    const single = () =>
      this.choose([() => `Math.fround(${inner()})`, () => `singles[${inner()} & 7]`]);
    return this.choose([
      () => `(${inner()} / ${inner()})`,
      () => `(${inner()} * ${this.pick(FRACTIONS)})`,
      () => `Math.${this.oneOf("floor ceil round trunc sqrt fround")}(${inner()})`,
      () => `Math.fround(${single()} ${this.oneOf("+ - * /")} ${single()})`,
      () =>
        `Math.fround(Math.${this.oneOf("sqrt abs")}(Math.${this.oneOf("min max")}(${single()}, ${single()})))`,
      () => `view.getFloat${this.oneOf("32 64")}(${inner()} & 7, ${this.oneOf("true false")})`,
      () => `Math.max(...${this.pick(this.arrays)})`,
      () => `${this.oneOf("parseInt Number parseFloat")}(${this.text(0)})`,
    ]);
  }

  protected text(depth: number): string {
    return this.choose([
      () => this.oneOf("label label mode"),
      () => `(${this.oneOf('"a" "42" "é" "" "up"')} as string)`,
      () =>
        `label.${this.oneOf("slice substring")}(${this.value(depth - 1)}, ${this.value(depth - 1)})`,
      () => `label.slice(${this.below(9) - 3}).trim()`,
      () =>
        `(${this.pick(["label", "mode"])} + ${this.value(depth - 1)} + ${this.oneOf("maybe box.isOn label[2]")})`,
      () =>
        `(${this.leaf()} | 0).toString(${this.oneOf("2 10 16")}).${this.pick(["toUpperCase()", 'padStart(5, "é0")', "repeat(2)"])}`,
      () => `String.fromCharCode(${this.value(depth - 1)} & 0x8ff)`,
      () => `shorts.subarray(${this.below(9)}).join(mode)`,
      () => `label.charAt(${this.value(depth - 1)})`,
      () =>
        this.choose([
          () => `(${this.leaf()} % 1000).toFixed(${this.below(3)})`,
          () => `label.replace(${this.pick(["/\\d/g", '","'])}, mode).trimEnd()`,
          () =>
            this.oneOf("note String(mixed) `${queue}` (typeof(mixed)) Object.keys(counts).join()"),
          () => `new NamedPair(${this.leaf()}).name`,
        ]),
    ]);
  }

  private data(depth: number): string {
    const inner = () => this.value(depth - 1);
    const array = () => this.pick([...this.arrays, "TABLE", "list"]);
    return this.choose([
      () => `${array()}[${this.index(depth)}]`,
      () => `${array()}[${this.index(depth)}]`,
      () => `(${array()}${this.pick([`[${inner()} % 11]`, `.at(${inner()})`])} ?? ${inner()})`,
      () => `${array()}.${this.oneOf("indexOf lastIndexOf")}(${inner()})`,
      () =>
        `sumOf(${this.pick(this.arrays)}.${this.oneOf("subarray slice")}(${inner()}, ${inner()}))`,
      () =>
        `${array()}.reduce((sum: number, item: number, at: number) => sum ${this.oneOf("+ ^ -")} item * at, ${inner()})`,
      () => `${array()}.findIndex((item: number) => item > ${this.leaf()})`,
      () =>
        `view.get${this.oneOf("Int8 Uint8 Int16 Uint16 Int32 Uint32")}(${inner()} & 7, ${this.condition(0)})`,
      () =>
        `sumOf([...${array()}, ${inner()}].${this.pick(["slice(2, -1)", "reverse().slice(5)", `filter((n: number) => n > ${this.leaf()})`])})`,
      () =>
        `list.map((n: number, at: number) => n ^ at).sort((x: number, y: number) => y - x)[${inner()} & 7]`,
      () => `label.charCodeAt(${inner()} & ${this.oneOf("3 3 7")})`,
      () =>
        `${this.pick(this.arrays)}.map((item: number) => item + ${this.leaf()})[${inner()} & 7]`,
      () => `${this.text(depth - 1)}${this.pick([".length", `.indexOf(${this.text(0)})`])}`,
      () => `[${inner()}, ${inner()}][${inner()} & 1]`,
      () => `(${this.oneOf("maybe point.z soft.next?.weight")} ?? ${inner()})`,
    ]);
  }

  private call(depth: number): string {
    const inner = () => this.value(depth - 1);
    const part = () =>
      this.pick([
        `parts[(${inner()} >>> 0) % 3]`,
        `(${this.condition(0)} ? box : stiff)`,
        "soft",
        "stiff",
        "box",
      ]);
    return this.choose([
      () => `blend(${[inner(), inner(), inner()].slice(this.below(3)).join(", ")})`,
      () => `Box.mix(${inner()}${this.pick(["", ", maybe", `, ${inner()}`])})`,
      () => `ordered(${inner()}, ${inner()})[${this.below(2)}]`,
      () => `(checked(${inner()}).value ?? ${inner()})`,
      () => `distance(${this.pick(["point", `{ x: ${inner()}, y: ${inner()} }`])})`,
      () => {
        // A function that takes a callback is inlined, and so cannot be called from that callback.
        const operand = [inner()].find((each) => !each.includes("twice")) ?? this.leaf();
        return `twice((n: number) => n ${this.oneOf("+ * ^")} ${operand}, ${inner()})`;
      },
      () => `${part()}.weight`,
      ...this.when(this.style.hasEffects, [
        () => `touch(${inner()})`,
        () => `${part()}.bump(${inner()})`,
      ]),
    ]);
  }

  /** What makes objects, or has the engine do the work. */
  private made(depth: number): string {
    const inner = () => this.value(depth - 1);
    const big = () => `BigInt(${inner()} | 0)`;
    return this.choose([
      () =>
        `new Pair(${inner()}${this.pick(["", `, ${inner()}`])})${this.oneOf(".sum .swapped().left")}`,
      () => `new NamedPair(${inner()}).${this.oneOf("sum left name.length")}`,
      () =>
        `sumAll(${inner()}${this.pick(["", `, ${inner()}, 2`, ", ...queue", ", 1, ...bytes"])})`,
      () => `(table.get(${inner()} & 3) ?? ${this.oneOf("table.size seen.size queue.length")})`,
      () => `sumOf([...${this.pick(["seen", "table.values()", `new Set([${inner()}, 1])`])}])`,
      () => `nudge({ x: ${inner()}, y: 0 }, ${inner()})`,
      () =>
        this.choose([
          () => `(scale.of(${inner()}) + (scale.offset?.() ?? 1))`,
          () => `Gear[${inner()} & 1 ? 3 : 0].length`,
          () => `label.split(${this.text(0)}).length`,
          () => `sumOf([...Array(3)].map((_, at: number) => at + ${this.leaf()}))`,
          () => `sumOf(${this.pick(this.arrays)}.filter((item: number) => item > ${this.leaf()}))`,
          () => `queue.reduceRight((sum: number, item: number) => sum * 2 - item, ${inner()})`,
          () => `new Int16Array(new ArrayBuffer(8)).fill(${inner()}, 1)[${inner()} & 3]`,
        ]),
      () => `distance({ ...${this.oneOf("point ORIGIN")}, y: ${inner()} })`,
      () => `(typeof mixed === "number" ? mixed : ${inner()})`,
      () => `(counts[mode] ?? ${this.oneOf("pair.sum front[1] trail.length")})`,
      () =>
        `Number((${big()} ${this.oneOf("* + ^ -")} ${this.oneOf("wide 0x123456789n")}) % 1000n)`,
      () => `${this.pick([`abs(${inner()})`, `max(${inner()}, 1)`, `(+${this.text(0)} || 0)`])}`,
      () =>
        `list.${this.pick(["find((n: number) => n < 999)!", "flatMap((n: number) => [n, 1]).length"])}`,
      () =>
        `sumOf(${this.pick([`queue.concat(${inner()})`, "queue.map(Math.abs)", "Int8Array.from(queue, (n: number) => n * 99)"])})`,
      () => `new ${this.oneOf("Int32Array Uint16Array Int8Array")}(shorts.buffer)[${inner()} & 3]`,
      ...this.when(this.style.hasEffects, [
        () => `hook(${inner()})`,
        () => `nudge(${this.oneOf("point (trail[0]??point)")}, ${inner()})`,
        () => `queue.${this.oneOf("push unshift")}(${inner()})`,
        () => `(queue.${this.oneOf("pop shift")}() ?? ${inner()})`,
      ]),
    ]);
  }

  protected value(depth: number): string {
    if (depth <= 0) return this.leaf();
    const inner = () => this.value(depth - 1);
    return this.choose([
      inner,
      ...Array(5).fill(() => this.arithmetic(inner)),
      ...this.when(
        this.style.hasFractions,
        Array(3).fill(() => this.fractional(inner)),
      ),
      () => this.data(depth),
      () => this.data(depth),
      () => this.call(depth),
      () => this.made(depth),
      () => `quiet(${inner()}, ${this.text(0)})`,
      () => `(${this.condition(depth - 1)} ? ${inner()} : ${inner()})`,
      () => `(${this.assignment(depth)})`,
      () => `(${inner()} ${this.oneOf("&& ||")} ${inner()})`,
    ]);
  }

  protected condition(depth: number): string {
    const operator = () => this.oneOf("< <= > >= === !==");
    const comparison = () =>
      `(${this.value(depth)} as number) ${operator()} (${this.value(depth)} as number)`;
    return this.choose([
      comparison,
      comparison,
      () => `(${comparison()} ${this.oneOf("&& ||")} ${comparison()})`,
      () => `${this.leaf()} ${operator()} ${this.leaf()} / ${this.pick([2, 3, 8])}`,
      () =>
        this.pick([
          "box.isOn",
          "!box.isOn",
          "maybe === undefined",
          "soft.next !== null",
          "soft.next instanceof StiffSpring",
          "mode in counts",
          "!mixed",
          "wide > 4n",
          "/\\d,/.test(label)",
          `seen.has(${this.leaf()})`,
          `mixed === ${this.leaf()}`,
          `queue[${this.leaf()} & 3] === list[${this.leaf()} & 15]`,
        ]),
      () => `Number.${this.oneOf("isInteger isNaN isFinite")}(${this.value(depth)})`,
      () =>
        this.choose([
          () => `${this.text(depth)} ${operator()} ${this.text(depth)}`,
          () => `label[${this.leaf()} & 15] ${operator()} ","`,
          () => `label.${this.oneOf("startsWith endsWith includes")}(${this.text(depth)})`,
          () =>
            `${this.pick(this.arrays)}.${this.oneOf("some every")}((item: number) => item ${operator()} ${this.leaf()})`,
          () => `${this.pick(this.arrays)}.includes(${this.value(depth)})`,
        ]),
    ]);
  }
}
