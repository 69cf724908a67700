// Build-time values as C.

import type ts from "typescript";
import { classOf, isObject, isTable, isPlain } from "../../constants/objects.ts";
import { constantInteger } from "../integers.ts";
import type { Cell } from "../cells.ts";
import type { Model } from "../model.ts";
import { isArrayClass } from "../types.ts";
import type { Body } from "./body.ts";
import { constantFloat } from "./floats.ts";
import {
  boolean,
  constantText,
  nothingValue,
  UNDEFINED,
  type Origin,
  type RecordValue,
  type TypedArray,
  type Value,
} from "./values.ts";

/** A plain array of numbers is read as if it were a typed one. */
function asTyped(value: unknown): unknown {
  if (!Array.isArray(value) || Array.from(value).some((each) => typeof each !== "number")) {
    return value;
  }
  if (value.every((each) => Object.is(each, each | 0))) return Int32Array.from(value);
  if (value.every((each) => Object.is(each, each >>> 0))) return Uint32Array.from(value);
  return Float64Array.from(value);
}

/** @param identity of the array, by which it goes to flash only once. */
export function constantTable(
  model: Model,
  node: ts.Node,
  constant: unknown,
  from: readonly Origin[],
  identity: unknown = constant,
): TypedArray | undefined {
  const table = asTyped(constant);
  const arrayClass = isTable(table) ? classOf(table) : "";
  if (!isTable(table) || !isArrayClass(arrayClass)) return undefined;
  const name = model.table(identity as object, table, node.getText().slice(0, 40));
  const code = `PL_TABLE(${arrayClass}, ${name}, ${table.length})`;
  const origins = table === constant ? [...from, "flash" as const] : from;
  return { kind: "array", class: arrayClass, code, origins, expectedLength: table.length };
}

export function record(
  model: Model,
  isTuple: boolean,
  entries: readonly (readonly [string, Value])[],
  origins: readonly Origin[],
): RecordValue {
  const members = new Map(entries);
  const shape = model.shape([...members.keys()]);
  return { kind: "record", code: String(shape), isTuple, members, shapes: [shape], origins };
}

/** A larger object stays in the engine, as it would be copied at every use. */
const MAX_MEMBERS = 64;

/** Whether a literal, or a copy of a constant, will not do for all that is demanded of it. */
export function mustBeReal({ demands }: Cell): boolean {
  return demands.has("real") || demands.has("written");
}

/** The origin of a constant object, or undefined if the script's own object is needed instead. */
export function constantOrigin(body: Body, node: ts.Node): Cell | undefined {
  const origin = body.cell(node, "constant");
  const isReturned = origin.demands.has("returned") && !body.model.project.isLibrary(node);
  return mustBeReal(origin) || isReturned ? undefined : origin;
}

export function lowerConstant(body: Body, node: ts.Expression): Value | undefined {
  const constant = body.model.constants.of(node);
  if (!constant) return undefined;
  if (!isObject(constant.value)) return constantValue(body.model, node, constant.value, []);
  const origin = constantOrigin(body, node);
  return origin && constantValue(body.model, node, constant.value, [origin]);
}

/** @returns undefined for what C cannot hold. */
function constantValue(
  model: Model,
  node: ts.Node,
  constant: unknown,
  origins: readonly Origin[],
): Value | undefined {
  switch (typeof constant) {
    case "undefined":
      return UNDEFINED;
    case "boolean":
      return boolean(String(constant));
    case "string":
      return constantText(constant);
    case "bigint":
      return {
        kind: "int64",
        code: `(int64_t)${BigInt.asUintN(64, constant)}ull`,
        bigint: `(${constant}n)`,
      };
    case "number":
      return Number.isSafeInteger(constant) ? constantInteger(constant) : constantFloat(constant);
  }
  if (constant === null) return nothingValue("null");
  const table = constantTable(model, node, constant, origins);
  const isTuple = Array.isArray(constant);
  if (table ?? (!isTuple && !isPlain(constant as object))) return table;
  const entries = Object.entries(constant as object);
  if (entries.length > MAX_MEMBERS) return undefined;
  const members = entries.map(
    ([key, each]) => [key, constantValue(model, node, each, origins)] as const,
  );
  const isHeld = members.every((entry): entry is [string, Value] => entry[1] !== undefined);
  return isHeld ? record(model, isTuple, members, origins) : undefined;
}
