import { CsvError, parse } from "#csv-parse";
import { UserError, messageOf } from "../../base/errors.ts";
import { formatToken, TokenDatabase, type TokenEntry } from "./database.ts";
import { parseDate, provenOrder, type DateOrder } from "./dates.ts";
import { isTokenOf } from "./hashes.ts";
import { findSpreadsheetDamage, restoreText } from "./saved-text.ts";

interface Row {
  readonly line: number;
  readonly cells: string[];
}

const TOKEN = /^(?:0x)?([\da-f]{1,8})$/i;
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

export function formatCsv(database: TokenDatabase): string {
  const quote = (text: string): string => `"${text.replaceAll('"', '""')}"`;
  const row = ({ token, removed = "", domain, text }: TokenEntry): string =>
    `${formatToken(token)},${removed.padEnd(10)},${quote(domain)},${quote(text)}\n`;
  return database.entries.map(row).join("");
}

/** Reads 3- and 4-column rows, also as editors and spreadsheets save them. A bad row is an error. */
export function parseCsv(csv: string): TokenDatabase {
  const rows = applyHeader(readRows(csv.replace(/^\ufeff/, "")));
  const order = provenOrder(rows.map(({ cells }) => cells.at(1) ?? ""));
  const hasCrlfRows = csv.endsWith("\n") ? csv.endsWith("\r\n") : /\r\n\w{8}[,;\t]|\r$/.test(csv);
  const entries = rows.map(({ line, cells }) => {
    try {
      const entry = readEntry(cells, order);
      return { ...entry, text: restoreText(entry, hasCrlfRows) };
    } catch (error) {
      throw new UserError(`line ${line}: ${messageOf(error)}`);
    }
  });

  // A row cut off after its domain would pass for one of three columns.
  const [previous, last] = rows.slice(-2);
  const isShort = last?.cells.length === 3 && previous.cells.length === 4 && !/[\r\n]$/.test(csv);
  if (isShort && !isTokenOf(entries[entries.length - 1].token, last.cells[2])) {
    throw new UserError(`line ${last.line}: the row has no string; the file may be cut short`);
  }
  return new TokenDatabase(entries);
}

/** The rows that are not blank. */
function readRows(csv: string): Row[] {
  const [declaration = "", declared] = SEPARATOR_LINE.exec(csv) ?? [];
  const rows: Row[] = [];
  let line = declaration ? 2 : 1;
  try {
    parse(csv.slice(declaration.length), {
      delimiter: declared ?? /[\w"] *([,;\t|])/.exec(csv)?.[1] ?? ",",
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_column_count: true,
      on_record: (cells: string[]) => {
        if (cells.some((cell) => !/^[\s,;]*$/.test(cell))) rows.push({ line, cells });
        line += cells.join("").split("\n").length;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new UserError(`line ${line}: ${SYNTAX_ERRORS[error.code] ?? error.message}`);
  }
  return rows;
}

/** If the first row names the columns, drops it and puts the others in the usual order. */
function applyHeader(rows: Row[]): Row[] {
  const names = rows.at(0)?.cells.map((cell) => cell.trim()) ?? [];
  if (TOKEN.test(names[0] ?? "") && !COLUMN_NAMES[0].test(names[0])) return rows;
  const columns = names.map((name) => COLUMN_NAMES.findLastIndex((pattern) => pattern.test(name)));
  const [token, date, domain, text] = COLUMN_NAMES.map((_, column) => columns.indexOf(column));
  if (token < 0 || names.length < 2) return rows;
  if (text < 0 || (token === 0 && date === 1 && (domain === 2 || domain < 0))) return rows.slice(1);
  const order = [token, date, domain, text];
  return rows.slice(1).map(({ line, cells }) => {
    if (cells.length <= text) throw new UserError(`line ${line}: the row has no string`);
    const extras = cells.filter((_, index) => !order.includes(index));
    return { line, cells: [...order.map((index) => cells[index] ?? ""), ...extras] };
  });
}

function readEntry(cells: string[], order: DateOrder | undefined): TokenEntry {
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
  const removed = cells[1].trim() === "" ? undefined : parseDate(cells[1], order);
  return { token, domain, text, removed };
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
