// Programs whose output on the chip must equal their output in Node. Each is linked by itself and
// names as little as it can, so that it also shows that nothing it needs was left out.
export const LANGUAGE_CASES: Record<string, string> = {
  "classes and closures": `
    class Shape { #sides; static made = 0;
      constructor(sides) { this.#sides = sides; Shape.made++; }
      get sides() { return this.#sides; }
      static has(value) { return #sides in value; } }
    class Square extends Shape { constructor() { super(4); } toString() { return "sq" + super.sides; } }
    class Plain extends Object {}
    const counters = [];
    for (let i = 0; i < 3; i++) counters[i] = () => i++;
    print(new Square() + "", Shape.made, Shape.has({}), counters[1](), counters[1](), counters[2]());
    const { a, b = 2, ...rest } = { a: 1, c: 3, ...{ d: 4 } };
    const tag = (strings, value) => strings.raw[0] + value;
    print(a, b, rest.c + rest.d, tag\`x\\n\${1}\`, tag\`y\${2}\`, [...[1, 2], ..."hi"], null?.x ?? 7);
    for (const key in { p: 1, q: 2 }) print(key);
    print((function () { return arguments.length; })(1, 2), new Plain() instanceof Object, Square.name);
    outer: for (const x of [1, 2]) { try { continue outer; } finally { print("finally", x); } }`,

  "names and lengths of functions": `
    function plain(a, b, c = 1) {}
    const arrow = (a) => a, key = "computed" + 1, object = { method(a, b) {}, [key]() {} };
    class Base { constructor(a) {} }
    class Derived extends Base { static length = 9; }
    for (const f of [plain, arrow, object.method, object[key], Base, Derived, () => {}, plain.bind(0, 1),
        [].push, Uint8Array, new Error().constructor, Object.defineProperty(() => {}, "name", { value: "x" })]) {
      print(f.name, f.length);
    }
    try { plain.name = "other"; } catch (error) { print(error.name); }`,

  "promises and async functions": `
    const later = async (value) => { await null; if (value < 0) throw value; return value; };
    (async () => {
      print(await Promise.all([later(1), 2]), await { then: (resolve) => resolve(3) });
      try { await later(-1); } catch (error) { print("caught", error); }
      const handledLate = Promise.reject(4);
      await 0;
      print(await handledLate.catch((x) => x).finally(() => print("finally")));
      await Promise.any([later(-2)]).catch((error) => print(error.name, error.errors));
    })();
    print("first");`,

  "for await without a generator": `
    (async () => { for await (const x of [Promise.resolve(1), 2]) print(x); })();`,

  generators: `
    function* count() { try { yield 1; yield* [2, 3]; } finally { print("closed"); } }
    async function* slow() { for (const x of count()) yield await x; }
    const [first] = count();
    (async () => { for await (const x of slow()) print(first, x); })();`,

  numbers: `
    const id = (x) => x;
    const values = [0, -1, 0.9, -1.5, 2 ** 31, -(2 ** 31) - 1, 2 ** 32 + 5, 2 ** 52 + 3, -(2 ** 53) + 1,
      2 ** 63 + 2 ** 20, 2 ** 83 + 2 ** 31, 2 ** 84, 1e21, 0xd0000014, 1e-320, NaN, -Infinity];
    for (const x of values) print(x, x | 0, x >>> 0, x >>> 3, ~x, x << 1);
    let least = id(1) << 31;
    print(--least, 1 / (id(0) * -1), 1 / (id(-4) % 2), id(65536) * 65536, id(7) / 2, 0.1 + 0.2, +"0x1f");
    for (const x of [1.5, 0.05, 0, 120, 1e21]) print(x.toPrecision(4));
    print((1234.5678).toFixed(2), (255).toString(16), parseInt("12px"), Number.parseFloat("1e3"));`,

  strings: `
    const text = "a\\u{1f600}\\u00e9\\0z";
    print(text, text.length, text.charCodeAt(1), text.codePointAt(1), [...text].length, text.slice(1, 2));
    print("e\\u0301".normalize().length, [[[[[[1, 2]]]]]]);
    const units = Uint16Array.of(9, 1, 0, 0x7f, 0x80, 0x800, 0xd83d, 0xde00, 0xdc00).subarray(1);
    for (const count of [0, 6, 99]) print($textOf(units, count), $textOf(units, count).length);
    print($textOf(units, 7) === "\\x01\\0\\x7f\\x80\\u0800\\u{1f600}");
    print("a,b".split(","), "abc".replace("b", "$&$&"), " x ".trimRight().padStart(4, "-"), "\\u00e9".toUpperCase());`,

  "arrays and typed arrays": `
    for (const Type of [Uint8Array, Int8Array, Uint16Array, Int16Array, Int32Array, Uint32Array,
        Uint8ClampedArray, Float32Array, Float64Array]) {
      const array = new Type(4).subarray(1);
      print((array[0] = -2), (array[1] = 70000), (array[2] = 1.5), (array[3] = 9), array.length);
      print(array[0], array[1], array[2], array[3], array[-1], array);
    }
    class Odd extends Uint8Array { get length() { return 99; } }
    const holes = [1, , 3], frozen = Object.freeze([1]);
    Array.prototype[1] = "inherited";
    print(new Odd(2).length, holes[1], holes[2], holes.length, Object.create(holes).length);
    delete Array.prototype[1];
    try { frozen[0] = 2; } catch (error) { print(error.name, frozen); }
    const view = new DataView(new ArrayBuffer(16));
    view.setFloat64(1, 1.25); view.setInt32(9, -2, true);
    print(view.getFloat64(1), view.getUint32(9, true), view.getInt16(11), [3, 1, 2].sort());
    print(Uint8Array.of(9, 8, 7, 6).subarray(2).sort());`,

  globals: `
    const read = () => { try { return late; } catch (error) { return error.name; } };
    print(read(), typeof late);
    globalThis.late = 1; print(read());
    late = 2; print(read());
    delete globalThis.late; print(read());
    Object.defineProperty(globalThis, "late", { get: () => 3 }); print(read(), read());`,

  "a method named only in a string": `
    for (const name of ["reverse", "pop"]) print([1, 2][name]());`,

  collections: `
    const key = {};
    print([...new Map([[1, "a"], [2, "b"]])], [...new Set("aab")], new WeakMap([[key, 5]]).get(key));`,

  "JSON and dates": `
    print(JSON.stringify({ at: new Date(86400000 * 365.5), list: JSON.parse("[1.5,null]") }));
    print(new Date("2024-02-29T12:00:00Z").getTime(), Date.UTC(2000, 0), new Date(2024, 1, 29, 1).getDay());`,

  "regular expressions": `
    print("a1b22".replace(/(?<n>\\d+)/g, "<$<n>>"), "x-y".split(/-/), \`\${/a/gi}\`);`,

  "a pattern given as a string": `print("abc".match("b.")[0], "abc".search("c"));`,

  "big integers": `
    const view = new DataView(new ArrayBuffer(9));
    view.setBigInt64(1, -(2n ** 40n));
    print(2n ** 70n / 3n, view.getBigInt64(1), view.getBigUint64(1), BigInt("12") + 1n);`,

  "proxies, symbols and Math": `
    const proxy = new Proxy({ a: 1 }, { get: (target, key) => Reflect.get(target, key) ?? key });
    const symbol = Symbol("mine");
    print(proxy.a, proxy.b, Object.create(proxy).c, symbol.description, Symbol.iterator.toString());
    print(Math.max(1, 2), Math.imul(65537, 65537), Math.sqrt(2), Math.round(-2.5), Math.random() < 1);`,

  "long chains survive collections": `
    class Link { #next; constructor(next) { this.#next = next; } get next() { return this.#next; } }
    let list = null, nested = [], closure = () => "end";
    for (let i = 0; i < 400; i++) {
      const inner = closure;
      list = new Link(list); nested = [nested, "n" + i];
      if (i % 2) closure = () => inner;
    }
    $collect(); $collect();
    let links = 0, text = 0;
    for (; list; list = list.next) links++;
    for (; nested.length; nested = nested[0]) text += nested[1].length;
    while (typeof closure === "function") closure = closure();
    print(links, text, closure);`,

  "names made at run time": `
    const table = {};
    for (let i = 0; i < 300; i++) table["key" + i] = i;
    $collect();
    print(table.key7, table["key" + 299], Object.keys(table).length);`,
};
