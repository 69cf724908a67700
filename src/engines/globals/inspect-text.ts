// The text of primitives and keys, and how Node lays out the entries of an object.

const LINE_WIDTH = 80;
const MAX_STRING_LENGTH = 10_000;
/** Shorter strings stay on one line. */
const MIN_SPLIT_LENGTH = 16;
const MAX_COLUMNS = 12;
/** A comma and a space. */
const SEPARATOR = 2;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Any primitive, with a string as it is. */
export function plainText(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  return value === 0 && 1 / value < 0 ? "-0" : String(value);
}

export function hexByte(byte: number, digits: string): string {
  return digits[byte >> 4] + digits[byte & 15];
}

function escapeOf(character: string, quote: string): string {
  const code = character.charCodeAt(0);
  const digits = "0123456789ABCDEF";
  if (character === "\\" || (character === quote && quote === "'")) return `\\${character}`;
  if (code >= 0xd800 && code <= 0xdfff && character.length === 1) return `\\u${code.toString(16)}`;
  if (code >= 0x20 && (code < 0x7f || code > 0x9f)) return character;
  const named = "\b\t\n\f\r".indexOf(character);
  return named >= 0 ? `\\${"btnfr"[named]}` : `\\x${hexByte(code, digits)}`;
}

export function quoted(text: string): string {
  let quote = "'";
  if (text.includes("'")) {
    if (!text.includes('"')) quote = '"';
    else if (!text.includes("`") && !text.includes("${")) quote = "`";
  }
  let result = quote;
  for (const character of text) result += escapeOf(character, quote);
  return result + quote;
}

export function stringText(whole: string, indent: number): string {
  const text = whole.slice(0, MAX_STRING_LENGTH);
  const cut = whole.length - text.length;
  const trailer = cut > 0 ? `... ${counted(cut, "more character")}` : "";
  if (text.length <= MIN_SPLIT_LENGTH || text.length <= LINE_WIDTH - indent - 4)
    return quoted(text) + trailer;
  const lines = text.split("\n").map((line, i, all) => (i < all.length - 1 ? `${line}\n` : line));
  if (lines[lines.length - 1] === "") lines.pop();
  return lines.map(quoted).join(` +\n${" ".repeat(indent + 2)}`) + trailer;
}

export function keyText(key: string | symbol): string {
  if (typeof key === "symbol") return `[${String(key)}]`;
  if (key === "__proto__") return "['__proto__']";
  let isName = key !== "" && key[0] > "9";
  for (const c of key)
    isName &&=
      (c >= "a" && c <= "z") || (c >= "A" && c <= "Z") || (c >= "0" && c <= "9") || c === "_";
  return isName ? key : quoted(key);
}

function columnCount(widths: number[], entryCount: number, indent: number): number {
  let widest = 0;
  let total = 0;
  for (const width of widths) {
    total += width;
    if (width > widest) widest = width;
  }
  const areAlike = total / widest > 5 || widest - SEPARATOR <= 6;
  if (widest * 3 + indent >= LINE_WIDTH || !areAlike) return 1;
  // About a square, for characters that are two and a half times as high as wide.
  const bias = widest - 3 - (widest - total / entryCount) ** 0.5;
  const width = bias > 1 ? bias : 1;
  const square = ((2.5 * width * widths.length) ** 0.5 / width + 0.5) | 0;
  const fitting = ((LINE_WIDTH - indent) / widest) | 0;
  const columns = square < fitting ? square : fitting;
  return columns < MAX_COLUMNS ? columns : MAX_COLUMNS;
}

/** Rows of the first `count` entries, with the rest after them. */
export function inColumns(
  entries: string[],
  count: number,
  indent: number,
  areNumbers: boolean,
): string[] {
  const widths = entries.slice(0, count).map((entry) => entry.length + SEPARATOR);
  const columns = columnCount(widths, entries.length, indent);
  if (columns <= 1) return entries;
  const widest: number[] = [];
  widths.forEach((width, i) => {
    if (!(widest[i % columns] >= width)) widest[i % columns] = width;
  });
  const rows: string[] = [];
  for (let start = 0; start < count; start += columns) {
    const row = entries.slice(start, start + columns < count ? start + columns : count);
    const cells = row.map((entry, column) => {
      const gap = " ".repeat(widest[column] - widths[start + column]);
      const isLast = column === row.length - 1;
      if (areNumbers) return gap + entry + (isLast ? "" : ", ");
      return isLast ? entry : `${entry}, ${gap}`;
    });
    rows.push(cells.join(""));
  }
  return [...rows, ...entries.slice(count)];
}

/** On one line if that is allowed and fits; otherwise an entry a line. */
export function enclosed(
  opening: string,
  entries: string[],
  closing: string,
  indent: number,
  mayJoin: boolean,
  hasBase: boolean,
): string {
  const line = entries.join(", ");
  // Node's own sum, which leaves ten columns spare and does not count the space after a base.
  const width = line.length + SEPARATOR + indent + opening.length - (hasBase ? 1 : 0) + 10;
  const fits = mayJoin && width <= LINE_WIDTH && !line.includes("\n") && !opening.includes("\n");
  if (fits) return `${opening} ${line} ${closing}`;
  const margin = `\n${" ".repeat(indent)}`;
  return `${opening}${margin}  ${entries.join(`,${margin}  `)}${margin}${closing}`;
}
