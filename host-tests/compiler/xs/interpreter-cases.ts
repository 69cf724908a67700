// Programs for what the build prepares in flash, and for the interpreter's short cuts.

const ATTEMPT = `const attempt = (work) => { try { return work(); } catch (error) { return error.name; } };`;

const CHANGING_PREPARED_OBJECTS = `${ATTEMPT}
  const churn = () => { for (let i = 0; i < 300; i++) [{ i }, "t" + i]; $collect(); };
  const sample = [3, 1, 2], map = Array.prototype.map, arrays = Object.getPrototypeOf(sample);
  print(sample.map((n) => n + 1), sample.last, "a".shout, sample.filter((n) => n > 1));
  Array.prototype.map = function (f) { return ["patched", ...map.call(this, f)]; };
  Object.defineProperty(Array.prototype, "last", { get() { return this[this.length - 1]; } });
  String.prototype.shout = function () { return this + "!"; };
  Math.double = (n) => 2 * n;
  map.notes = { text: "kept" + sample };
  delete Math.abs;
  churn();
  print(sample.map((n) => n + 1), sample.last, "a".shout(), Math.double(4), map.notes.text, "abs" in Math);
  print(arrays === Array.prototype, sample instanceof Array, Object.getPrototypeOf([]) === arrays);

  const weak = new WeakMap([[Math, { n: 1 }], [churn, { n: 2 }]]), strong = new Map([[map, "m"]]);
  const reference = new WeakRef(JSON);
  churn();
  print(weak.get(Math).n, weak.get(churn).n, strong.get(map), reference.deref() === JSON, JSON.stringify([Math, Object.prototype]));

  Object.setPrototypeOf(JSON, { inherited: ["y" + 1] });
  Object.freeze(Math);
  class Stamp extends class { constructor(target) { return target; } } { #mark = [7]; static of(o) { return o.#mark; } }
  new Stamp(Number);
  churn();
  print(JSON.inherited, attempt(() => { Math.sqrt = 0; }), Object.isFrozen(Math), Stamp.of(Number));

  class Mine extends Array {}
  Object.defineProperty(Array, Symbol.species, { value: Mine, configurable: true });
  print(sample.filter(() => true) instanceof Mine);
  Array.prototype.push("shared" + 1);
  churn();
  print([][0], [, 5].reduce((a, b) => a + b), Array.prototype.length);
  Array.prototype.length = 0;

  const parse = parseInt, names = () => Object.keys(globalThis).filter((name) => name.startsWith("my"));
  globalThis.myFirst = [1], globalThis.mySecond = 2, globalThis.mySecond++;
  churn();
  print(names(), myFirst, mySecond, Object.getOwnPropertyDescriptor(Map.prototype, "size").get.call(strong));
  globalThis.parseInt = () => "mine";
  print(parseInt("4"), parse("4"), names());
  delete globalThis.parseInt;
  print(attempt(() => parseInt("4")));`;

const TOP_LEVEL = `${ATTEMPT}
  print(attempt(() => early), attempt(() => { late = 1; }), hoisted(2), attempt(() => unset));
  let early = 1, late = 2; var unset = 3; const fixed = 4;
  function hoisted(n) { return n ? n * hoisted(n - 1) : 1; }
  function Point(x) { this.x = x; }
  Point.prototype.twice = function () { return 2 * this.x; };
  Point.count = [1];
  function replaced() { return "old"; }
  const before = replaced;
  replaced = () => "new";
  async function later(a, b) { return a + (await b); }
  const object = { method() { return super.toString(); }, get size() { return late++; }, arrow: () => 1, ["k" + 1]() {} };
  class Base { static made = []; hello() { return "base"; } }
  class Derived extends Base { hello() { return (() => super.hello())() + Derived.made.length; } }
  $collect();
  print(new Point(4).twice(), Point.count, new Point(1).constructor === Point, before(), (() => replaced())());
  print(Point.name, later.name, later.length, object.arrow.name, object.method.name, Base.prototype.hello.name);
  print(object.method(), object.size, object.size, late, new Derived().hello(), attempt(() => new object.arrow()));
  print(later instanceof (async () => {}).constructor, Point instanceof later.constructor, fixed, early);
  const makers = [], twins = [];
  for (let i = 0; i < 3; i++) { const square = i * i; makers.push(() => square + i); twins.push(() => 0); }
  print(makers.map((make) => make()), twins[0] === twins[1]);
  function counter() { let n = 0; return { up: () => ++n, self() { return () => () => this; } }; }
  const [a, b] = [counter(), counter()];
  print(a.up(), a.up(), b.up(), a.self()()() === a);
  function defaults(first, second = first + 1, ...rest) { return [first, second, rest.length, arguments.length]; }
  print(defaults(), defaults(1), defaults(1, 2, 3, 4));
  function skips(n) { switch (n) { case 0: let seen = 1; case 1: return seen; } }
  print(skips(0), attempt(() => skips(1)));
  later(1, 2).then(print);`;

const INHERITANCE = `${ATTEMPT}
  const top = { name: "top" }, middle = Object.create(top), leaf = Object.create(middle);
  const read = () => [leaf.name, leaf.extra].join();
  const seen = [read()];
  for (const step of [
    () => { top.name = "changed"; }, () => { middle.name = "middle"; }, () => { top.extra = 1; },
    () => { delete middle.name; }, () => Object.setPrototypeOf(middle, { name: "other" }),
    () => Object.defineProperty(middle, "extra", { get: () => "got", set: (v) => seen.push("set" + v), configurable: true }),
    () => { leaf.extra = 5; }, () => Object.defineProperty(middle, "extra", { value: 6, writable: false }),
    () => seen.push(attempt(() => { leaf.extra = 7; })), () => Object.assign(middle, { name: "assigned" }),
    () => Object.setPrototypeOf(middle, new Proxy({}, { get: (_, key) => key })), () => { delete middle.name; },
  ]) { step(); seen.push(read()); }
  print(seen.join(" "));
  for (let i = 0; i < 40; i++) { if (Object.create({ n: i }).n !== i) print("stale"); if (i % 8 === 0) $collect(); }
  print(attempt(() => { Object.preventExtensions({}).a = 1; }), attempt(() => { Object.freeze([]).push(1); }), attempt(() => { (1).a = 1; }));
  const shrinking = [1, 2, 3, 4];
  print(shrinking.map((n) => (shrinking.pop(), n)), [1, , 3].filter(() => true), [1, 2].map(function () { return this; }, "t"));`;

const LOOPS_AND_CLASSES = `${ATTEMPT}
  const listed = (iterable, during = () => {}) => { const seen = []; for (const each of iterable) { seen.push(each); during(seen.length); } return seen.join("|"); };
  const growing = [1, 2], shrinking = [1, 2, 3], shared = [1, 2, 3, 4].values();
  print(listed(growing, (n) => n < 3 && growing.push(n)), listed(shrinking, () => shrinking.pop()), listed([1, , 3]), listed(shared, () => shared.next()));
  print(listed(Uint32Array.of(1, 2 ** 32 - 1, 3)), listed(["a", "b"].keys()), listed(["a"].entries()), listed(new Set([1, 2])), listed("ab"));
  const spent = growing.values();
  listed(spent), growing.push(9);
  const closures = [], target = {};
  for (const n of [1, 2, 3]) { if (n === 2) continue; closures.push(() => n); }
  for (target.last of [4, 5]);
  for (const [a, b = a] of [[1], [2, 3]]) closures.push(() => a + b);
  const closing = Object.assign([1, 2].values(), { return() { print("closed"); return {}; } });
  for (const n of closing) break;
  print(listed(spent), closures.map((f) => f()), target.last, attempt(() => { for (const n of [1]) throw new RangeError(); }));
  print(attempt(() => listed({ [Symbol.iterator]: () => ({ next: spent.next }) })));

  class Base { constructor(n) { this.n = n; this.by = new.target.name; } name() { return "base"; } }
  class Derived extends Base { constructor(kind) { if (kind !== "never") super(1); if (kind === "twice") super(2); if (kind === "other") return { n: 5 }; } }
  class Even { static [Symbol.hasInstance](n) { return n % 2 === 0; } }
  const made = new Derived();
  print(made.n, made.by, ["never", "twice", "other"].map((kind) => attempt(() => new Derived(kind).n)), attempt(() => Derived()));
  print(made instanceof Base, made instanceof Array, 1 instanceof Number, 2 instanceof Even, made instanceof Base.bind(0), Base.prototype instanceof Base);
  print(new Proxy({}, { getPrototypeOf: () => made }) instanceof Derived, attempt(() => made instanceof made), attempt(() => made instanceof (() => {})));
  const names = [];
  for (const change of [() => {}, () => {}, () => { Derived.prototype.name = () => "derived"; }, () => {}, () => { made.name = () => "own"; }]) change(), names.push(made.name());
  print(names, [1n, Symbol(), print, null, made].map((each) => typeof each), void names.pop(), names.length);`;

const OPERATORS = `
  const values = [0, -0, 1, -1, 7, 32767, 32768, 46341, 2147483647, -2147483648, 0.5, -2.5, 4294967295, NaN, Infinity, "", "1", true, null, undefined];
  const operators = [${"+ - * / % & | ^ << >> >>> < <= > >= === !== == != && ??"
    .split(" ")
    .map((operator) => `(a, b) => a ${operator} b`)
    .join()}, (a, b) => { if (a < b) return 1; }, (a) => -a, (a) => !a, (a) => ++a, (a) => a--];
  for (const operator of operators) {
    let hash = 0;
    for (const a of values) for (const b of values) {
      const result = operator(a, b), text = Object.is(result, -0) ? "-0" : (typeof result)[0] + result;
      for (let i = 0; i < text.length; i++) hash = (hash * 31 + text.charCodeAt(i)) & 0xffffff;
    }
    print(hash);
  }
  const floats = new Float32Array(2), doubles = new Float64Array(2);
  floats[0] = doubles[0] = 0.1; floats[1] = doubles[1] = 3;
  print(floats[0], doubles[0], floats[1], doubles[2]);`;

const TEXT_AND_NUMBERS = `
  let seed = 7;
  const random = (limit) => (seed = (Math.imul(seed, 1103515245) + 12345) >>> 1) % limit;
  for (let i = 0; i < 150; i++) {
    const value = (random(2) ? -1 : 1) * (i % 3 ? random(2e9) / (1 + random(10 ** random(10))) : random(1e5) / 10 ** random(6));
    print(value, value.toFixed(random(21)), value.toFixed(2), value | 0);
  }
  print([0.5, 1.5, 2.5, 9.995, 99.9951, 1.005, 0.0078125, 2147483647.5].map((n) => n.toFixed(0) + " " + n.toFixed(2) + " " + n));
  const texts = ["plain ascii ".repeat(9), "ascii first, then é and 😀 ".repeat(5), "ü".repeat(50), "a\\0b".repeat(30), "x".repeat(40) + "€"];
  let found = "";
  for (let i = 0; i < 400; i++) {
    const text = texts[random(5)], at = random(text.length + 3);
    found += [text.charCodeAt(at), text[at]?.length, text.slice(at, at + 14).length, text.indexOf("a", at)];
    if (i % 20 === 19) { print(found); found = ""; texts[random(5)] += "z"; if (random(2)) $collect(); }
  }`;

const FLOATING_POINT = `
  let seed = 3;
  const word = () => ((seed ^= seed << 13), (seed ^= seed >>> 17), (seed ^= seed << 5));
  const pick = (list) => list[(word() >>> 8) % list.length];
  const doubles = new Float64Array(3), words = new Int32Array(doubles.buffer);
  const exponents = [0, 0, 1, 2, 53, 63, 64, 511, 512, 1022, 1023, 1024, 1535, 2045, 2046, 2047];
  const part = () => pick([word(), word(), word(), 0, -1, 1, 1 << (word() & 31)]);
  let hash = 0;
  const note = (value) => {
    doubles[2] = value;
    hash = value !== value ? ~hash : ((hash << 5) + (hash >> 27) + words[4]) ^ words[5];
  };
  for (let i = 1; i <= 3000; i++) {
    const exponent = i & 1 ? pick(exponents) : word() & 2047;
    words[0] = part(), words[1] = (part() & 0x800fffff) | (exponent << 20);
    const other = pick([pick(exponents), exponent, exponent + (word() >> 25), exponent + (word() >> 30)]);
    words[2] = part(), words[3] = (pick([part(), words[1]]) & 0x800fffff) | ((other & 2047) << 20);
    const a = doubles[0], b = doubles[1];
    note(a + b), note(a - b), note(a * b), note(a / b);
    hash += (a < b) + 2 * (a <= b) + 4 * (a === b) + 8 * (a > b) + 16 * (a >= b);
    if (i % 300 === 0) print(hash);
  }`;

export const INTERPRETER_CASES: Readonly<Record<string, string>> = {
  "changing prepared objects": CHANGING_PREPARED_OBJECTS,
  "the top level's variables and functions": TOP_LEVEL,
  "inherited properties after each kind of change": INHERITANCE,
  "loops over iterators, and classes": LOOPS_AND_CLASSES,
  "operators on every pair of operands": OPERATORS,
  "floating-point arithmetic to the last bit": FLOATING_POINT,
  "numbers as text, and indexes into long strings": TEXT_AND_NUMBERS,
};
