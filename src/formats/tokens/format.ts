import { MAX_WIDTH } from "./limits.ts";

export type Length = "" | "hh" | "h" | "l" | "ll" | "j" | "z" | "t" | "L";

/** One `%...` of a printf string. `%%` is one too. */
export interface Specifier {
  /** As written, such as `%-8.2f`. */
  readonly text: string;
  /** Any of `+- #0`. */
  readonly flags: string;
  readonly width: number | "*" | undefined;
  readonly precision: number | "*" | undefined;
  readonly length: Length;
  /** One of `csdioxXufFeEaAgGnp%`. */
  readonly conversion: string;
  /** Why the specifier cannot be decoded, if it cannot. */
  readonly problem: string | undefined;
}

export type FormatPart = string | Specifier;

/** How an argument is encoded in a message. */
export type ArgumentKind = "int32" | "int64" | "float" | "string";

// The width cannot begin with 0, which is a flag: that keeps the match linear.
const SPECIFIER =
  /%([+\- #0]*)([1-9]\d*|\*)?(?:\.(\d+|\*|))?(hh|h|ll|l|j|z|t|L)?([csdioxXufFeEaAgGnp%])/g;

const CONVERSIONS_WITHOUT_FLAG: Record<string, string> = {
  "#": "csdiup",
  "0": "csp",
  "+": "cs",
  " ": "cs",
};

/** Splits a printf string into literal text and specifiers. A stray `%` is literal. */
export function parseFormat(format: string): FormatPart[] {
  const parts: FormatPart[] = [];
  let position = 0;
  for (const match of format.matchAll(SPECIFIER)) {
    const [text, flags, width, precision, length = "", conversion] = match;
    if (match.index > position) parts.push(format.slice(position, match.index));
    position = match.index + text.length;
    const specifier = {
      text,
      flags,
      width: parseCount(width),
      precision: parseCount(precision),
      length: length as Length,
      conversion,
    };
    parts.push({ ...specifier, problem: findProblem(specifier) });
  }
  if (position < format.length) parts.push(format.slice(position));
  return parts;
}

/** The kind of value that the specifier prints, on a 32-bit device. */
export function valueKind({ conversion, length }: Specifier): ArgumentKind {
  if (conversion === "s") return "string";
  if ("fFeEgGaA".includes(conversion)) return "float";
  return length === "ll" || length === "j" ? "int64" : "int32";
}

/** Every argument that the specifier takes, in order: one for each `*`, then its value. */
export function argumentKinds(specifier: Specifier): ArgumentKind[] {
  if (specifier.conversion === "%") return [];
  const stars = [specifier.width, specifier.precision].filter((count) => count === "*");
  return [...stars.map((): ArgumentKind => "int32"), valueKind(specifier)];
}

/** A string's precision only shortens it, so it has no limit. */
export function exceedsLimit(conversion: string, width: number, precision: number): boolean {
  return Math.abs(width) > MAX_WIDTH || (precision > MAX_WIDTH && conversion !== "s");
}

function parseCount(text: string | undefined): number | "*" | undefined {
  return text === undefined || text === "*" ? text : Number(text);
}

function findProblem(specifier: Omit<Specifier, "problem">): string | undefined {
  const { text, flags, width, precision, length, conversion } = specifier;
  if (conversion === "n") return "%n is not supported";
  if (conversion === "%") return text === "%%" ? undefined : "%% takes no modifiers";
  const flag = [...flags].find((flag) => CONVERSIONS_WITHOUT_FLAG[flag]?.includes(conversion));
  if (flag) return `the "${flag}" flag does not apply to %${conversion}`;
  if (precision !== undefined && "cp".includes(conversion)) {
    return `%${conversion} takes no precision`;
  }
  if (length && conversion === "p") return "%p takes no length modifier";
  if (exceedsLimit(conversion, Number(width), Number(precision))) {
    return `width and precision are limited to ${MAX_WIDTH}`;
  }
  return undefined;
}
