// What each `purslane db` command does and says.
import { existsSync, statSync } from "node:fs";
import { UserError } from "../../base/errors.ts";
import { refuseToOverwrite } from "../../base/output-file.ts";
import { safeJson, safeLine, safeText } from "../../base/terminal.ts";
import type { TokenDatabase } from "../../formats/tokens/database.ts";
import { parseDate, today } from "../../formats/tokens/dates.ts";
import * as files from "../../formats/tokens/files.ts";
import { filterStrings, type StringFilters } from "../../formats/tokens/patterns.ts";
import { reportOn } from "./report.ts";
import { resolveSources, sourceFiles } from "../../formats/tokens/sources.ts";

interface Target {
  database: string;
}

export function create(
  inputs: string[],
  options: Target & StringFilters & { type: files.OutputFormat; force?: boolean },
): void {
  const { database: path, type, force } = options;
  if (path !== "-" && existsSync(path) && !force) {
    throw new UserError(
      `${path} already exists; use --force to overwrite it, or \`db add\` to extend it`,
    );
  }
  const loaded = loadInputs(inputs);
  if (inputs.length > 0 && loaded.size === 0 && path !== "-" && holdsData(path)) {
    throw new UserError(`${path} is unchanged, since it would have been left empty`);
  }
  const database = filterStrings(loaded, options);
  warnOfLostDomains(database, type);
  if (path !== "-") {
    files.writeDatabaseFile(path, database, type);
    tell(`Wrote ${entries(database.size)} to ${path}`);
  } else if (type === "directory") {
    throw new UserError("a directory database cannot go to standard output");
  } else if (!process.stdout.isTTY) {
    process.stdout.write(files.encodeDatabase(database, type));
  } else {
    if (type === "binary")
      throw new UserError("a binary database cannot be shown; redirect it to a file");
    process.stdout.write(safeText(files.encodeDatabase(database, type).toString()));
  }
}

export function add(inputs: string[], options: Target & { discardTemporary?: string }): void {
  const { database: path, discardTemporary } = options;
  // A mistyped path would otherwise start a second database.
  if (!existsSync(path)) throw new UserError(`${path} does not exist; make it with \`db create\``);
  const additions = loadInputs(inputs);
  const { before, after, format } = files.addToDatabaseFile(path, additions, discardTemporary);
  warnOfLostDomains(additions, format);
  const discarded = countMissing(before, after);
  const note = discarded > 0 ? `, and discarded ${discarded}` : "";
  tell(`Added ${entries(countMissing(after, before))} to ${path}${note}`);
}

export function markRemoved(inputs: string[], options: Target & { date: string }): void {
  const date = dateOption(options.date);
  // Here a glob that matches nothing is an error too.
  const current = files.loadDatabases(inputs);
  if (current.size === 0) {
    const cause = inputs.length > 0 ? `no tokens in ${inputs.join(", ")}` : "no input was named";
    throw new UserError(`${cause}, which would mark every string removed`);
  }
  const { before, after } = files.updateDatabaseFile(options.database, (database, format) =>
    database.markRemoved(files.asStoredIn(format, current), date),
  );
  const marked = after.entries.filter((entry) => before.find(entry)?.removed !== entry.removed);
  tell(`Marked ${marked.length} of ${entries(after.size)} as removed in ${options.database}`);
}

export function purge(options: Target & { before?: string }): void {
  const date = options.before === undefined ? undefined : dateOption(options.before);
  const { before, after } = files.updateDatabaseFile(options.database, (database) =>
    database.purge(date),
  );
  tell(`Purged ${entries(before.size - after.size)} from ${options.database}`);
}

export function report(inputs: string[], { output }: { output: string }): void {
  if (output !== "-")
    refuseToOverwrite(
      output,
      sourceFiles(inputs, () => {}),
    );
  const reports = resolveSources(inputs, warnOfUnmatched).map((source) => [
    source.path,
    reportOn(files.readSource(source)),
  ]);
  const json = `${safeJson(Object.fromEntries(reports), 2)}\n`;
  if (output === "-") process.stdout.write(json);
  else files.saveFile(output, Buffer.from(json));
}

function holdsData(path: string): boolean {
  return existsSync(path) && sourceFiles([path]).some((file) => statSync(file).size > 0);
}

function loadInputs(inputs: string[]): TokenDatabase {
  const database = files.loadDatabases(inputs, warnOfUnmatched);
  if (inputs.length > 0 && database.size === 0) tell(`purslane: no tokens in ${inputs.join(", ")}`);
  return database;
}

function warnOfUnmatched(pattern: string): void {
  tell(`purslane: ${pattern} matches no ELF file or token database`);
}

function warnOfLostDomains(database: TokenDatabase, format: files.OutputFormat): void {
  const count = database.entries.filter(({ domain }) => domain !== "").length;
  if (format === "binary" && count > 0) {
    tell(
      `purslane: a binary database has no domains, so ${entries(count)} went to the default one`,
    );
  }
}

function countMissing(from: TokenDatabase, other: TokenDatabase): number {
  return from.entries.filter((entry) => !other.find(entry)).length;
}

const dateOption = (text: string): string => (text === "today" ? today() : parseDate(text));
const entries = (count: number): string => `${count} ${count === 1 ? "entry" : "entries"}`;
const tell = (text: string): void => console.error(safeLine(text));
