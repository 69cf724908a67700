// The `■key♦value` fields of a tokenized log.
import type { FormatPart } from "../../formats/tokens/format.ts";

export type Fields = Readonly<Record<string, string>>;

export const FIELD_START = "■";
export const MESSAGE_KEY = "msg";
export const NO_FIELDS: Fields = Object.freeze({});

const MARKER = /■([A-Za-z]\w*)♦/;

/** Splits formatted text. Without a `msg` field, the message is the whole text. */
export function splitFields(text: string): { message: string; fields: Fields } {
  if (!text.startsWith(FIELD_START)) return { message: text, fields: NO_FIELDS };
  const [before, ...keysAndValues] = text.split(MARKER);
  if (before !== "") return { message: text, fields: NO_FIELDS };
  let message = text;
  const fields: Record<string, string> = {};
  for (let i = 0; i < keysAndValues.length; i += 2) {
    if (keysAndValues[i] === MESSAGE_KEY) message = keysAndValues[i + 1];
    else fields[keysAndValues[i]] = keysAndValues[i + 1];
  }
  return { message, fields };
}

export interface FieldFormat {
  readonly key: string;
  readonly parts: FormatPart[];
}

/** Splits a format before its arguments are known; undefined unless it begins with a marker. */
export function splitFormat(parts: readonly FormatPart[]): FieldFormat[] | undefined {
  const fields: FieldFormat[] = [];
  for (const part of parts) {
    const pieces = typeof part === "string" ? part.split(MARKER) : [part];
    for (const [index, piece] of pieces.entries()) {
      if (index % 2 === 1) fields.push({ key: piece as string, parts: [] });
      else if (piece === "") continue;
      else if (fields.length === 0) return undefined;
      else fields[fields.length - 1].parts.push(piece);
    }
  }
  return fields.length > 0 ? fields : undefined;
}
