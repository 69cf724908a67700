import { UserError } from "../../base/errors.ts";
import { compareFit, TOKEN_SIZE } from "./detokenizer.ts";
import { parseFormat, type Specifier } from "../../formats/tokens/format.ts";
import { MAX_GUESSES } from "../../formats/tokens/limits.ts";
import { formatEncoded, type Formatted } from "./printf.ts";

export interface GuessOptions {
  /** The printf specifiers to try. The default is `%s`, `%d` and `%f`. */
  specifiers?: readonly string[];
  /** The default is 8. */
  maxArguments?: number;
  /** Also give the lists that end in a failure or leave bytes over. */
  includeFailures?: boolean;
}

export interface Guess {
  /** Every argument decoded, and no bytes are left. */
  ok: boolean;
  arguments: { specifier: string; text: string; bytes: Uint8Array }[];
}

export const DEFAULT_SPECIFIERS = ["%s", "%d", "%f"];
export const DEFAULT_MAX_ARGUMENTS = 8;

/** The ways to read the arguments of a message whose token is unknown, best first. */
export function guessArguments(message: Uint8Array, options: GuessOptions = {}): Guess[] {
  const specifiers = [...new Set(options.specifiers ?? DEFAULT_SPECIFIERS)].map(parseSpecifier);
  const maxArguments = options.maxArguments ?? DEFAULT_MAX_ARGUMENTS;
  const bytes = message.subarray(TOKEN_SIZE);

  const attempts: Formatted[] = [];
  const lists: Specifier[][] = [[]];
  let work = 0;
  for (const list of lists) {
    // A long list costs more to try, so it counts for more.
    work += Math.ceil(list.length / DEFAULT_MAX_ARGUMENTS);
    if (work > MAX_GUESSES) {
      throw new UserError(`over ${MAX_GUESSES} ways to try; allow fewer arguments or specifiers`);
    }
    const attempt = formatEncoded(list, bytes, 0, bytes.length, true);
    if (attempt.ok || options.includeFailures) attempts.push(attempt);
    if (attempt.failures === 0 && attempt.bytesLeft > 0 && list.length < maxArguments) {
      lists.push(...specifiers.map((specifier) => [...list, specifier]));
    }
  }
  return attempts.sort(compareFit).map(({ ok, conversions, pieces }) => ({
    ok,
    arguments: conversions.map(({ specifier, start, end }, index) => {
      return { specifier: specifier.text, text: pieces[index], bytes: bytes.subarray(start, end) };
    }),
  }));
}

function parseSpecifier(text: string): Specifier {
  const [part, ...rest] = parseFormat(text);
  if (typeof part !== "object" || rest.length > 0 || part.conversion === "%") {
    throw new UserError(`"${text}" is not one printf specifier, such as %d`);
  }
  if (part.problem) throw new UserError(`${text}: ${part.problem}`);
  return part;
}
