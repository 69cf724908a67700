// Regular expressions from the command line. Scripts written for database.py spell them in Python.
import { messageOf, UserError } from "../../base/errors.ts";
import { TokenDatabase } from "./database.ts";

export interface StringFilters {
  include?: readonly string[];
  exclude?: readonly string[];
  /** Each is `search/replacement`. */
  replace?: readonly string[];
}

const PYTHON_SYNTAX: Record<string, string> = {
  "(?P<": "(?<",
  "\\A": "(?<![^])",
  "\\Z": "(?![^])",
};
const ESCAPED_CHARACTERS: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

export function compilePattern(pattern: string, extraFlags = ""): RegExp {
  const [inlineFlags = "", flags = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const source = pattern
    .slice(inlineFlags.length)
    .replace(/\\.|\(\?P<|\(\?P=(\w+)\)/gs, (syntax, name?: string) =>
      name ? `\\k<${name}>` : (PYTHON_SYNTAX[syntax] ?? syntax),
    );
  try {
    return new RegExp(source, flags + extraFlags);
  } catch (error) {
    const cause = messageOf(error).split(": ").at(-1);
    throw new UserError(`"${pattern}" is not a regular expression: ${cause}`);
  }
}

/** Includes, then excludes, then replaces. Tokens stay as they are. */
export function filterStrings(database: TokenDatabase, filters: StringFilters): TokenDatabase {
  const include = (filters.include ?? []).map((pattern) => compilePattern(pattern));
  const exclude = (filters.exclude ?? []).map((pattern) => compilePattern(pattern));
  const replacers = (filters.replace ?? []).map(compileReplacer);
  return new TokenDatabase(
    database.entries
      .filter(({ text }) => include.length === 0 || include.some((pattern) => pattern.test(text)))
      .filter(({ text }) => !exclude.some((pattern) => pattern.test(text)))
      .map((entry) => ({
        ...entry,
        text: replacers.reduce((text, next) => next(text), entry.text),
      })),
  );
}

function compileReplacer(rule: string): (text: string) => string {
  const slash = rule.search(/(?<!\\)\//);
  if (slash < 0) throw new UserError(`write --replace as "search/replacement", not "${rule}"`);
  const search = compilePattern(rule.slice(0, slash), "g");
  const groups = new RegExp(`${search.source}|`).exec("")!;

  const replacement = rule
    .slice(slash + 1)
    .replace(
      /\$|\\(?:(\d\d?)|g<(\w+)>|(.))/gs,
      (syntax, number?: string, name?: string, other?: string) => {
        const group = number ?? name;
        if (group === undefined)
          return (ESCAPED_CHARACTERS[other!] ?? other ?? syntax).replace("$", "$$$$");
        if (Number(group) === 0) return "$&";
        if (Number(group) < groups.length) return `$${group.padStart(2, "0")}`;
        if (group in (groups.groups ?? {})) return `$<${group}>`;
        throw new UserError(`"${rule}" has no group ${group}`);
      },
    );
  return (text) => text.replace(search, replacement);
}
