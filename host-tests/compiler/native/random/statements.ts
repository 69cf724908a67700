// Seeded functions in the native subset, each with calls to make.

import { Expressions } from "./expressions.ts";

class Generator extends Expressions {
  /** Every `return` of a function gives the same sort of thing. */
  private readonly resultKind = this.below(10);

  private result(depth: number): string {
    const value = () => this.value(depth);
    if (this.resultKind === 0) return `[${value()}, ${this.condition(0)}]`;
    if (this.resultKind === 1)
      return this.pick([`checked(${value()})`, `{ value: ${value()}, ok: false }`]);
    if (this.resultKind === 2) return `(${this.condition(0)} ? ${value()} : undefined)`;
    if (this.resultKind === 3)
      return this.pick([this.text(depth), `list.slice(${value()}).join()`]);
    if (this.resultKind === 4) {
      const part = this.pick(["front", "bytes.subarray(6)", `Uint8Array.of(${value()})`]);
      return `{ part: ${part}, text: ${this.text(0)}, pair: new Pair(${value()}) }`;
    }
    if (this.resultKind === 5)
      return this.pick([value(), this.text(0), "null", "undefined", "ORIGIN", "[1]", "mixed"]);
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
      `${label}: for (const ${this.pick([`${i} of new Set(queue)`, `[, ${i}] of new Map(table)`])}) ${body}`,
      `${label}: for (var ${i} = 0; ${i} < 2; ${i}++) ${body}`,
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
      () => `var ${first} = ${this.value(2)}, ${second} = ${this.leaf()};`,
      () =>
        `const [h${first}, ...r${first}] = list; let ${first} = h${first}, ${second} = sumOf(r${first});`,
      () => {
        const [object, alias] = [`o${first}`, `w${first}`];
        const other = this.pick([
          object,
          `[${object}][0]`,
          `${this.condition(0)} ? ${object} : { x: 0, y: 0 }`,
        ]);
        const made = `const ${object} = { x: ${this.value(1)}, y: 1 }, ${alias} = ${other};`;
        const change = this.pick([`${alias}.y += ${this.value(1)}`, `nudge(${alias}, 5)`]);
        return `${made} ${change}; let ${first} = distance(${object}), ${second} = ${alias} === ${object} ? 1 : 0;`;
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

  /** What state or the engine's objects go on holding. */
  private keeping(): string {
    const value = () => this.value(1);
    const name = `k${this.names++}`;
    return this.choose([
      () =>
        `trail.push(${this.pick(["point", "{ ...ORIGIN }", `{ x: ${value()}, y: ${value()} }`])});`,
      () => `const ${name} = { x: ${value()}, y: 0 }; trail = [${name}, ${name}]; ${name}.y++;`,
      () =>
        this.pick([
          "queue.length = 1;",
          `queue.splice(${value()} & 1, 1);`,
          `queue[${value()} & 1] = ${value()};`,
          `queue = ${this.pick(["[]", "list.slice(6)", `[${value()}, ...queue]`])};`,
          "queue.push(...shorts.subarray(6));",
          "queue.sort();",
        ]),
      () => this.pick([`counts[${this.text(0)}] = ${value()};`, "delete counts[mode];"]),
      () => this.pick([`table.set(${value()} & 3, ${value()});`, `seen.add(${value()});`]),
      () =>
        `table.forEach((item: number, key: number) => { table.delete(key + 2); total ^= item; });`,
      () => `pair = ${this.pick(["pair.swapped()", `new NamedPair(${value()})`])};`,
      () => `soft.next = new ${this.oneOf("Spring StiffSpring")}();`,
      () => `note ${this.oneOf("= +=")} ${this.text(1)};`,
      () =>
        `mixed = ${this.pick([value(), this.text(0), "null", `latest.swap(${value()}) ?? "none"`])};`,
      () => `wide ${this.oneOf("= += ^= *=")} BigInt(${value()} | 0) << 20n;`,
      () => `[front, back] = [back, front]; front[${value()} & 7] = ${value()};`,
      () =>
        `back = ${this.pick(["front", "bytes.slice()", "front.map((n: number) => n + 1)"])}; back[1]++;`,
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
        `if (${this.condition(1)}) ${this.pick([...jumps, `return ${this.result(1)}`, `throw new ${this.oneOf("Error Fault")}(\`at \${a}\`)`])};`,
      ...this.when(this.style.hasEffects, [
        () => this.effect(),
        () => this.effect(),
        () => this.keeping(),
        () => this.keeping(),
      ]),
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
