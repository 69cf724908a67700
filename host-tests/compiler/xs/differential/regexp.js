/* global ROUNDS, below, pick, repeat, check */
const LETTERS = [..."aaabbbcAB01 _,\n\0éÉſkK😀", "\ud83d", "\u2029", "\u202a"];
const SETS =
  String.raw`. . \d \D \w \W \s \S \0 \n \x61 \u0062 \u{1f600} \ud83d\ude00 \cJ \/`.split(" ");
const MEMBERS = String.raw`a b a-c A-Z \d \W \s \0 \0-\x7f à-ÿ \b \- - ^ 😀 k \w-a \101`.split(" ");
const COUNTS = ["*", "+", "?", "*?", "+?", "??", "{2}", "{0}", "{0,2}", "{1,3}?", "{2,}"];
const ODDITIES =
  String.raw`( ) [ ] { } {1} {2,1} * ? \ \c \c1 \8 \12 \k \k<n0> \x1 \u1 \a (? (?< (?<1> [b-a] [\k] / | \P`.split(
    " ",
  );
let names = 0;

function atom(depth) {
  const kind = below(depth > 0 ? 14 : 8);
  if (kind < 4) return pick(LETTERS);
  if (kind < 6) return pick(SETS);
  if (kind < 7) return `[${pick(["", "", "^"])}${repeat(3, () => pick(MEMBERS)).join("")}]`;
  if (kind < 8) return below(4) ? pick(["a", "b", "\\1", "\\2"]) : pick(ODDITIES);
  const opening = kind < 13 ? pick(["(", "(", "(?:"]) : `(?<n${names++}>`;
  return `${opening}${pattern(depth - 1)})`;
}

function term(depth) {
  const kind = below(14);
  if (kind === 0) return pick(["^", "$", "\\b", "\\B"]);
  if (kind === 1 && depth > 0)
    return `${pick(["(?=", "(?!", "(?<=", "(?<!"])}${pattern(depth - 1)})`;
  return atom(depth) + (kind > 7 ? pick(COUNTS) : "");
}

function pattern(depth) {
  const sequence = () => repeat(3, () => term(depth)).join("");
  return [sequence(), ...(below(3) ? [] : repeat(2, sequence))].join("|");
}

function execute(source, flags, text) {
  const expression = new RegExp(source, flags);
  expression.lastIndex = 1;
  return [expression.exec(text), expression.lastIndex];
}

const USES = {
  replace: (expression, text) => text.replace(expression, "<$&|$1|$`|$<n0>$$>"),
  callback: (expression, text) => text.replace(expression, (...found) => `<${found}>`),
  split: (expression, text) => text.split(expression),
  match: (expression, text) => text.match(expression),
  all: (expression, text) => [...text.matchAll(expression)].map(({ index }) => index),
  search: (expression, text) => text.search(expression),
  source: (expression) => String(expression),
};

for (let round = 0; round < ROUNDS; round++) {
  names = 0;
  const source = pattern(2);
  const flags = [..."dgimsuy"].filter((flag) => below(flag === "g" ? 2 : 5) === 0).join("");
  // With pairs of surrogates Node also tries from between the two, which the standard does not.
  const letters =
    flags.includes("u") && /\\[bB1-9]|\(\?<?[=!]/.test(source) ? LETTERS.slice(0, -4) : LETTERS;
  const text = () => repeat(8, () => pick(below(2) ? "ab" : letters)).join("");
  check("exec", [source, flags, text()], execute);
  const use = pick(Object.keys(USES));
  check(use, [source, flags, text()], (...[, , subject]) =>
    USES[use](new RegExp(source, flags), subject),
  );
}
