import type ts from "typescript";
import { STATUS_NAMES } from "../../core/status.ts";
import { tokenHash } from "../../core/token-hash.ts";
import { formatToken, type TokenEntry } from "../../formats/tokens/database.ts";
import { shownPath, SourceError } from "../problems.ts";
import { lineOf } from "../syntax.ts";

export const STATUS_DOMAIN = "pw::Status";

interface Use extends TokenEntry {
  readonly node: ts.Node;
  readonly lines: Set<number>;
}

/** The strings that a build has replaced by tokens. */
export class TokenTable {
  private readonly uses = new Map<string, Use>();
  private usesStatusNames = false;

  /** @throws SourceError if another string has the same token. */
  add(node: ts.Node, text: string, domain: string = "", mask: number = -1): number {
    const token = (tokenHash(text) & mask) >>> 0;
    const key = `${domain}#${token}`;
    const use = this.uses.get(key) ?? { token, domain, text, node, lines: new Set<number>() };
    if (use.text !== text) {
      const other = `${shownPath(use.node.getSourceFile().fileName)}:${lineOf(use.node)}`;
      throw new SourceError(
        node,
        `token collision: this string and the one at ${other} both hash to ` +
          `${formatToken(token)}; reword either`,
      );
    }
    use.lines.add(lineOf(node));
    this.uses.set(key, use);
    return token;
  }

  /** As in Pigweed, a status code is its own token. */
  addStatusNames(): void {
    this.usesStatusNames = true;
  }

  entries(): TokenEntry[] {
    const names = this.usesStatusNames ? STATUS_NAMES : [];
    return [
      ...[...this.uses.values()].map(({ token, domain, text }) => ({ token, domain, text })),
      ...names.map((text, token) => ({ token, domain: STATUS_DOMAIN, text })),
    ];
  }

  /** The line of each token that stands on just one. Lines are no part of the tokenized text. */
  lines(): Record<string, number> {
    const single = [...this.uses.values()].filter((use) => !use.domain && use.lines.size === 1);
    return Object.fromEntries(single.map((use) => [formatToken(use.token), lineOf(use.node)]));
  }
}
