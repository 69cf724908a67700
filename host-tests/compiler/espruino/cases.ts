// Device code for lowering.test.ts. Each case must give on Espruino what it gives in Node.

/** Keeps the build from folding a case away. */
function opaque<Value>(value: Value): Value {
  return [value].slice()[0];
}

const list = (array: ArrayLike<number>) => Array.from(array);
const pause = (ms: number) => new Promise<void>((resolve) => setTimeout(resolve, ms));

function attempt(action: () => unknown): unknown {
  try {
    return action();
  } catch (error) {
    return `threw ${(error as Error).name}`;
  }
}

class Base {
  static count = 3;
  items: number[] = [];
  #secret = 1;
  constructor(readonly label = "base") {}
  static describe() {
    return `count ${this.count}`;
  }
  static holdsSecret(value: object) {
    return #secret in value;
  }
  get secret() {
    return this.#secret;
  }
  set secret(value: number) {
    this.#secret = value;
    this.#bump();
  }
  #bump() {
    return ++this.#secret;
  }
  chain() {
    return "a";
  }
}

class Middle extends Base {
  #secret = 100;
  override chain() {
    return `${super.chain()}b${this.#secret}`;
  }
}

class Leaf extends Middle {
  static made: number;
  static {
    Leaf.made = 7;
  }
  constructor(...labels: string[]) {
    super(labels.join("+"));
  }
  override chain() {
    return `${super.chain()}c`;
  }
}

class Timeout extends RangeError {
  constructor(readonly ms: number) {
    super(`after ${ms}`);
    this.name = "Timeout";
  }
}

enum Colour {
  Red,
  Green = 4,
}

export const CASES: Record<string, () => unknown> = {
  hoistedFunctions() {
    const results = [even(opaque(4))];
    if (results[0]) {
      results.push(inBlock());
      function inBlock() {
        return false;
      }
    }
    return results;
    function even(n: number): boolean {
      return n === 0 || odd(n - 1);
    }
    function odd(n: number): boolean {
      return n !== 0 && even(n - 1);
    }
  },
  hoistedVariables() {
    /* eslint-disable no-var */
    set();
    var early: number | undefined;
    if (opaque(false)) var skipped: number | undefined = 1;
    return [early, skipped];
    function set() {
      early = 5;
    }
  },
  loopClosures() {
    const closures: (() => number)[] = [];
    for (let i = 0; i < 3; i++) closures.push(() => i);
    for (const value of [7, 8, 9]) {
      if (value === 9) break;
      closures.push(() => value);
    }
    for (let i = 0; i < 2; i++) {
      let fresh: number | undefined;
      closures.push(() => fresh ?? -1);
      if (i === 0) fresh = 5;
    }
    return closures.map((closure) => closure());
  },
  destructuring() {
    const { a, b: [c, d = 4] = [], ...rest } = opaque({ a: 1, b: [2] as number[], e: 5, f: 6 });
    let [x, y] = new Uint8Array([8, 9]);
    [x, y] = [y, x];
    const [head, ...tail] = opaque([1, 2, 3]);
    return [a, c, d, rest, x, y, head, tail];
  },
  spread() {
    const bytes = new Uint8Array([4, 5]);
    return [[0, ...opaque([1, 2]), ...bytes], Math.max(...bytes), { ...opaque({ a: 1 }), b: 2 }];
  },
  defaultsAndRest() {
    const count = (a = 1, b = a + 1, ...more: number[]) => [a, b, more.length];
    return [count(), count(5), count(undefined, 0, 1, 2)];
  },
  // eslint-disable-next-line no-sparse-arrays
  holes: () => opaque([1, , 3]),
  computedKeys: () => ({ [opaque("a") + "b"]: 1, [opaque("f")]: 2 }),
  newerOperators() {
    const value = opaque<{ a?: { b(): number }; n?: number; z: number }>({ z: 0 });
    value.n ??= 2;
    value.z ||= 3;
    value.z **= 2;
    return [value.a?.b(), value.n ** 10, value.z];
  },
  templates() {
    const tag = (parts: TemplateStringsArray, ...values: number[]) => [parts.raw, parts[0], values];
    return [`a${opaque(1)}b${opaque("x")}`, tag`p\n${1}q${2}`];
  },
  enums: () => [Colour[opaque(4)], Colour.Red],
  superChains: () => [new Leaf("x", "y").chain(), new Leaf("x", "y").label, new Middle().label],
  statics: () => [Leaf.describe(), Leaf.count, Leaf.made, new Leaf() instanceof Base],
  fieldsAreNotShared() {
    new Base().items.push(1);
    return new Leaf().items;
  },
  privateMembers() {
    const leaf = new Leaf();
    const given = (leaf.secret = 10);
    leaf.secret += 5;
    return [given, leaf.secret, leaf.chain(), Base.holdsSecret(leaf), Base.holdsSecret({})];
  },
  errors() {
    const error = new Timeout(5);
    const kinds = [Timeout, RangeError, Error, TypeError].map((kind) => error instanceof kind);
    const plain = new TypeError("t");
    return [kinds, error.message, error.ms, String(error), plain.name, plain instanceof Error];
  },
  compoundAssignment() {
    const holder = { n: 1, list: [1, 1] };
    let plain: number;
    let index = 0;
    const spoil = () => (holder.n = plain = holder.list[0] = 100) / 100;
    holder.n += spoil();
    const first = holder.n;
    plain = 1;
    plain -= spoil();
    const second = plain;
    holder.list[0] = 2;
    holder.list[index++] <<= spoil();
    return [first, second, holder.list, index];
  },
  lateReads() {
    const old = [1];
    let current = old;
    current[((current = [2]), 0)] = 9;
    let chosen = opaque(1);
    switch (chosen) {
      case (chosen = opaque(2)):
        return "late";
      default:
        return [old, current, chosen];
    }
  },
  defaultInTheMiddle() {
    return [1, 2, 3, 4, 5].map((value) => {
      let text = "";
      switch (value) {
        case 1:
        default:
        case 2:
          text += "d";
          if (value === 2) break;
          text += "e";
          break;
        case 3:
          return "three";
        case 4:
          text += "four";
      }
      return text;
    });
  },
  defaultEndsInABlock() {
    const seen: string[] = [];
    for (const value of [1, 2, 3]) {
      switch (value) {
        case 1:
        default: {
          seen.push(`d${value}`);
          if (value === 1) continue;
          else break;
        }
        case 2:
          seen.push("two");
      }
    }
    return seen;
  },
  newlines() {
    let a = opaque(1);
    let b = opaque(1);
    // prettier-ignore
    const early = () => { a = b
      ++b
      if (a > 0) return
      a = 50
    };
    early();
    return [a, b];
  },
  lexing() {
    let of = opaque(8);
    do {
      // The minifier leaves `do;`.
    } while (--of > 6);
    return [of++ / 2, (3 * of--) / 3, of];
  },
  numbers() {
    const tenth = opaque(0.1);
    return [
      tenth + opaque(0.2) === 0.30000000000000004,
      opaque(314) / 100 === 3.14,
      opaque(5e-324) / 2 === 0 && opaque(5e-324) > 0,
      opaque(1e300) / opaque(2) ** 996 === 1.4932217896051503,
      1 / opaque(-0) < 0,
      opaque(2) ** 32 === 4294967296 && Math.pow(opaque(10), -2) === 0.01,
      1 << opaque(33),
      -8 >> opaque(34),
    ];
  },
  maths() {
    const values = opaque([-2.5, -0.2, 2.5, 7.9]);
    return [
      values.map((value) => Math.round(value) + Math.trunc(value) * 100 + 1000),
      [Math.imul(opaque(0xfffffff5), 0x7654321f), Math.imul(opaque(65599), -77777)],
      [0, 1, -1, 4096].map((value) => Math.clz32(value)),
      Math.fround(opaque(5.05)) === 5.050000190734863,
      [1, 1.5, NaN, "1", 2 ** 53].map((n) => [Number.isInteger(n), Number.isSafeInteger(n)]),
      [Number.isNaN(opaque("x")), Number.isFinite(opaque(Infinity))],
      opaque(Number).MAX_SAFE_INTEGER,
    ];
  },
  typedViews() {
    const bytes = Uint8Array.of(1, 2, opaque(3), 4);
    return [
      list(new Uint8Array(bytes.buffer, 1, opaque(0))),
      list(new Uint8Array(bytes.buffer, 1, opaque(2))),
      list(bytes.subarray(1, 9)),
      list(bytes.subarray(1, 2).subarray(0, 5)),
      list(bytes.subarray(-3, -1)),
      [ArrayBuffer.isView(bytes), ArrayBuffer.isView([]), bytes.at(-1), opaque([1]).at(-2)],
    ];
  },
  typedCopies() {
    const words = Int16Array.from(opaque([1, -2, 3, 4]), (value) => value * 2);
    const copy = words.slice(1, -1);
    const kept = words.filter((value) => value > 2);
    words.copyWithin(2, 0);
    const kinds = [copy instanceof Int16Array, kept instanceof Int16Array];
    return [list(copy), list(kept), list(words), kinds, list(words.slice(2, 2))];
  },
  typedWrites() {
    const bytes = new Uint8Array(2);
    const given = (bytes[0] = opaque(300));
    const sum = (bytes[1] += opaque(257));
    return [given, sum, attempt(() => bytes.set([1, 2], 1)), list(bytes)];
  },
  frozen: () => Object.freeze(opaque({ a: 1 })),
  generators() {
    const seen: unknown[] = [];
    function* count(): Generator<number, string, number> {
      try {
        seen.push(yield 1);
        yield* [2, 3];
        return "end";
      } finally {
        seen.push("closed");
      }
    }
    const counter = count();
    for (let i = 0; i < 4; i++) seen.push(counter.next(i * 10).value);
    return seen;
  },
  async asyncFunctions() {
    const seen: unknown[] = [];
    const fail = async (reason: string) => {
      await pause(1);
      throw new Error(reason);
    };
    for (const reason of ["a", "b"]) {
      try {
        seen.push(await Promise.resolve(reason));
        await fail(reason);
      } catch (error) {
        seen.push((error as Error).message + "!");
      } finally {
        seen.push("f");
      }
    }
    return seen;
  },
  async promises() {
    let ended = 0;
    const never = new Promise<string>(() => {});
    return [
      await Promise.race([never, pause(1).then(() => "timer")]),
      await Promise.resolve(1).finally(() => ended++),
      await Promise.reject(2)
        .finally(() => ended++)
        .catch((reason) => reason),
      await Promise.allSettled([pause(1).then(() => Promise.reject(3)), 4]),
      ended,
    ];
  },
  async jobOrder() {
    const seen: unknown[] = [];
    const thenable = { then: (resolve: (value: number) => void) => resolve(7) };
    const rejected = Promise.reject(new Error("handled late"));
    const timer = pause(0).then(() => seen.push("timer"));
    void Promise.resolve(thenable).then((value) => seen.push(value));
    void Promise.resolve(1)
      .then()
      .then((value) => seen.push(value));
    void Promise.resolve().then(() => rejected.catch(() => seen.push("caught")));
    void new Promise(() => assertNever()).catch(() => seen.push("threw"));
    const all = await Promise.all([timer, "plain", Promise.all([])]);
    return [seen, all, await Promise.all([rejected, 1]).catch(() => "rejected")];
    function assertNever() {
      throw new Error();
    }
  },
  async timers() {
    const seen: unknown[] = [];
    const stale = setTimeout(() => seen.push("first"), 0);
    await pause(5);
    setTimeout((a: number, b: number) => seen.push(a + b), 1, 2, 3);
    clearTimeout(stale);
    clearTimeout(undefined);
    clearTimeout(setTimeout(() => seen.push("cleared"), 1));
    await new Promise<void>((resolve) => {
      const interval = setInterval(() => {
        if (seen.push("tick") < 5) return;
        clearInterval(interval);
        resolve();
      }, 2);
    });
    await pause(10);
    return seen;
  },
};
