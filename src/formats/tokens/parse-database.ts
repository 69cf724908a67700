import { hasMagic, isArchive, isElf } from "../elf.ts";
import { messageOf, UserError } from "../../base/errors.ts";
import { isBinaryDatabase, parseBinary } from "./binary.ts";
import { parseCsv } from "./csv.ts";
import { TokenDatabase } from "./database.ts";
import { readElfEntries } from "./elf-entries.ts";
import { tokensOf } from "./hashes.ts";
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
): {
  database: TokenDatabase;
  format: DatabaseFormat;
} {
  if (typeof content === "string") {
    return isJson || /^\s*[[{]/.test(content)
      ? { database: parseJson(content), format: "json" }
      : { database: parseCsv(content), format: "csv" };
  }
  if (isElf(content) || isArchive(content)) {
    return { database: new TokenDatabase(readElfEntries(content)), format: "elf" };
  }
  if (isBinaryDatabase(content)) return { database: parseBinary(content), format: "binary" };
  for (const [magic, advice] of Object.entries(OTHER_FORMATS)) {
    if (hasMagic(content, magic)) throw new UserError(advice);
  }
  return parseWithFormat(decodeTextFile(content), isJson);
}

function parseJson(json: string): TokenDatabase {
  let strings: unknown;
  try {
    strings = JSON.parse(json.replace(/^\ufeff/, ""));
  } catch (error) {
    throw new UserError(`not valid JSON: ${messageOf(error).replace(/\s+/g, " ")}`);
  }
  if (!Array.isArray(strings)) throw new UserError("a JSON database is an array of strings");
  return new TokenDatabase(
    strings.flatMap((text: unknown, index) => {
      if (typeof text !== "string") throw new UserError(`item ${index + 1} is not a string`);
      return tokensOf(text).map((token) => ({ token, domain: "", text }));
    }),
  );
}
