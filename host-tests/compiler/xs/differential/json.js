/* global ROUNDS, below, pick, repeat, check */
const UNITS = [...'ab1"\\/\0\b\n\x1f\x7fé\u2028😀', "\ud800", "\udc00"];
const text = () => repeat(4, () => pick(UNITS)).join("");
const key = () =>
  below(2) ? pick(["a", "b", "0", "7", "01", "4294967294", "", "__proto__", "toString"]) : text();
const PLAIN = [null, true, false, 0, -0, 1.5, -7, 1e21, 1e-7, 2 ** 31, NaN, undefined];
const shared = { twice: [] };
const SPECIAL = [
  () => {},
  Symbol.iterator,
  Object(1),
  Object("s"),
  Object(false),
  new Date(0),
  Uint8Array.of(1),
  new Map(),
  new Array(2),
  shared,
  { toJSON: (name) => [name] },
  { toJSON() {} },
  Object.create({ a: 1 }),
];

function value(depth) {
  const kind = below(depth > 0 ? 9 : 5);
  if (kind < 5) return kind < 2 ? pick(PLAIN) : kind < 4 ? text() : below(40) ? pick(SPECIAL) : 1n;
  if (kind < 7) return repeat(3, () => value(depth - 1));
  return Object.fromEntries(repeat(3, () => [key(), value(depth - 1)]));
}

const REPLACERS = [
  undefined,
  undefined,
  null,
  ["a", 0, "7", "a", Object("b"), {}],
  [],
  (name, member) => (name === "a" ? undefined : member),
  function (name, member) {
    return typeof member === "number" ? `${name}${Array.isArray(this)}` : member;
  },
];
const SPACES = [undefined, undefined, 0, 1, 2.9, 11, Infinity, "\t", "", "abcdéfghijkl", Object(3)];
const NOISE = [
  ...'{}[],:"\\ \t\r0-+.eE/u',
  "\\u00e9",
  "\\ud83d",
  "null",
  "tru",
  "1",
  "\0",
  "\u00a0",
];

function damaged(json) {
  const at = below(json.length + 1);
  return json.slice(0, at) + repeat(2, () => pick(NOISE)).join("") + json.slice(at + below(2));
}

function revived(json) {
  const calls = [];
  const result = JSON.parse(json, (name, member) => {
    calls.push(name);
    return member === null ? undefined : typeof member === "string" ? [member.length] : member;
  });
  return [result, calls];
}

for (let round = 0; round < ROUNDS; round++) {
  const replacer = pick(REPLACERS);
  check("stringify", [value(3), replacer, pick(SPACES)], JSON.stringify);
  const json =
    JSON.stringify(value(3), (_, member) => (member === 1n ? 1 : member), below(2)) ?? "";
  check("parse", [json], JSON.parse);
  check("damaged", [damaged(json)], JSON.parse);
  check("revive", [json], revived);
}
