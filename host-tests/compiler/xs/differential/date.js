/* global ROUNDS, below, pick, repeat, check */
function instant() {
  if (below(6) === 0)
    return pick([
      0,
      -1,
      -0.5,
      8.64e15,
      -8.64e15,
      8.64e15 - 1,
      8.64e15 + 1,
      NaN,
      951782400000,
      2 ** 31 * 1000,
    ]);
  return (below(2 ** 32) - 2 ** 31) * pick([1, 1001, 86400, 99999, 4000001]);
}

const part = () =>
  below(8)
    ? below(pick([13, 70, 2100])) - below(3)
    : pick([NaN, 1.9, -1.9, 1e5, 2 ** 32 + 1, -400, 1e20, undefined, "3"]);
const two = (limit) => String(below(limit)).padStart(2, "0");
// Spelled out, since an image has only the built-ins that its program names.
const GETTERS = [
  [
    "getFullYear",
    "getMonth",
    "getDate",
    "getDay",
    "getHours",
    "getMinutes",
    "getSeconds",
    "getMilliseconds",
  ],
  ["getUTCFullYear", "getUTCMonth", "getUTCDate", "getUTCDay", "getUTCHours", "getUTCMilliseconds"],
];
const SETTERS = [
  "setTime",
  "setFullYear",
  "setMonth",
  "setDate",
  "setHours",
  "setMinutes",
  "setSeconds",
  "setUTCFullYear",
  "setUTCDate",
  "setUTCMilliseconds",
];
const FORMS = ["toISOString", "toJSON", "toString", "toUTCString", "toDateString", "toTimeString"];
const WORDS =
  "Jan|february|DEC|Sept|Tue|Sunday|am|PM|GMT|UTC|Z|EST|pdt|T|(x)|noon|,|/|-|+|:|.| | | |0100|2024|99|31|12|5|0".split(
    "|",
  );

function isoText() {
  const year = pick(["2024", "1999", "0001", "0000", "+012345", "-000001", "-000000", "24"]);
  const day = year + pick(["", `-${two(14)}`, `-${two(13)}-${two(33)}`, `-${two(13)}-${two(29)}`]);
  const seconds = pick(["", `:${two(62)}`, `:${two(60)}.${pick(["5", "05", "123", "1239999"])}`]);
  const zone = pick(["", "Z", `+${two(25)}:${two(61)}`, `-${two(13)}30`, "+01", " GMT", " +0200"]);
  return below(4)
    ? `${day}${pick("TTT t")}${two(26)}:${pick(["00", two(62)])}${seconds}${zone}`
    : day;
}

function olderText() {
  const [month, day, year] = [
    pick(WORDS.slice(0, 4)),
    below(33),
    pick([2024, 1970, 99, 7, 49, 50]),
  ];
  const date = pick([
    `${month} ${day}, ${year}`,
    `${day} ${month} ${year}`,
    `${below(14)}/${day}/${year}`,
    `${year}/${below(14)}/${day}`,
    `${day}-${month}-${year}`,
  ]);
  return (
    pick(["", "Tue, "]) +
    date +
    pick(["", ` ${below(25)}:${two(60)}`, ` ${below(14)}:${two(60)}:${two(60)} PM`]) +
    pick(["", " GMT-0530", " EST", " UTC+1 (here)"])
  );
}

for (let round = 0; round < ROUNDS; round++) {
  check("get", [instant()], (time) => pick(GETTERS).map((getter) => new Date(time)[getter]()));
  const form = pick(FORMS);
  check(form, [instant()], (time) => [new Date(time)[form](), Date.parse(new Date(time)[form]())]);
  check("locale", [(instant() % 1e13) + 0], (time) =>
    ["toLocaleString", "toLocaleDateString", "toLocaleTimeString"].map((name) =>
      new Date(time)[name]("en-US"),
    ),
  );
  check("make", [part(), part(), ...repeat(5, part)], (...parts) => [
    Date.UTC(...parts),
    +new Date(...parts),
  ]);
  const setter = pick(SETTERS);
  check(setter, [instant(), ...repeat(3, part)], (time, ...parts) => {
    const date = new Date(time);
    return [date[setter](...parts), date.getTime()];
  });
  for (const text of [isoText(), olderText(), repeat(7, () => pick(WORDS)).join("")])
    check("parse", [text], Date.parse);
}
