// Splits Lua source, which Lua has already accepted, far enough to find calls.

import { lua } from "../stdlib.ts";

const { find, match, sub } = lua.string;

export interface Lexeme {
  /** As written, with a string's quotes. */
  readonly text: string;
  readonly isString: boolean;
  readonly line: number;
}

/** The position after a `[[...]]` or `[=[...]=]` that starts at `start`, if one does. */
function longBracketEnd(source: string, start: number): number | undefined {
  const level = match(source, "^%[(=*)%[", start);
  if (level === undefined) return undefined;
  const closing = `]${level}]`;
  const found = find(source, closing, start, true);
  return (found ?? source.length) + closing.length;
}

function quotedEnd(source: string, start: number): number | undefined {
  const quote = match(source, "^[\"']", start);
  if (quote === undefined) return undefined;
  let position = start + 1;
  for (;;) {
    const found = find(source, `[\\${quote}]`, position) ?? source.length;
    if (sub(source, found, found) !== "\\") return found + 1;
    position = found + 2;
  }
}

function blankEnd(source: string, start: number): number | undefined {
  const spaces = match(source, "^%s+", start);
  if (spaces !== undefined) return start + spaces.length;
  if (sub(source, start, start + 1) !== "--") return undefined;
  return longBracketEnd(source, start + 2) ?? find(source, "[\r\n]", start) ?? source.length + 1;
}

function wordEnd(source: string, start: number): number {
  return start + (match(source, "^[%w_]+", start) ?? match(source, "^[.:]+", start) ?? " ").length;
}

export function lex(source: string): Lexeme[] {
  const lexemes: Lexeme[] = [];
  let position = 1;
  let line = 1;
  let lineEnd = find(source, "\n", 1, true);
  while (position <= source.length) {
    const afterBlank = blankEnd(source, position);
    if (afterBlank !== undefined) {
      position = afterBlank;
      continue;
    }
    while (lineEnd !== undefined && lineEnd < position) {
      line++;
      lineEnd = find(source, "\n", lineEnd + 1, true);
    }
    const afterString = quotedEnd(source, position) ?? longBracketEnd(source, position);
    const end = afterString ?? wordEnd(source, position);
    const text = sub(source, position, end - 1);
    lexemes.push({ text, isString: afterString !== undefined, line });
    position = end;
  }
  return lexemes;
}
