export interface TokenEntry {
  readonly token: number;
  /** Empty for the default domain. */
  readonly domain: string;
  readonly text: string;
  /** The day that the string left the firmware, as YYYY-MM-DD. */
  readonly removed?: string;
}

const NO_ENTRIES: readonly TokenEntry[] = [];

/**
 * An immutable set of tokenized strings. Entries with the same token, domain and text merge into
 * one that has the later removal date; having none is the latest.
 */
export class TokenDatabase implements Iterable<TokenEntry> {
  /** By domain, token, removal date (latest first) and text. */
  readonly entries: readonly TokenEntry[];
  private readonly byKey = new Map<string, TokenEntry>();
  private readonly byToken = new Map<number, TokenEntry[]>();

  constructor(entries: Iterable<TokenEntry> = []) {
    for (const given of entries) {
      const entry = normalize(given);
      const known = this.byKey.get(keyOf(entry));
      if (!known || compareRemoval(entry.removed, known.removed) > 0) {
        this.byKey.set(keyOf(entry), entry);
      }
    }
    this.entries = [...this.byKey.values()].sort(compareEntries);
    for (const entry of this.entries) {
      const sameToken = this.byToken.get(entry.token);
      if (sameToken) sameToken.push(entry);
      else this.byToken.set(entry.token, [entry]);
    }
  }

  static merge(databases: readonly Iterable<TokenEntry>[]): TokenDatabase {
    if (databases.length === 1 && databases[0] instanceof TokenDatabase) return databases[0];
    return new TokenDatabase(databases.flatMap((database) => [...database]));
  }

  get size(): number {
    return this.entries.length;
  }

  [Symbol.iterator](): Iterator<TokenEntry> {
    return this.entries[Symbol.iterator]();
  }

  /** The entries for a token in one domain, or in all. */
  lookup(token: number, domain?: string): readonly TokenEntry[] {
    const entries = this.byToken.get(token >>> 0) ?? NO_ENTRIES;
    if (domain === undefined) return entries;
    const wanted = withoutSpace(domain);
    return entries.filter((entry) => entry.domain === wanted);
  }

  /** This database's entry with the same token, domain and text. */
  find(entry: TokenEntry): TokenEntry | undefined {
    return this.byKey.get(keyOf(normalize(entry)));
  }

  filter(keep: (entry: TokenEntry) => boolean): TokenDatabase {
    return new TokenDatabase(this.entries.filter(keep));
  }

  /** Dates every entry that `current` lacks or has as removed, unless it has an earlier date. */
  markRemoved(current: TokenDatabase, date: string): TokenDatabase {
    return new TokenDatabase(
      this.entries.map((entry) => {
        const match = current.find(entry);
        const isPresent = match !== undefined && match.removed === undefined;
        const keepsDate = isPresent || compareRemoval(entry.removed, date) <= 0;
        return keepsDate ? entry : { ...entry, removed: date };
      }),
    );
  }

  /** Drops the removed entries: all, or those removed on or before a date. */
  purge(before?: string): TokenDatabase {
    return this.filter(({ removed }) => !removed || compareRemoval(removed, before) > 0);
  }
}

export const formatToken = (token: number): string => token.toString(16).padStart(8, "0");

/** Positive if `a` is later. No date is later than any. */
export function compareRemoval(a: string | undefined, b: string | undefined): number {
  if (a === b) return 0;
  return a === undefined || (b !== undefined && a > b) ? 1 : -1;
}

const withoutSpace = (domain: string): string => domain.replace(/\s/g, "");

const keyOf = ({ token, domain, text }: TokenEntry): string => `${token} ${domain} ${text}`;

function normalize({ token, domain, text, removed }: TokenEntry): TokenEntry {
  const entry = { token: token >>> 0, domain: withoutSpace(domain), text };
  return removed === undefined ? entry : { ...entry, removed };
}

function compareEntries(a: TokenEntry, b: TokenEntry): number {
  return (
    compareCodePoints(a.domain, b.domain) ||
    a.token - b.token ||
    compareRemoval(b.removed, a.removed) ||
    compareCodePoints(a.text, b.text)
  );
}

/** JavaScript's own order is by UTF-16 unit, which puts U+10000 before U+E000. */
function compareCodePoints(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
