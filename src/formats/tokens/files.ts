// Token databases on disk. Every change is worked out in full before anything is written.
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { UserError } from "../../base/errors.ts";
import { safeLine, warnOnce } from "../../base/terminal.ts";
import { formatBinary } from "./binary.ts";
import { csvPieces } from "./csv.ts";
import { TokenDatabase } from "./database.ts";
import {
  directoryFiles,
  holdsOnlyOtherFiles,
  newDirectoryFile,
  replaceDirectory,
  temporaryFile,
} from "./directory.ts";
import { checkDatabaseSize } from "./limits.ts";
import { withLock } from "./lock.ts";
import { parseWithFormat, type DatabaseFormat } from "./parse-database.ts";
import { readIfRoom } from "./room.ts";
import { mayHoldTokens, resolveSources, type OnUnmatched, type Source } from "./sources.ts";

const MOST_WARNINGS = 10;

export type OutputFormat = "csv" | "binary" | "directory";

export interface DatabaseFile {
  readonly database: TokenDatabase;
  readonly format: DatabaseFormat | "directory";
}

export interface Change {
  readonly before: TokenDatabase;
  readonly after: TokenDatabase;
  readonly format: OutputFormat;
}

/** Merges files, directories and globs. Each may end in `#regex`, to keep only those domains. */
export function loadDatabases(specs: readonly string[], onUnmatched?: OnUnmatched): TokenDatabase {
  return TokenDatabase.merge(
    resolveSources(specs, onUnmatched).map((source) => readSource(source).database),
  );
}

/** Whether `spec` names only files that load as databases, with a token among them. */
export function namesDatabase(spec: string): boolean {
  try {
    const paths = resolveSources([spec]).map(({ path }) => path);
    return paths.every(mayHoldTokens) && readAll(paths).size > 0;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

export function readSource({ path, domain }: Source): DatabaseFile {
  const { database, format } = readDatabaseFile(path);
  return {
    database: domain ? database.filter((entry) => domain.test(entry.domain)) : database,
    format,
  };
}

function readDatabaseFile(path: string): DatabaseFile {
  if (!existsSync(path)) throw new UserError(`${path}: no such file or directory`);
  if (statSync(path).isDirectory()) {
    return { database: readAll(directoryFiles(path)), format: "directory" };
  }
  try {
    const warnings: string[] = [];
    let count = 0;
    const file = parseWithFormat(readIfRoom(path), /\.json$/i.test(path), (warning) => {
      if (++count <= MOST_WARNINGS) warnings.push(warning);
    });
    if (count > MOST_WARNINGS) warnings.push(`${count - MOST_WARNINGS} more lines are like these`);
    for (const warning of warnings) warnOnce(`${path}: ${warning}`);
    return file;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(safeLine(`${path}: ${error.message}`), { cause: error });
  }
}

function readAll(paths: string[]): TokenDatabase {
  return TokenDatabase.merge(paths.map((path) => readDatabaseFile(path).database));
}

export function encodeDatabase(database: TokenDatabase, format: "csv" | "binary"): Buffer {
  const pieces =
    format === "csv"
      ? Array.from(csvPieces(database), (piece) => Buffer.from(piece))
      : [formatBinary(database)];
  // What could not be read again is not written.
  checkDatabaseSize(pieces.reduce((size, piece) => size + piece.length, 0));
  return Buffer.concat(pieces);
}

/** Creates the database, or replaces it whole. */
export function writeDatabaseFile(
  path: string,
  database: TokenDatabase,
  format: OutputFormat,
): void {
  if (existsSync(path) && statSync(path).isDirectory() !== (format === "directory")) {
    throw new UserError(`${path} is ${format === "directory" ? "not " : ""}a directory`);
  }
  if (format === "directory") return replaceDirectory(path, encodeDatabase(database, "csv"));
  saveFile(path, encodeDatabase(database, format));
}

export function saveFile(path: string, content: Buffer): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  // An atomic write is a rename, which would replace a device, a pipe or a read-only file.
  if (stats && !stats.isFile()) return writeFileSync(path, content);
  // An untouched file does not set off a rebuild or a reload.
  if (stats?.size === content.length && content.equals(readFileSync(path))) return;
  if (stats) accessSync(path, constants.W_OK);
  mkdirSync(dirname(path), { recursive: true });
  writeFileAtomic.sync(path, content);
}

/**
 * Merges entries into a database, in its own format. A missing one is created as CSV.
 * @param discardTemporary a Git revision. In a directory, the newest file that has not been merged
 * into it is rewritten, without the entries that `additions` no longer has.
 */
export function addToDatabaseFile(
  path: string,
  additions: TokenDatabase,
  discardTemporary?: string,
): Change {
  mkdirSync(dirname(path), { recursive: true });
  return withLock(path, (confirmLock) => {
    const { database: before, format } = existsSync(path)
      ? readForUpdate(path)
      : { database: new TokenDatabase(), format: "csv" as const };
    if (format === "directory") {
      const file =
        (discardTemporary && temporaryFile(path, discardTemporary)) || newDirectoryFile(path);
      return { before, after: addToDirectory(path, file, additions), format };
    }
    if (discardTemporary) throw new UserError("--discard-temporary needs a directory database");
    const after = TokenDatabase.merge([before, asStoredIn(format, additions)]);
    confirmLock();
    writeDatabaseFile(path, after, format);
    return { before, after, format };
  });
}

/** Rewrites a database in its own format. A directory collapses into one file. */
export function updateDatabaseFile(
  path: string,
  update: (database: TokenDatabase, format: OutputFormat) => TokenDatabase,
): Change {
  if (!existsSync(path)) throw new UserError(`${path}: no such file or directory`);
  return withLock(path, (confirmLock) => {
    const { database: before, format } = readForUpdate(path);
    const after = update(before, format);
    confirmLock();
    if (format === "directory")
      replaceDirectory(path, encodeDatabase(after, "csv"), newDirectoryFile(path));
    else writeDatabaseFile(path, after, format);
    return { before, after, format };
  });
}

/** The entries as they would be read back: a binary database has no domains. */
export function asStoredIn(format: OutputFormat, database: TokenDatabase): TokenDatabase {
  if (format !== "binary") return database;
  return new TokenDatabase(database.entries.map((entry) => ({ ...entry, domain: "" })));
}

function readForUpdate(path: string): { database: TokenDatabase; format: OutputFormat } {
  const { database, format } = readDatabaseFile(path);
  if (format === "directory" && holdsOnlyOtherFiles(path)) {
    throw new UserError(
      `${path} holds other files and no database; see \`db create -t directory\``,
    );
  }
  if (format === "elf" || format === "json") {
    throw new UserError(`${path}: ${format.toUpperCase()} files can be read but not updated`);
  }
  return { database, format };
}

/** Makes `file` hold the additions that the directory's other files lack or have as older. */
function addToDirectory(directory: string, file: string, additions: TokenDatabase): TokenDatabase {
  const others = readAll(directoryFiles(directory).filter((path) => path !== file));
  const after = TokenDatabase.merge([others, additions]);
  const news = after.filter((entry) => {
    const known = others.find(entry);
    return !known || known.removed !== entry.removed;
  });
  if (news.size > 0 || existsSync(file)) writeDatabaseFile(file, news, "csv");
  return after;
}
