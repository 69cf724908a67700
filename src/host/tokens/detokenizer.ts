import { ArgumentReader } from "./argument-reader.ts";
import { base64End, decodeBase64, encodeBase64 } from "./base64.ts";
import { compareRemoval, TokenDatabase, type TokenEntry } from "../../formats/tokens/database.ts";
import { splitFields } from "./fields.ts";
import { parseFormat, type FormatPart } from "../../formats/tokens/format.ts";
import { LogFormat, type DecodedLog } from "./log-format.ts";
import { DEFAULT_PREFIX, NestedTokens } from "./nested.ts";
import { parseDatabase } from "../../formats/tokens/parse-database.ts";
import { formatEncoded, type Formatted } from "./printf.ts";
import { Template } from "./template.ts";
import { decodeUtf8 } from "../../formats/tokens/text-encoding.ts";

export interface DetokenizerOptions {
  /** Print a failed conversion as `<[%d MISSING]>` instead of as its specifier. */
  showErrors?: boolean;
  /** The character that begins a token within text. The default is `$`. */
  prefix?: string;
}

export interface Detokenized {
  /** The best decoding, or the message in prefixed Base64 if its token is unknown. */
  text: string;
  /** Undefined for an empty message. */
  token: number | undefined;
  known: boolean;
  /** Exactly one string fitted the arguments. */
  ok: boolean;
}

/** One of the strings that a token may stand for. */
interface Candidate {
  readonly entry: TokenEntry;
  readonly parts: FormatPart[];
  readonly template: Template;
  readonly log: LogFormat;
}

interface Attempt extends Formatted {
  readonly candidate: Candidate;
}

export const TOKEN_SIZE = 4;

const UNPRINTABLE = /[^\P{C}\s]/u;

/** Turns tokenized messages back into text. It throws on no message, however damaged. */
export class Detokenizer {
  private current: TokenDatabase;
  /** Prepared on first use. The keys are signed, which V8 hashes without boxing them. */
  private readonly candidates = new Map<number, Candidate[]>();
  private readonly reader = new ArgumentReader();
  private readonly nested: NestedTokens;
  private readonly showErrors: boolean;

  /** Takes a database, the text of a CSV one, or the bytes of a database or ELF file. */
  constructor(database: TokenDatabase | string | Uint8Array, options: DetokenizerOptions = {}) {
    this.current = database instanceof TokenDatabase ? database : parseDatabase(database);
    this.showErrors = options.showErrors ?? false;
    this.nested = new NestedTokens(options.prefix ?? DEFAULT_PREFIX, {
      message: (bytes) => this.format(bytes)?.text,
      string: (token, domain) => {
        const entries = this.lookup(token, domain);
        return entries.length === 1 ? entries[0].text : undefined;
      },
    });
  }

  get database(): TokenDatabase {
    return this.current;
  }

  set database(database: TokenDatabase) {
    this.current = database;
    this.candidates.clear();
  }

  get prefix(): string {
    return this.nested.prefix;
  }

  /** How many lines were left partly expanded because nested tokens made them too long. */
  get refusedExpansions(): number {
    return this.nested.refusals;
  }

  /** The entries for a token in one domain, or in all. */
  lookup(token: number, domain?: string): readonly TokenEntry[] {
    return this.current.lookup(token, domain);
  }

  /** Decodes a binary message, and the tokens nested in its text. */
  detokenize(message: Uint8Array): Detokenized {
    const token = message.length > 0 ? readToken(message, 0, message.length) >>> 0 : undefined;
    const result = this.format(message);
    if (!result) {
      const whole = token === undefined || message.length >= TOKEN_SIZE ? message : padded(message);
      return { text: this.prefix + encodeBase64(whole), token, known: false, ok: false };
    }
    return { text: this.nested.expand(result.text), token, known: true, ok: result.ok };
  }

  /** The message decoded with each string that has its token, best first. */
  alternatives(message: Uint8Array): { entry: TokenEntry; text: string; ok: boolean }[] {
    return this.rank(message, 0, message.length).map(({ candidate, pieces, ok }) => {
      return { entry: candidate.entry, text: this.nested.expand(pieces.join("")), ok };
    });
  }

  /**
   * Replaces the known tokens in text and leaves all else as it is.
   * @param depth lowers how many levels of tokens are replaced.
   */
  detokenizeText(text: string, depth?: number): string {
    return this.nested.expand(text, depth);
  }

  /** For a field that may be a binary message, text with tokens in it, or plain text. */
  decodeOptionallyTokenized(data: Uint8Array): string {
    if (data.length === 0) return "";
    const formatted = this.format(data);
    if (formatted) return this.nested.expand(formatted.text);
    const text = decodeUtf8(data);
    if (text !== undefined) {
      const expanded = this.nested.expand(text);
      if (expanded !== text || !UNPRINTABLE.test(text)) return expanded;
    }
    return this.prefix + encodeBase64(data);
  }

  /** Decodes the binary message in `bytes[start, end)` as a log; undefined if its token is unknown. */
  decodeLog(bytes: Uint8Array, start = 0, end = bytes.length): DecodedLog | undefined {
    const candidates = this.candidatesFor(bytes, start, end);
    if (candidates === undefined) return undefined;
    if (candidates.length === 1) {
      const log = candidates[0].log.decode(this.reader.reset(bytes, argumentsAt(start, end), end));
      if (log !== undefined) return log;
    }
    const attempts = this.rank(bytes, start, end);
    return attempts[0].candidate.log.assemble(attempts[0].pieces, isConclusive(attempts));
  }

  /** Decodes a log that came as text: one Base64 message, or a line that may hold tokens. */
  decodeLogText(text: string): DecodedLog {
    const isOneMessage =
      text.length > 1 && text.startsWith(this.prefix) && base64End(text, 1) === text.length;
    const log = isOneMessage ? this.decodeLog(decodeBase64(text, 1)) : undefined;
    if (log) return log;
    const { message, fields } = splitFields(this.nested.expand(text));
    return { token: undefined, ok: !isOneMessage, message, fields, printable: false };
  }

  private format(message: Uint8Array): { text: string; ok: boolean } | undefined {
    const end = message.length;
    const candidates = this.candidatesFor(message, 0, end);
    if (candidates === undefined) return undefined;
    if (candidates.length === 1) {
      const reader = this.reader.reset(message, argumentsAt(0, end), end);
      const text = candidates[0].template.render(reader);
      if (reader.failure === undefined) return { text, ok: reader.position === end };
    }
    const attempts = this.rank(message, 0, end);
    return { text: attempts[0].pieces.join(""), ok: isConclusive(attempts) };
  }

  private rank(bytes: Uint8Array, start: number, end: number): Attempt[] {
    const attempts = (this.candidatesFor(bytes, start, end) ?? []).map((candidate) => ({
      candidate,
      ...formatEncoded(candidate.parts, bytes, argumentsAt(start, end), end, this.showErrors),
    }));
    // The sort is stable, so ties stay in the database's order: by domain, then string.
    return attempts.sort(
      (a, b) =>
        compareFit(a, b) || compareRemoval(b.candidate.entry.removed, a.candidate.entry.removed),
    );
  }

  private candidatesFor(bytes: Uint8Array, start: number, end: number): Candidate[] | undefined {
    if (start >= end) return undefined;
    const token = readToken(bytes, start, end);
    return this.candidates.get(token) ?? this.prepare(token);
  }

  private prepare(token: number): Candidate[] | undefined {
    const entries = this.current.lookup(token);
    if (entries.length === 0) return undefined;
    const candidates = entries.map((entry) => {
      const parts = parseFormat(entry.text);
      const log = new LogFormat(entry.token, parts, this.nested);
      return { entry, parts, template: new Template(parts), log };
    });
    this.candidates.set(token, candidates);
    return candidates;
  }
}

/** As a signed number. A message shorter than a token is a token without its high zero bytes. */
export function readToken(bytes: Uint8Array, start: number, end: number): number {
  if (end - start >= TOKEN_SIZE) {
    return (
      bytes[start] | (bytes[start + 1] << 8) | (bytes[start + 2] << 16) | (bytes[start + 3] << 24)
    );
  }
  let token = 0;
  for (let at = end - 1; at >= start; at--) token = (token << 8) | bytes[at];
  return token;
}

/** Negative if `a` explains a message's bytes better than `b`. */
export function compareFit(a: Formatted, b: Formatted): number {
  return (
    Number(b.ok) - Number(a.ok) ||
    Math.sign(a.bytesLeft) - Math.sign(b.bytesLeft) ||
    a.failures - b.failures ||
    b.conversions.length - a.conversions.length
  );
}

function padded(shortToken: Uint8Array): Uint8Array {
  return Uint8Array.from({ length: TOKEN_SIZE }, (_, index) => shortToken[index] ?? 0);
}

function argumentsAt(start: number, end: number): number {
  return Math.min(start + TOKEN_SIZE, end);
}

function isConclusive(ranked: Attempt[]): boolean {
  return ranked[0].ok && !ranked.at(1)?.ok;
}
