/* global ROUNDS, below, pick, repeat, check */
const view = new DataView(new ArrayBuffer(8));
const EDGES = [
  0,
  -0,
  1,
  -1,
  2,
  0.5,
  -0.5,
  1.5,
  2.5,
  NaN,
  Infinity,
  -Infinity,
  1e21,
  1e-7,
  1e23,
  5e-324,
  31,
  32,
  Number.MAX_VALUE,
  2 ** -1022,
  2 ** 24 + 1,
  2 ** 31 - 1,
  -(2 ** 31),
  2 ** 31,
  2 ** 32,
  2 ** 53,
  999.9995,
  0.000001,
];
const digits = (most) => repeat(most, () => pick("00123456789599")).join("");

function number() {
  const kind = below(6);
  if (kind === 0) return pick(EDGES);
  if (kind === 1) return (below(2000) - 1000) / pick([1, 2, 8, 10, 100, 1000, 3]);
  if (kind === 2) return below(2 ** 32) | 0;
  view.setUint32(0, kind === 3 ? 0x3e000000 + below(0x7000000) : below(2 ** 32));
  view.setUint32(4, below(4) ? below(2 ** 32) : pick([0, 1, 0xffffffff]));
  if (below(8) === 0) view.setUint32(0, view.getUint32(0) & 0xfff00000);
  return view.getFloat64(0);
}

/** Exactly between two doubles, or a little to one side. */
function halfway() {
  const odd = (BigInt(2 ** 26 + below(2 ** 26)) << 27n) + BigInt(below(2 ** 27) | 1);
  const places = pick([0, 1, 20, 1075]);
  return `${odd * 5n ** BigInt(places)}${pick(["", ".0", ".00000000000000000001"])}e-${places}`;
}

function numeral() {
  const kind = below(8);
  if (kind === 0) return halfway();
  if (kind === 1) return String(number());
  if (kind === 2)
    return pick(["0x", "0X", "0b", "0o", "-0x", ""]) + repeat(22, () => pick("0011178fF")).join("");
  const words = [
    "inf",
    "Infinity",
    "infinity",
    "nan",
    "NaN",
    "-",
    "+",
    ".",
    "e",
    "1",
    "0",
    " ",
    "\u00a0",
    "_",
    "z",
    "\0",
  ];
  if (kind === 3) return repeat(3, () => pick(words)).join("");
  const exponent = below(2) ? pick(["e", "E-", "e+", "e-3", "e3"]) + digits(2) : "";
  return (
    pick(["", "", "-", "+", " "]) +
    digits(pick([2, 25])) +
    pick(["", "."]) +
    digits(pick([3, 25])) +
    exponent
  );
}

const EXACT = [
  "abs",
  "ceil",
  "floor",
  "round",
  "trunc",
  "sign",
  "sqrt",
  "fround",
  "clz32",
  "imul",
  "max",
  "min",
  "hypot",
];

function operators(a, b) {
  let [up, down] = [a, a];
  return [
    a + b,
    a - b,
    a * b,
    a / b,
    a % b,
    -a,
    ++up,
    up,
    --down,
    down,
    a | b,
    a & b,
    a ^ b,
    ~a,
    a << b,
    a >> b,
    a >>> b,
    a < b,
    a === b,
  ];
}

for (let round = 0; round < ROUNDS; round++) {
  const value = number();
  check("String", [value], (x) => [String(x), Number(String(x)) === x, x.toExponential()]);
  const count = below(8) ? below(8) : below(103) - 1;
  const method = pick(["toFixed", "toFixed", "toPrecision", "toExponential"]);
  check(method, [value, count], (x) => x[method](count));
  check("radix", [value, pick([2, 16, below(38)])], (x, radix) => x.toString(radix));
  check("locale", [value], (x) => x.toLocaleString("en-US"));
  check("read", [numeral(), pick([undefined, 10, 16, below(38)])], (text, radix) => [
    Number(text),
    parseFloat(text),
    parseInt(text, radix),
  ]);
  check("operators", [number(), number()], operators);
  const name = pick(EXACT);
  check(name, [number(), number(), number()], Math[name]);
  check("store", [number()], (x) =>
    [Int8Array, Uint8ClampedArray, Uint16Array, Int32Array, Uint32Array, Float32Array].map(
      (type) => type.of(x)[0],
    ),
  );
  check("key", [below(2) ? number() : numeral()], (key) => Object.keys({ a: 0, [key]: 1 }));
}
