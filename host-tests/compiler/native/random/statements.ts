// Seeded functions in the native subset, each with calls to make.

import { Expressions } from "./expressions.ts";

class Generator extends Expressions {
  /** Every `return` of a function gives the same sort of thing. */
  private readonly resultKind = this.below(8);

  private result(depth: number): string {
    const value = () => this.value(depth);
    if (this.resultKind === 0) return `[${value()}, ${this.condition(0)}]`;
    if (this.resultKind === 1)
      return this.pick([`checked(${value()})`, `{ value: ${value()}, ok: false }`]);
    if (this.resultKind === 2) return `(${this.condition(0)} ? ${value()} : undefined)`;
    if (this.resultKind === 3)
      return this.pick([this.text(depth), `list.slice(${value()}).join()`]);
    return value();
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
      `${label}: for (const ${i} of ${this.pick(["box.items", "list", `[${this.leaf()}, ${this.leaf()}]`])}) ${body}`,
      `const n${i} = (${this.leaf()} & 7) / 2; ${label}: for (let ${i} = 0; ${i} < n${i}; ${i}++) ${body}`,
    ]);
  }

  private declaration(): string {
    const [first, second] = [`v${this.names++}`, `v${this.names++}`];
    const text = this.choose([
      () => `let ${first} = ${this.value(2)}, ${second} = ${this.leaf()};`,
      () => `let ${first} = ${this.value(2)}; let ${second}: number; ${second} = ${first};`,
      () =>
        `let [${first}, ${second}] = ${this.pick([`ordered(${this.value(1)}, ${this.value(1)})`, "shorts", "list"])};`,
      () => {
        const changes = `l${first}.${this.oneOf("push unshift")}(${this.value(1)}, 1); l${first}[${this.leaf()} & 3] = 7;`;
        return `const l${first} = [${this.leaf()}]; ${changes} let ${first} = l${first}.${this.oneOf("pop shift")}(), ${second} = sumOf(l${first});`;
      },
      () => `let { x: ${first}, z: ${second} = ${this.value(1)} } = point;`,
      () => {
        const changed = `r${first}.p ${this.oneOf("= += ^=")} ${this.value(1)}`;
        return `const r${first} = { p: ${this.value(1)}, q: 1 }; ${changed}; let { p: ${first}, q: ${second} } = r${first};`;
      },
      () => {
        const kind = this.oneOf(
          `Uint8Array Int16Array${this.style.hasFractions ? " Float32Array" : ""}`,
        );
        const made = `const t${first} = new ${kind}(${this.pick(["8", "bytes", "(a & 7) + 8"])}); t${first}[${this.index(1)}] = ${this.value(1)};`;
        return `${made} let ${first} = sumOf(t${first}), ${second} = t${first}[3];`;
      },
    ]);
    this.variables.push(first, second);
    return text;
  }

  private effect(): string {
    const value = () => this.value(1);
    const array = this.pick(this.arrays);
    return this.choose([
      () => `${array}.fill(${[value(), value(), value()].slice(this.below(3)).join(", ")});`,
      () => `${array}.copyWithin(${value()}, ${value()}${this.pick(["", `, ${value()}`])});`,
      () =>
        `${array}.set(${this.pick([`[${value()}, ${value()}]`, `${this.pick(this.arrays)}.subarray(5)`])}, ${value()} & 3);`,
      () => `${array}.subarray(${value()}).${this.pick(["reverse()", "sort()"])};`,
      () => `shorts.sort((x: number, y: number) => (y & 7) - (x & 7));`,
      () =>
        `${array}.forEach((item: number, at: number) => { ${this.pick(this.variables)} ^= item + at; });`,
      () =>
        `view.set${this.oneOf("Int8 Uint16 Int32 Float32 Float64")}(${value()} & 7, ${value()} || 0, ${this.condition(0)});`,
      () => `mode = ${this.condition(0)} ? "down" : "hold";`,
      () =>
        `soft.next = ${this.pick(["null", "stiff", `${this.condition(0)} ? soft : soft.next`])};`,
      () => `total = criticalSection(() => { ${this.assignment(1)}; return ${value()} & 63; });`,
    ]);
  }

  private statement(depth: number, jumps: string[]): string {
    const simple = [
      () => `${this.assignment(2)};`,
      () => `${this.assignment(1)};`,
      () => this.declaration(),
      () => {
        const name = `c${this.names++}`;
        return `const ${name} = ${this.value(2)}; ${this.target(1)} = ${name} ${this.oneOf("+ * >> |")} ${this.leaf()};`;
      },
      () => `[${this.target(1)}, ${this.target(1)}] = [${this.value(1)}, ${this.value(1)}];`,
      () =>
        `if (${this.condition(1)}) ${this.pick([...jumps, `return ${this.result(1)}`, "throw new Error(`at ${a}`)"])};`,
      ...this.when(this.style.hasEffects, [() => this.effect(), () => this.effect()]),
    ];
    const block = () => this.block(depth - 1, jumps);
    const compound = [
      () => `if (${this.condition(1)}) ${block()} else ${block()}`,
      () => this.loop(depth, jumps),
      () => {
        const [subject, ...cases] = this.pick([
          [`${this.value(1)} % 4`, "0", "-1", "2"],
          [this.value(1), this.leaf(), "1", this.leaf()],
          ["mode as string", '"hold"', '"left"', '"up"'],
        ]);
        return `switch (${subject}) { case ${cases[0]}: case ${cases[1]}: ${block()} break; case ${cases[2]}: ${block()} break; default: ${block()} }`;
      },
    ];
    return this.choose(depth > 0 ? [...simple, ...compound] : simple);
  }

  function(name: string) {
    const statements = Array.from({ length: this.below(4) }, () => this.statement(2, []));
    const body = [...statements, `return ${this.result(2)};`].join("\n");
    return `/** @native */\nfunction ${name}(a: number, b: number, u: Uint32) {\n${body}\n}\n`;
  }

  /** The last call may have what the build did not foresee. */
  calls(count: number) {
    return Array.from({ length: count }, (_, i) => {
      const argument = () =>
        this.style.hasFractions || i === count - 1 ? this.number(true) : this.integer() | 0;
      const unsigned = this.integer() >>> 0;
      return [argument(), argument(), unsigned > 100 ? unsigned : 2].join();
    });
  }
}

export function randomFunction(seed: number, hasFractions: boolean, callCount: number) {
  const generator = new Generator(seed, { hasFractions, hasEffects: seed % 4 !== 0 });
  const name = `f${seed}`;
  return { name, source: generator.function(name), calls: generator.calls(callCount) };
}
