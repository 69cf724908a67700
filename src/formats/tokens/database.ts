import { checkEntryCount } from "./limits.ts";

export interface TokenEntry {
  readonly token: number;
  /** Empty for the default domain. */
  readonly domain: string;
  readonly text: string;
  /** The day that the string left the firmware, as YYYY-MM-DD. */
  readonly removed?: string;
}

/**
 * An immutable set of tokenized strings. Entries with the same token, domain and text merge into
 * one that has the later removal date; having none is the latest.
 */
export class TokenDatabase implements Iterable<TokenEntry> {
  /** By domain, token, removal date (latest first) and text. */
  readonly entries: readonly TokenEntry[];
  /** The same by token, domain and text, once needed. Maps would take more than the entries do. */
  private searchable: readonly TokenEntry[] | undefined;

  constructor(entries: Iterable<TokenEntry> = []) {
    // Of equal keys the latest comes first, and stays.
    const sorted = Array.from(entries, normalize).sort(
      (a, b) => compareKeys(a, b) || compareRemoval(b.removed, a.removed),
    );
    const unique = sorted.filter((entry, i) => i === 0 || compareKeys(sorted[i - 1], entry) !== 0);
    checkEntryCount(unique.length);
    this.entries = unique.sort(compareEntries);
  }

  static merge(databases: readonly Iterable<TokenEntry>[]): TokenDatabase {
    if (databases.length === 1 && databases[0] instanceof TokenDatabase) return databases[0];
    return new TokenDatabase(concatenated(databases));
  }

  get size(): number {
    return this.entries.length;
  }

  [Symbol.iterator](): Iterator<TokenEntry> {
    return this.entries[Symbol.iterator]();
  }

  /** The entries for a token in one domain, or in all. */
  lookup(token: number, domain?: string): readonly TokenEntry[] {
    const wanted = domain === undefined ? undefined : withoutSpace(domain);
    return this.search(
      (entry) =>
        entry.token - (token >>> 0) ||
        (wanted === undefined ? 0 : compareCodePoints(entry.domain, wanted)),
    ).sort(compareEntries);
  }

  /** This database's entry with the same token, domain and text. */
  find(entry: TokenEntry): TokenEntry | undefined {
    const wanted = normalize(entry);
    return this.search((other) => compareKeys(other, wanted)).at(0);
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

  /** @param compare is 0 for the entries wanted, and negative for those before them. */
  private search(compare: (entry: TokenEntry) => number): TokenEntry[] {
    const entries = (this.searchable ??= [...this.entries].sort(compareKeys));
    let start = 0;
    for (let end = entries.length; start < end;) {
      const middle = (start + end) >>> 1;
      if (compare(entries[middle]) < 0) start = middle + 1;
      else end = middle;
    }
    let end = start;
    while (end < entries.length && compare(entries[end]) === 0) end++;
    return entries.slice(start, end);
  }
}

export const formatToken = (token: number): string => token.toString(16).padStart(8, "0");

/** Positive if `a` is later. No date is later than any. */
export function compareRemoval(a: string | undefined, b: string | undefined): number {
  if (a === b) return 0;
  return a === undefined || (b !== undefined && a > b) ? 1 : -1;
}

const withoutSpace = (domain: string): string => domain.replace(/\s/g, "");

function* concatenated(lists: readonly Iterable<TokenEntry>[]): Iterable<TokenEntry> {
  for (const list of lists) yield* list;
}

function compareKeys(a: TokenEntry, b: TokenEntry): number {
  return (
    a.token - b.token || compareCodePoints(a.domain, b.domain) || compareCodePoints(a.text, b.text)
  );
}

/** Databases share the entries that this has made, which it freezes. */
function normalize(given: TokenEntry): TokenEntry {
  const { text, removed } = given;
  const [token, domain] = [given.token >>> 0, withoutSpace(given.domain)];
  const size = removed === undefined ? 3 : 4;
  const isNormal = token === given.token && domain === given.domain;
  if (Object.isFrozen(given) && isNormal && Object.keys(given).length === size) return given;
  return Object.freeze(size === 3 ? { token, domain, text } : { token, domain, text, removed });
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
