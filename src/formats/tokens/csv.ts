import { CsvError, parse } from "#csv-parse";
import { UserError, messageOf } from "../../base/errors.ts";
import { formatToken, TokenDatabase, type TokenEntry } from "./database.ts";
import { parseDate, provenOrder } from "./dates.ts";
import { isTokenOf } from "./hashes.ts";
import { checkEntryCount } from "./limits.ts";
import { findConversion, findSpreadsheetDamage, restoreText } from "./saved-text.ts";

interface Row {
  readonly line: number;
  readonly cells: string[];
}

type Arrangement = (cells: string[]) => string[];

const AS_GIVEN: Arrangement = (cells) => cells;
const MAX_WORDS_IN_NAME = 4;
const TOKEN = /^(?:0x)?([\da-f]{1,8})$/i;
/** A row as tools write it. Reading these without csv-parse takes a fraction of its time and memory. */
const WRITTEN_ROW = /([\da-f]{8}),([\d -]*),"([^"]*)","([^"]*(?:""[^"]*){0,999})"\r?\n/gy;
const SCIENTIFIC = /^\d([.,]\d+)?e[+-]\d+$|^\d[.,]\d+e\d+$/i;
const SEPARATOR_LINE = /^sep=(.)\r?\n/;

/** What a header may call the token, date, domain and string columns. */
const COLUMN_NAMES = [
  /token|hash|^id$/i,
  /date|remov/i,
  /domain/i,
  /string|text|format|message|msg/i,
];

const SYNTAX_ERRORS: Record<string, string> = {
  CSV_QUOTE_NOT_CLOSED: "a quote is never closed; the file may be cut short",
  CSV_INVALID_CLOSING_QUOTE: "text follows a closing quote; double each quote within a string",
  INVALID_OPENING_QUOTE:
    "a quote stands within a cell; quote the whole cell, with no space before it",
};

const ROWS_PER_PIECE = 4096;

function formatRow({ token, removed = "", domain, text }: TokenEntry): string {
  const quote = (cell: string): string => `"${cell.replaceAll('"', '""')}"`;
  return `${formatToken(token)},${removed.padEnd(10)},${quote(domain)},${quote(text)}\n`;
}

/** The CSV in pieces, so that a large database need never be one string. */
export function* csvPieces({ entries }: TokenDatabase): Iterable<string> {
  for (let start = 0; start < entries.length; start += ROWS_PER_PIECE) {
    yield entries
      .slice(start, start + ROWS_PER_PIECE)
      .map(formatRow)
      .join("");
  }
}

export function formatCsv(database: TokenDatabase): string {
  return [...csvPieces(database)].join("");
}

function onLine<T>(line: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new UserError(`line ${line}: ${messageOf(error)}`);
  }
}

/**
 * Reads 3- and 4-column rows, also as editors and spreadsheets save them. A bad row is an error.
 * @param onWarning is told of each string that a spreadsheet seems to have changed.
 */
export function parseCsv(csv: string, onWarning?: (warning: string) => void): TokenDatabase {
  const hasCrlfRows = csv.endsWith("\n") ? csv.endsWith("\r\n") : /\r\n\w{8}[,;\t]|\r$/.test(csv);
  // Until every row is read, `removed` is the date as the file spells it.
  const entries: { token: number; domain: string; text: string; removed?: string }[] = [];
  const firstLineOfDate = new Map<string, number>();
  let arrange: Arrangement | undefined;
  let previous: Row | undefined;
  let last: Row | undefined;

  readRows(csv.replace(/^\ufeff/, ""), (line, given) => {
    if (!arrange) {
      const header = readHeader(given);
      arrange = header ?? AS_GIVEN;
      if (header) return;
    }
    checkEntryCount(entries.length + 1);
    const cells = onLine(line, () => (arrange as Arrangement)(given));
    const { token, domain, text } = onLine(line, () => readEntry(cells));
    const removed = cells[1].trim() || undefined;
    if (removed && !firstLineOfDate.has(removed)) firstLineOfDate.set(removed, line);
    const entry = { token, domain, text, removed };
    entry.text = restoreText(entry, hasCrlfRows);
    const conversion = onWarning && findConversion(entry);
    if (conversion) onWarning(`line ${line}: ${conversion}`);
    entries.push(entry);
    [previous, last] = [last, { line, cells }];
  });

  const order = provenOrder([...firstLineOfDate.keys()]);
  const dates = new Map<string | undefined, string>();
  for (const [date, line] of firstLineOfDate)
    dates.set(
      date,
      onLine(line, () => parseDate(date, order)),
    );
  for (const entry of entries) entry.removed = dates.get(entry.removed);

  // A row cut off after its domain would pass for one of three columns.
  if (last?.cells.length === 3 && previous?.cells.length === 4 && !/[\r\n]$/.test(csv.slice(-1))) {
    if (!isTokenOf(entries[entries.length - 1].token, last.cells[2])) {
      throw new UserError(`line ${last.line}: the row has no string; the file may be cut short`);
    }
  }
  return new TokenDatabase(entries);
}

/** Passes on the rows that are not blank, and keeps none. */
function readRows(csv: string, onRow: (line: number, cells: string[]) => void): void {
  const [declaration = "", declared] = SEPARATOR_LINE.exec(csv) ?? [];
  let line = declaration ? 2 : 1;
  const take = (cells: string[]): null => {
    if (cells.some((cell) => !/^[\s,;]*$/.test(cell))) onRow(line, cells);
    line++;
    for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
    return null;
  };
  let start = declaration.length;
  for (const [row, ...cells] of csv.matchAll(WRITTEN_ROW)) {
    take(cells.map((cell) => cell.replaceAll('""', '"')));
    start += row.length;
  }
  try {
    parse(csv.slice(start), {
      delimiter: declared ?? /[\w"] *([,;\t|])/.exec(csv)?.[1] ?? ",",
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_column_count: true,
      on_record: take,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new UserError(`line ${line}: ${SYNTAX_ERRORS[error.code] ?? error.message}`);
  }
}

/** If `cells` name the columns, the way to put those of other rows in the usual order. */
function readHeader(cells: string[]): Arrangement | undefined {
  const names = cells.map((cell) => cell.trim());
  if (TOKEN.test(names[0]) && !COLUMN_NAMES[0].test(names[0])) return undefined;
  const columns = names.map((name) =>
    name.split(/\s+/).length > MAX_WORDS_IN_NAME
      ? -1
      : COLUMN_NAMES.findLastIndex((pattern) => pattern.test(name)),
  );
  const [token, date, domain, text] = COLUMN_NAMES.map((_, column) => columns.indexOf(column));
  // A sentence with a comma, such as "bad token, try again", is no header.
  if (token < 0 || (text < 0 && names.length < 3)) return undefined;
  if (text < 0 || (token === 0 && date === 1 && (domain === 2 || domain < 0))) return AS_GIVEN;
  const order = [token, date, domain, text];
  return (row) => {
    if (row.length <= text) throw new UserError("the row has no string");
    return [...order.map((index) => row[index] ?? ""), ...row.filter((_, i) => !order.includes(i))];
  };
}

function readEntry(cells: string[]): TokenEntry {
  const token = readToken(cells[0].trim());
  if (cells.length < 3 || cells.slice(4).some((cell) => cell.trim() !== "")) {
    throw new UserError(
      `expected token,date,"domain","string" or token,date,"string", but the row has ` +
        `${cells.length} ${cells.length === 1 ? "cell" : "cells"}`,
    );
  }
  const [domain, text] = readDomainAndText(token, cells.slice(2, 4));
  const damage = findSpreadsheetDamage(token, text);
  if (damage) throw new UserError(damage);
  return { token, domain, text };
}

function readDomainAndText(token: number, cells: string[]): [string, string] {
  const [first, second] = cells;
  if (cells.length === 1) return ["", first];
  if (first === "") return ["", second];
  // A domain has no spaces, so this row was typed with one after each comma.
  if (first.startsWith(" ") && second.startsWith(" ") && !isTokenOf(token, second)) {
    return [first, second.slice(1)];
  }
  // The token tells a 3-column row that a spreadsheet padded, or that lost its quotes.
  if (second === "" && isTokenOf(token, first)) return ["", first];
  return isTokenOf(token, `${first},${second}`) ? ["", `${first},${second}`] : [first, second];
}

function readToken(cell: string): number {
  // Fewer than 8 digits are fine: a spreadsheet drops the zeros that lead a number.
  const digits = TOKEN.exec(cell)?.[1];
  if (digits) return parseInt(digits, 16);
  const shown = JSON.stringify(cell.slice(0, 40));
  if (/^(<{7}|={7}|>{7})/.test(cell)) throw new UserError("the file holds a merge conflict");
  throw new UserError(
    SCIENTIFIC.test(cell)
      ? `a spreadsheet turned the token into the number ${shown}; import that column as text`
      : `${shown} is not a token, which is 8 hex digits`,
  );
}
