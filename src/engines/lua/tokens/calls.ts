// Finds the calls in Lua source whose first argument becomes a token.

import { LEVELS } from "../log-text.ts";
import { lua } from "../stdlib.ts";
import { lex, type Lexeme } from "./lexer.ts";

const TOKENIZER_FUNCTIONS = ["encode", "encoder", "tokenHash"];

export interface Call {
  /** The method or function. */
  readonly name: string;
  readonly line: number;
  /** The source of the first argument, if that is a string literal or several joined by `..`. */
  readonly literal: string | undefined;
}

function isTokenizing(lexemes: readonly Lexeme[], index: number): boolean {
  const before = (distance: number): string | undefined => lexemes[index - distance]?.text;
  const name = lexemes[index].text;
  if (before(1) === ":") return LEVELS.indexOf(name) >= 0 && before(3) !== "function";
  return before(1) === "." && before(2) === "tokenizer" && TOKENIZER_FUNCTIONS.indexOf(name) >= 0;
}

function literalArgument(lexemes: readonly Lexeme[], start: number): string | undefined {
  const pieces: string[] = [];
  for (let index = start; lexemes[index].isString; index += 2) {
    const next = lexemes[index + 1].text;
    pieces.push(lexemes[index].text);
    if (next === "," || next === ")") return lua.table.concat(pieces);
    if (next !== "..") break;
    pieces.push(next);
  }
  return undefined;
}

export function findCalls(source: string): Call[] {
  const lexemes = lex(source);
  const calls: Call[] = [];
  for (let index = 0; index < lexemes.length - 1; index++) {
    if (!isTokenizing(lexemes, index)) continue;
    const { text: name, line } = lexemes[index];
    const next = lexemes[index + 1];
    if (next.isString) calls.push({ name, line, literal: next.text });
    if (next.text === "(") calls.push({ name, line, literal: literalArgument(lexemes, index + 2) });
  }
  return calls;
}
