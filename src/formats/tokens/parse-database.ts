import { hasMagic, isArchive, isElf } from "../elf.ts";
import { UserError } from "../../base/errors.ts";
import { lineAt, parseJson, scanJson } from "../../base/json.ts";
import { isBinaryDatabase, parseBinary } from "./binary.ts";
import { parseCsv } from "./csv.ts";
import { TokenDatabase } from "./database.ts";
import { readElfEntries } from "./elf-entries.ts";
import { tokensOf } from "./hashes.ts";
import { checkDatabaseSize, checkEntryCount } from "./limits.ts";
import { decodeTextFile } from "./text-encoding.ts";

export type DatabaseFormat = "csv" | "binary" | "json" | "elf";

/** Files that people pass by mistake, by their first bytes. */
const OTHER_FORMATS = {
  "!<thin>\n": "a thin archive holds no objects; name its members instead",
  "PK\x03\x04": "this is a ZIP file or a workbook; unpack it, or save it as CSV UTF-8",
  "\x1f\x8b": "this is a gzip file; unpack it first",
  "UF2\n": "a UF2 image holds no strings; name the ELF file or tokens.csv",
  "version https://git-lfs": "this is a Git LFS pointer; run `git lfs pull`",
};

/** Reads a CSV, binary or JSON database, an ELF file or an archive. The content tells which. */
export function parseDatabase(content: string | Uint8Array): TokenDatabase {
  return parseWithFormat(content).database;
}

/** @param isJson whether the file's name says so, which gives a broken one the right error. */
export function parseWithFormat(
  content: string | Uint8Array,
  isJson = false,
  onWarning?: (warning: string) => void,
): {
  database: TokenDatabase;
  format: DatabaseFormat;
} {
  if (typeof content === "string") {
    return isJson || /^\s*[[{]/.test(content)
      ? { database: parseStrings(content.replace(/^\ufeff/, "")), format: "json" }
      : { database: parseCsv(content, onWarning), format: "csv" };
  }
  if (isElf(content) || isArchive(content)) {
    return { database: new TokenDatabase(readElfEntries(content)), format: "elf" };
  }
  checkDatabaseSize(content.length);
  if (isBinaryDatabase(content)) return { database: parseBinary(content), format: "binary" };
  for (const [magic, advice] of Object.entries(OTHER_FORMATS)) {
    if (hasMagic(content, magic)) throw new UserError(advice);
  }
  return parseWithFormat(decodeTextFile(content), isJson, onWarning);
}

function parseStrings(json: string): TokenDatabase {
  const strings = parseJson(json);
  if (!Array.isArray(strings)) {
    const line = lineAt(json, json.search(/\S/));
    throw new UserError(`line ${line}: a JSON database is an array of strings`);
  }
  checkEntryCount(strings.length);
  const odd = strings.findIndex((text) => typeof text !== "string");
  if (odd >= 0)
    throw new UserError(`line ${lineOfItem(json, odd)}: item ${odd + 1} is not a string`);
  return new TokenDatabase(
    strings.flatMap((text: string) => tokensOf(text).map((token) => ({ token, domain: "", text }))),
  );
}

function lineOfItem(json: string, index: number): number {
  let start = 0;
  scanJson(json, (offset, depth) => {
    if (depth === 1 && index-- === 0) start = offset;
  });
  return lineAt(json, start);
}
