// The arguments that a printf format takes. The host's parser needs regular expressions, which Lua
// lacks; a test holds this one to the same answers.

import { MAX_ARGUMENTS } from "../../core/message.ts";
import { lua } from "./stdlib.ts";

const { find, match, sub } = lua.string;

export interface Parameter {
  readonly kind: "int32" | "int64" | "float" | "string";
  /** Whether the host prints it with a sign. */
  readonly isSigned: boolean;
  /** As written, such as `%-8.2f`. */
  readonly specifier: string;
}

interface Specifier {
  readonly text: string;
  readonly flags: string;
  readonly width: string;
  /** With its dot. */
  readonly precision: string;
  readonly length: string;
  readonly conversion: string;
}

/** The host decodes no larger width or precision. */
const MAX_WIDTH = 1024;

const FLAGS_REFUSED: Record<string, string | undefined> = {
  c: "[#0+ ]",
  s: "[#0+ ]",
  p: "[#0]",
  d: "#",
  i: "#",
  u: "#",
};

/** Undefined for a stray percent sign, which is literal text. */
function readSpecifier(format: string, start: number): Specifier | undefined {
  let position = start + 1;
  const take = (pattern: string): string | undefined => {
    const text = match(format, pattern, position);
    if (text !== undefined) position += text.length;
    return text;
  };
  const flags = take("^[-+ #0]+") ?? "";
  const width = take("^%*") ?? take("^%d+") ?? "";
  const precision = take("^%.%*") ?? take("^%.%d*") ?? "";
  const length = take("^hh") ?? take("^ll") ?? take("^[hljztL]") ?? "";
  const conversion = take("^[csdioxXufFeEaAgGnp%%]");
  if (conversion === undefined) return undefined;
  return { text: sub(format, start, position - 1), flags, width, precision, length, conversion };
}

function exceedsLimit(count: string): boolean {
  return lua.tonumber(match(count, "%d+") ?? "0") > MAX_WIDTH;
}

function findProblem(specifier: Specifier): string | undefined {
  const { text, flags, width, precision, length, conversion } = specifier;
  if (conversion === "n") return "it is not supported";
  if (conversion === "%") return text === "%%" ? undefined : "%% takes no modifiers";
  const refused = FLAGS_REFUSED[conversion];
  const flag = refused === undefined ? undefined : match(flags, refused);
  if (flag !== undefined) return `the '${flag}' flag does not apply`;
  if (precision !== "" && (conversion === "c" || conversion === "p")) {
    return "it takes no precision";
  }
  if (length !== "" && conversion === "p") return "it takes no length modifier";
  const isTooLarge = exceedsLimit(width) || (conversion !== "s" && exceedsLimit(precision));
  return isTooLarge ? `width and precision are limited to ${MAX_WIDTH}` : undefined;
}

function kindOf({ conversion, length }: Specifier): Parameter["kind"] {
  if (conversion === "s") return "string";
  if (match(conversion, "[fFeEgGaA]") !== undefined) return "float";
  return length === "ll" || length === "j" ? "int64" : "int32";
}

/** @returns a string that says what is wrong, if anything is. */
export function parametersOf(format: string): Parameter[] | string {
  const parameters: Parameter[] = [];
  let start = find(format, "%", 1, true);
  while (start !== undefined) {
    const specifier = readSpecifier(format, start);
    start = find(format, "%", start + (specifier?.text ?? "%").length, true);
    if (specifier === undefined || specifier.text === "%%") continue;

    const { text, conversion } = specifier;
    const problem = findProblem(specifier);
    if (problem !== undefined) return `bad specifier ${text}: ${problem}`;
    const star: Parameter = { kind: "int32", isSigned: true, specifier: `the * of ${text}` };
    if (specifier.width === "*") parameters.push(star);
    if (specifier.precision === ".*") parameters.push(star);
    const isSigned = conversion === "d" || conversion === "i";
    parameters.push({ kind: kindOf(specifier), isSigned, specifier: text });
    if (parameters.length > MAX_ARGUMENTS) {
      return `a message takes ${MAX_ARGUMENTS} values at most; split it`;
    }
  }
  return parameters;
}
