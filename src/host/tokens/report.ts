import { TokenDatabase, type TokenEntry } from "../../formats/tokens/database.ts";
import type { DatabaseFile } from "../../formats/tokens/files.ts";

/** The keys are those of database.py's report. */
interface Summary {
  present_entries: number;
  present_size_bytes: number;
  total_entries: number;
  total_size_bytes: number;
  /** By decimal token. */
  collisions: Record<string, string[]>;
}

/** By domain for an ELF file or an archive; any other database is summed up under "". */
export function reportOn({ database, format }: DatabaseFile): Record<string, Summary> {
  if (format !== "elf") return { "": summarize(database) };
  const domains = new Map<string, TokenEntry[]>();
  for (const entry of database) {
    if (!domains.get(entry.domain)?.push(entry)) domains.set(entry.domain, [entry]);
  }
  return Object.fromEntries(
    [...domains].map(([domain, entries]) => [domain, summarize(new TokenDatabase(entries))]),
  );
}

function summarize(database: TokenDatabase): Summary {
  const present = database.entries.filter(({ removed }) => !removed);
  const tokens = [...new Set(database.entries.map(({ token }) => token))];
  return {
    present_entries: present.length,
    present_size_bytes: sizeOf(present),
    total_entries: database.size,
    total_size_bytes: sizeOf(database.entries),
    collisions: Object.fromEntries(
      tokens
        .filter((token) => database.lookup(token).length > 1)
        .map((token) => [token, database.lookup(token).map(({ text }) => text)]),
    ),
  };
}

/** As database.py counts: code points, and a terminator for each string. */
function sizeOf(entries: readonly TokenEntry[]): number {
  return entries.reduce((size, { text }) => size + [...text].length + 1, 0);
}
