// Rewrites a call of the console into a log, with its constant text in the token.

import ts from "typescript";
import { MAX_ARGUMENTS } from "../../core/message.ts";
import { hasSideEffects } from "../rewrite/effects.ts";
import { ConsolePieces, type Knowledge, type Piece, type Value } from "./console-pieces.ts";
import { encoderFor, type Encoder } from "./encoders.ts";
import type { MessageArgument } from "./formats.ts";
import type { MessageCalls } from "./message-calls.ts";

/** A text that may be long takes two of a log's strings. */
const MAX_TEXTS = MAX_ARGUMENTS / 2;
/** A field's marker, and what no database can hold. */
const CANNOT_BE_TOKENIZED = /[■\0\r]|\p{Surrogate}/u;
const HAS_WORDS = /[\p{L}\p{N}]/u;
const HELPER = /\$console__\w+/g;

export interface Replacement {
  /** The parts of the call that stay, and the texts before, between and after them. */
  readonly kept: readonly ts.Expression[];
  readonly texts: readonly string[];
  readonly encoder?: Encoder;
  /** The provided globals that the texts name. */
  readonly helpers: readonly string[];
}

/** A format, and the runs of pieces that the device joins into each of its texts. */
interface Layout {
  readonly constants: string[];
  readonly runs: Piece[][];
}

function isValue(piece: Piece): piece is Value {
  return typeof piece !== "string";
}

/** @param joinsValues whether values with only punctuation between them are to make one text. */
function layOut(pieces: readonly Piece[], joinsValues: boolean): Layout {
  const constants = [""];
  const runs: Piece[][] = [];
  for (const piece of pieces) {
    const before = constants[runs.length];
    if (!isValue(piece) && !CANNOT_BE_TOKENIZED.test(piece)) {
      constants[runs.length] += piece;
    } else if (
      runs.length > 0 &&
      joinsValues &&
      (!HAS_WORDS.test(before) || runs.length === MAX_TEXTS)
    ) {
      runs[runs.length - 1].push(before, piece);
      constants[runs.length] = "";
    } else {
      runs.push([piece]);
      constants.push("");
    }
  }
  return { constants, runs };
}

export function onlySideEffects(kept: readonly ts.Expression[]): Replacement {
  const items = kept.map((each) => (ts.isSpreadElement(each) ? "[\0]" : "\0"));
  return { kept, texts: `void (${[...items, "0"].join(", ")})`.split("\0"), helpers: [] };
}

export class ConsoleCalls {
  private readonly pieces: ConsolePieces;

  constructor(
    private readonly messages: MessageCalls,
    knowledge: Knowledge,
  ) {
    this.pieces = new ConsolePieces(knowledge);
  }

  /** @param enter gives the token of a string. */
  replace(call: ts.CallExpression, level: string, enter: (text: string) => number): Replacement {
    if (this.messages.isDropped(call, level))
      return onlySideEffects(call.arguments.filter(hasSideEffects));
    const whole = this.pieces.of(call.arguments);
    const kept = whole ? whole.filter(isValue).map(({ expression }) => expression) : call.arguments;
    const slots = kept.map(() => "\0").join(", ");
    const pieces = whole ?? [
      { expression: call, call: `$console__format(${slots})`, isShort: false },
    ];

    const isShort = (piece: Piece): boolean =>
      isValue(piece) ? piece.isShort : !CANNOT_BE_TOKENIZED.test(piece);
    const isLong = !pieces.every(isShort) || kept.length > MAX_ARGUMENTS / 2;
    const { constants, runs } = layOut(pieces, isLong);
    const specifier = isLong ? "%s%s" : "%s";
    const args = Array<MessageArgument>(runs.length * (isLong ? 2 : 1)).fill({
      kind: "string",
      expression: call,
    });
    const encoder = encoderFor(args, this.messages.numberOf(level));
    // Signed, because XS holds larger numbers as doubles.
    const tokenOf = (format: string): string =>
      String(enter(this.messages.withFields(call, format, level)) | 0);
    const token = tokenOf(constants.map((text) => text.replaceAll("%", "%%")).join(specifier));
    const start = isLong
      ? ["$console__send", `$${encoder.name}`, token, tokenOf(specifier.repeat(runs.length))]
      : [`$${encoder.name}`, token];

    const source = this.sourceOf(start, runs, !!whole && needsValuesFirst(whole.filter(isValue)));
    return { kept, texts: source.split("\0"), encoder, helpers: source.match(HELPER) ?? [] };
  }

  private sourceOf(
    [callee, ...first]: string[],
    runs: Piece[][],
    takesValuesFirst: boolean,
  ): string {
    const values: string[] = [];
    const textOf = (piece: Piece): string => {
      if (!isValue(piece)) return JSON.stringify(piece);
      const value = piece.coercion ?? "(\0)";
      if (!takesValuesFirst) return piece.call ?? value;
      return (piece.call ?? "\0").replace("\0", () => `$${values.push(value)}`);
    };
    const texts = runs.map((run) =>
      run
        .filter((piece) => piece !== "")
        .map(textOf)
        .join(" + "),
    );
    const call = `${callee}(${[...first, ...texts].join(", ")})`;
    if (!takesValuesFirst) return call;
    return `void ((${values.map((_, i) => `$${i + 1}`).join(", ")}) => ${call})(${values.join(", ")})`;
  }
}

/** Node shows an object as it is once all the arguments have been worked out. */
function needsValuesFirst(values: Value[]): boolean {
  const first = values.findIndex(({ call }) => call && !call.startsWith("$console__plain"));
  return first >= 0 && values.slice(first + 1).some(({ expression }) => hasSideEffects(expression));
}
