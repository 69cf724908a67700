// From Lua values to a tokenized message.

import {
  MAX_STRING_BYTES,
  messageSize,
  putFloat,
  putInt32,
  putInt64,
  putString,
  putToken,
  trimSplitCharacter,
} from "../../core/message.ts";
import { MAX_VARINT_BYTES } from "../../core/varint.ts";
import { stringOf } from "./bytes.ts";
import { CALLER_OF_CALLER, describe, integerIn, MAX_UINT32 } from "./checks.ts";
import type { Parameter } from "./format.ts";
import { lua, type Packed } from "./stdlib.ts";

const TOKEN_BYTES = 4;
const MIN_INT32 = -0x80000000;
const MAX_INT32 = 0x7fffffff;

export interface Argument {
  readonly kind: Parameter["kind"];
  readonly value: number | string;
}

export interface Cutting {
  /** What does not fit in this many bytes is cut or dropped. */
  readonly maxSize?: number;
  readonly keepsCharactersWhole?: boolean;
}

/** Undefined if the value is of the wrong type. */
function convert(kind: Parameter["kind"], value: unknown): number | string | undefined {
  if (kind === "string") return value === undefined ? "NULL" : lua.tostring(value);
  if (kind === "float") return typeof value === "number" ? value : undefined;
  if (typeof value === "boolean") return value ? 1 : 0;
  return integerIn(value);
}

function findProblem(parameter: Parameter, value: unknown): string | undefined {
  if (value === undefined) return parameter.kind === "float" ? "a number" : "an integer";
  if (parameter.kind !== "int32") return undefined;
  const max = parameter.isSigned ? MAX_INT32 : MAX_UINT32;
  if ((value as number) >= MIN_INT32 && (value as number) <= max) return undefined;
  return `a 32-bit integer (for 64 bits, use ${parameter.isSigned ? "%lld" : "%llu or %llx"})`;
}

/** Like those of checks.ts, this check is called straight from a public function. */
export function checkArguments(
  name: string,
  parameters: readonly Parameter[],
  values: Packed,
): Argument[] {
  const count = values.n;
  if (count !== parameters.length) {
    const wanted = parameters.length === 1 ? "1 value" : `${parameters.length} values`;
    lua.error(`${name}: the format takes ${wanted}, got ${count}`, CALLER_OF_CALLER);
  }
  const args: Argument[] = [];
  for (let i = 0; i < count; i++) {
    const { kind, specifier } = parameters[i];
    const value = convert(kind, values[i]);
    const needed = findProblem(parameters[i], value);
    if (needed !== undefined) {
      const problem = `must be ${needed}, got ${describe(values[i])}`;
      lua.error(`${name}: value ${i + 1}, for ${specifier}, ${problem}`, CALLER_OF_CALLER);
    }
    args.push({ kind, value: value as number | string });
  }
  return args;
}

function roomFor(args: readonly Argument[]): number {
  let size = TOKEN_BYTES;
  for (const { value } of args) {
    size +=
      typeof value === "string" ? 1 + Math.min(value.length, MAX_STRING_BYTES) : MAX_VARINT_BYTES;
  }
  return size;
}

export function encodeMessage(token: number, args: readonly Argument[], cutting: Cutting): string {
  const out = new Uint8Array(Math.min(roomFor(args), cutting.maxSize ?? MAX_UINT32));
  let cursor = putToken(out, token);
  for (const { kind, value } of args) {
    const start = cursor;
    if (kind === "int32") cursor = putInt32(out, start, value as number);
    else if (kind === "int64") cursor = putInt64(out, start, value as number);
    else if (kind === "float") cursor = putFloat(out, start, value as number);
    else cursor = putString(out, start, value);
    if (kind === "string" && cursor > 0 && cutting.keepsCharactersWhole === true) {
      cursor = trimSplitCharacter(out, start, cursor);
    }
  }
  return stringOf(out, 0, messageSize(cursor));
}
