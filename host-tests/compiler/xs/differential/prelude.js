// What the seeded programs share. Each runs unchanged in Node and on the chip.
/* global SEED, print */
/* eslint-disable @typescript-eslint/no-unused-vars */
let state = Math.imul(SEED, 0x9e3779b9) | 1;

function below(limit) {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return (state >>> 0) % limit;
}

function pick(choices) {
  return choices[below(choices.length)];
}

function repeat(most, make) {
  const items = [];
  for (let count = below(most + 1); count > 0; count--) items.push(make());
  return items;
}

function show(value) {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return `"${escape(value).replaceAll("%", "~")}"`;
  if (typeof value === "function") return "function";
  if (Object.is(value, -0)) return "-0";
  if (typeof value !== "object" || value === null) return String(value);
  const members = Object.keys(value).map((key) => `${escape(key)}:${show(value[key])}`);
  return Array.isArray(value) ? `[${members};${value.length}]` : `{${members}}`;
}

/** Prints the inputs, and what `work` gives or the kind of error that it throws. */
function check(name, inputs, work) {
  const shown = inputs.map(show).join(" ").slice(0, 190);
  let result;
  try {
    result = show(work(...inputs));
  } catch (error) {
    result = error.name;
  }
  let hash = 0;
  if (result.length > 160) for (const unit of result) hash = (hash * 31 + unit.charCodeAt(0)) | 0;
  print(`${name} ${shown} => ${result.slice(0, 160)} ${hash}`);
}
