// A log's arguments as numbers, which the records of the command line do not carry.
import { parseFormat, type FormatPart, type Specifier } from "../../formats/tokens/format.ts";
import type { TokenEntry } from "../../formats/tokens/database.ts";
import { Detokenizer, TOKEN_SIZE } from "../../host/tokens/detokenizer.ts";
import { MESSAGE_KEY, splitFormat, type FieldFormat } from "../../host/tokens/fields.ts";
import type { DecodedLog } from "../../host/tokens/log-format.ts";
import { formatEncoded, type Conversion } from "../../host/tokens/printf.ts";
import { shortestFloat } from "../../host/rpc/json.ts";

/** Fields that say where and when, not what. */
const BOOKKEEPING = ["time_us", "line", "level", "module", "file"];
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** One log statement. Its text identifies it from one build to the next. */
export interface Statement {
  readonly text: string;
  readonly parts: readonly FormatPart[];
  readonly fields: readonly FieldFormat[];
}

export interface EncodedLog {
  readonly statement: Statement;
  readonly bytes: Uint8Array;
}

export interface LogNumber {
  /** Which of the statement's conversions it is. */
  readonly index: number;
  readonly field: string;
  readonly text: string;
  readonly value: number;
}

/** Remembers the message that it last decoded, for the record that comes of it. */
export class RecordingDetokenizer extends Detokenizer {
  private last: EncodedLog | undefined;
  private readonly statements = new WeakMap<TokenEntry, Statement>();

  override decodeLog(bytes: Uint8Array, start = 0, end = bytes.length): DecodedLog | undefined {
    const log = super.decodeLog(bytes, start, end);
    this.last = undefined;
    if (log?.token === undefined || !log.ok || end - start <= TOKEN_SIZE) return log;
    const message = bytes.slice(start, end);
    const entries = this.lookup(log.token);
    const entry = entries.length === 1 ? entries[0] : this.alternatives(message)[0].entry;
    this.last = { statement: this.statementOf(entry), bytes: message };
    return log;
  }

  takeLast(): EncodedLog | undefined {
    const { last } = this;
    this.last = undefined;
    return last;
  }

  private statementOf(entry: TokenEntry): Statement {
    let statement = this.statements.get(entry);
    if (!statement) {
      const parts = parseFormat(entry.text);
      const fields = splitFormat(parts) ?? [{ key: MESSAGE_KEY, parts }];
      this.statements.set(entry, (statement = { text: entry.text, parts, fields }));
    }
    return statement;
  }
}

function valueOf({ specifier, values, text }: Conversion): number | undefined {
  const value = values.at(-1);
  const { conversion } = specifier;
  if (value === undefined || "cp".includes(conversion)) return undefined;
  if (typeof value === "string") return DECIMAL.test(value) ? Number(value) : undefined;
  // These are sent signed, and cut to their length when they are printed.
  if ("diu".includes(conversion)) return Number(text.trim() || 0);
  if ("oxX".includes(conversion)) return parseInt(text.trim() || "0", conversion === "o" ? 8 : 16);
  return Number.isFinite(value) ? shortestFloat(Number(value)) : Number(value);
}

function conversionsOf({ statement, bytes }: EncodedLog): Conversion[] {
  return formatEncoded(statement.parts, bytes, TOKEN_SIZE, bytes.length).conversions;
}

export function numberAt(log: EncodedLog, index: number): number | undefined {
  return valueOf(conversionsOf(log)[index]);
}

/** Each field but the bookkeeping, as text with its numbers picked out. */
export function piecesOf(log: EncodedLog): Map<string, (string | LogNumber)[]> {
  const conversions = conversionsOf(log);
  const piece = (field: string, part: Specifier): string | LogNumber => {
    const index = conversions.findIndex(({ specifier }) => specifier === part);
    const { text } = conversions[index];
    const value = valueOf(conversions[index]);
    return value === undefined ? text : { index, field, text, value };
  };
  return new Map(
    log.statement.fields
      .filter(({ key }) => !BOOKKEEPING.includes(key))
      .map(({ key, parts }) => [
        key,
        parts.map((part) => (typeof part === "string" ? part : piece(key, part))),
      ]),
  );
}

/** The statement's words, with `#` for this argument and `…` for the others. */
export function labelOf({ parts, fields }: Statement, { index, field }: LogNumber): string {
  if (field !== MESSAGE_KEY) return field;
  const chosen = parts.filter((part) => typeof part !== "string")[index];
  const words = (fields.find(({ key }) => key === field)?.parts ?? []).map((part) => {
    if (typeof part === "string") return part;
    return part === chosen ? "#" : part.conversion === "%" ? "%" : "…";
  });
  return words.join("");
}
