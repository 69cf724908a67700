/* global ROUNDS, below, pick, repeat, check */
const text = () =>
  repeat(5, () => pick([..."aabAB %,1\0\néß€😀$", "\ud83d", "$&", "%41", "%C3%A9", "%C0%80"])).join(
    "",
  );
const index = () =>
  below(4)
    ? below(9) - 3
    : pick([
        undefined,
        NaN,
        1.7,
        -0.5,
        Infinity,
        -Infinity,
        Infinity,
        2 ** 32,
        2 ** 31,
        -(2 ** 32),
        "1",
        null,
      ]);
const item = () => pick([0, -0, 1, 2, 10, -3, 1.5, 300, NaN, undefined, null, "b", "1"]);
const small = () => pick([0, 1, 2, 7, -1, 2.5, NaN]);
const test = () => pick([(x) => x > 1, (x, i) => i % 2, (_, i) => [i, [i]], (a, b) => `${a}${b}`]);
const order = () => pick([undefined, (a, b) => (Number(a) || 0) - (Number(b) || 0), () => 0]);
const list = () => repeat(3, item);

function array() {
  const items = repeat(pick([3, 12]), item);
  if (below(4) === 0) delete items[below(4)];
  if (below(8) === 0) items.length += 2;
  return items;
}

/** A view into the middle of its buffer. */
function typed() {
  const type = pick([
    Uint8Array,
    Int16Array,
    Uint32Array,
    Float32Array,
    Float64Array,
    Uint8ClampedArray,
  ]);
  return type.from([9, ...repeat(7, item), 9]).subarray(1, -1);
}

// An image has only the built-ins that its program names, so the names cannot be computed.
const methods = (names, ...makers) => names.map((name) => [name, makers]);
const OF_STRINGS = [
  ...methods(
    ["at", "charAt", "charCodeAt", "codePointAt", "slice", "substring", "substr"],
    index,
    index,
  ),
  ...methods(
    ["indexOf", "lastIndexOf", "includes", "startsWith", "endsWith", "split"],
    () => text().slice(0, 2),
    index,
  ),
  ...methods(["padStart", "padEnd", "repeat"], small, text),
  ...methods(["replace", "replaceAll", "concat"], () => text().slice(0, 1), text),
  ...methods(["trim", "trimStart", "trimEnd", "toUpperCase", "toLowerCase"]),
];
const OF_BOTH = [
  ...methods(["at", "slice", "copyWithin"], index, index, index),
  ...methods(["indexOf", "lastIndexOf", "includes", "fill"], item, index, index),
  ...methods(
    ["map", "filter", "find", "findIndex", "some", "every", "reduce", "reduceRight"],
    test,
  ),
  ...methods(["sort"], order),
  ...methods(["reverse", "join"], () => "-"),
];
const OF_ARRAYS = [
  ...OF_BOTH,
  ...methods(["splice"], index, index, item, item),
  ...methods(["push", "unshift", "concat", "pop", "shift", "flat"], item, array),
  ...methods(["flatMap"], test),
  ...methods(["sort"], () => (a, b) => (`${a}` < `${b}` ? -1 : 1)),
];
const OF_TYPED = [
  ...OF_BOTH,
  ...methods(["subarray"], index, index),
  ...methods(["set"], list, small),
  ...methods(["set"], typed, small),
];

function checkMethod(target, table) {
  const [name, makers] = pick(table);
  const values = makers.slice(0, below(3) ? 4 : below(4)).map((make) => make());
  check(name, [target, ...values], () => [target[name](...values), target]);
}

const word = () => repeat(3, () => pick("aAbBeéÉèñ019 _-.,:/+")).join("");

for (let round = 0; round < ROUNDS; round++) {
  checkMethod(text(), OF_STRINGS);
  checkMethod(array(), OF_ARRAYS);
  checkMethod(typed(), OF_TYPED);
  const coder = pick([encodeURIComponent, decodeURIComponent, encodeURI, decodeURI, unescape]);
  check(coder.name, [text()], coder);
  check("compare", [text(), text()], (a, b) => [a < b, a >= b, [...a], a[1], (a + b).length]);
  check("collate", [word(), word()], (a, b) => a.localeCompare(b, "en-US"));
  check(
    "from",
    [pick([array, text, typed, () => ({ length: small() })])(), pick([undefined, String])],
    (...values) => Array.from(...values),
  );
  check("overlap", [typed(), below(3)], (view, at) => [view.set(view.subarray(0, -2), at), view]);
  check("collections", [array(), item()], (items, one) => {
    const [set, map] = [new Set(items), new Map(items.map((x, i) => [x, i]).filter(Boolean))];
    const visited = [];
    const visit = (collection, key) => {
      if (visited.push(key) > 20) return;
      const action = below(8);
      if (action < 4) collection.delete(action < 3 ? key : item());
      if (action === 4) collection.clear();
      if (below(2)) (collection.add ?? collection.set).call(collection, item(), 0);
    };
    for (const collection of [set, map]) {
      for (const key of collection.keys()) visit(collection, key);
      collection.forEach((_, key) => visit(collection, key));
    }
    return [visited, [...set], [...map], map.has(one)];
  });
}
