// Build-time values as C.

import type ts from "typescript";
import { primitiveLiteral } from "../../constants/literal.ts";
import { classOf, isObject, isTable, isPlain } from "../../constants/objects.ts";
import { constantInteger } from "../integers.ts";
import type { Model } from "../model.ts";
import { isArrayClass } from "../types.ts";
import { constantFloat } from "./floats.ts";
import {
  boolean,
  constantText,
  nothingValue,
  UNDEFINED,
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
  identity: unknown = constant,
): TypedArray | undefined {
  const table = asTyped(constant);
  const arrayClass = isTable(table) ? classOf(table) : "";
  if (!isTable(table) || !isArrayClass(arrayClass)) return undefined;
  const name = model.table(identity as object, table, node.getText().slice(0, 40));
  const code = `PL_TABLE(${arrayClass}, ${name}, ${table.length})`;
  // The engine's class of a plain array is not this one, so it must never go back there.
  const origins = table === constant ? (["flash"] as const) : (["flash", "part"] as const);
  return { kind: "array", class: arrayClass, code, origins, expectedLength: table.length };
}

export function record(
  model: Model,
  isTuple: boolean,
  entries: readonly (readonly [string, Value])[],
): RecordValue {
  const members = new Map(entries);
  const shape = model.shape([...members.keys()]);
  return { kind: "record", code: String(shape), isTuple, members, shapes: [shape] };
}

/** A larger object stays in the engine, as it would be copied at every use. */
const MAX_MEMBERS = 64;

/** The value, knowing its own source if it is an object or an array of primitives. */
export function withSource(value: Value, constant: unknown): Value {
  if (!isObject(constant) || isTable(constant) || Object.values(constant).some(isObject))
    return value;
  const parts = (): string[] =>
    Object.entries(constant).map(
      ([key, each]) =>
        (Array.isArray(constant) ? "" : `[${JSON.stringify(key)}]: `) + primitiveLiteral(each),
    );
  return {
    ...value,
    source: () =>
      Array.isArray(constant) ? `[${parts().join(", ")}]` : `{ ${parts().join(", ")} }`,
  };
}

/** @returns undefined for what C cannot hold. */
export function constantValue(model: Model, node: ts.Node, constant: unknown): Value | undefined {
  switch (typeof constant) {
    case "undefined":
      return UNDEFINED;
    case "boolean":
      return boolean(String(constant));
    case "string":
      return constantText(constant);
    case "bigint":
      return { kind: "int64", code: `(int64_t)${BigInt.asUintN(64, constant)}ull` };
    case "number":
      return Number.isSafeInteger(constant) ? constantInteger(constant) : constantFloat(constant);
  }
  if (constant === null) return nothingValue("null");
  const table = constantTable(model, node, constant);
  const isTuple = Array.isArray(constant);
  if (table ?? (!isTuple && !isPlain(constant as object))) return table;
  const entries = Object.entries(constant as object);
  if (entries.length > MAX_MEMBERS) return undefined;
  const members = entries.map(([key, each]) => [key, constantValue(model, node, each)] as const);
  const isHeld = members.every((entry): entry is [string, Value] => entry[1] !== undefined);
  return isHeld ? record(model, isTuple, members) : undefined;
}
