import { UserError } from "../../base/errors.ts";
import { base64End, decodeBase64 } from "./base64.ts";
import { MAX_NESTING, maxExpandedLength } from "../../formats/tokens/limits.ts";

export const DEFAULT_PREFIX = "$";

/** What a token stands for; undefined leaves it in the text. */
interface Resolver {
  message(bytes: Uint8Array): string | undefined;
  string(token: number, domain: string): string | undefined;
}

/** What follows the prefix: a domain, then a number or else the optional marker of Base64. */
const HEAD = /(?:\{([\w: \t]*)\})?(?:(?:16)?#([\da-fA-F]{8})|10#(\d{10})|8#([0-7]{11})|(?:64#)?)/y;

/** Replaces the tokens within text, such as `$Base64` and `${domain}#0000abcd`. */
export class NestedTokens {
  /** How many lines were left partly expanded because they grew past the limit. */
  refusals = 0;

  constructor(
    readonly prefix: string,
    private readonly resolver: Resolver,
  ) {
    if (!/^[!-~]$/.test(prefix) || /[\w+/=]/.test(prefix)) {
      throw new UserError(
        `the prefix must be one ASCII symbol that is not Base64, not "${prefix}"`,
      );
    }
  }

  expand(text: string, passes = MAX_NESTING): string {
    if (!text.includes(this.prefix)) return text;
    if (!text.includes("\n")) return this.expandLine(text, passes);
    return text
      .split("\n")
      .map((line) => this.expandLine(line, passes))
      .join("\n");
  }

  private expandLine(line: string, passes: number): string {
    const limit = maxExpandedLength(line.length);
    for (let pass = 0; pass < Math.min(passes, MAX_NESTING); pass++) {
      const next = this.replaceOnce(line, limit);
      if (next === line) break;
      line = next;
    }
    return line;
  }

  private replaceOnce(text: string, limit: number): string {
    let result = "";
    let copied = 0;
    for (let at = text.indexOf(this.prefix); at >= 0; at = text.indexOf(this.prefix, at)) {
      HEAD.lastIndex = at + 1;
      const [, domain = "", hex, decimal, octal] = HEAD.exec(text)!;
      const digits = hex ?? decimal ?? octal;
      const start = HEAD.lastIndex;
      const end = digits ? start : base64End(text, start);
      const replacement = digits
        ? this.resolver.string(parseInt(digits, hex ? 16 : decimal ? 10 : 8), domain)
        : this.resolver.message(decodeBase64(text, start, end));
      if (replacement === undefined) {
        at++;
        continue;
      }
      result += text.slice(copied, at) + replacement;
      at = copied = end;
      if (result.length > limit) {
        this.refusals++;
        return text;
      }
    }
    return result + text.slice(copied);
  }
}
