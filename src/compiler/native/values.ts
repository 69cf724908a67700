// Lowered expressions, and the C types of the places that hold them.

import type ts from "typescript";
import { cString } from "./c-text.ts";
import { refuse } from "./check.ts";
import { classOf, isTable } from "../constants/literal.ts";
import { constantInteger, cType, type Integer } from "./integers.ts";
import type { Cell, Model } from "./model.ts";
import { describeType, isArrayClass, type NativeType } from "./types.ts";

type NonInteger = Exclude<NativeType, { kind: "integer" }>;

/** As with an Integer, `code` has no side effects but for throwing. */
export type Other = NonInteger & {
  readonly code: string;
  /** The cells that an array may have come from; null stands for a table in flash. */
  readonly origins?: readonly (Cell | null)[];
};

export type Value = Integer | Other;

export const VOID: Value = { kind: "void", code: "" };

export function boolean(code: string): Other {
  return { kind: "boolean", code };
}

export function cTypeOf(model: Model, type: NonInteger): string {
  if (type.kind === "array") return `pl_${type.class}`;
  if (type.kind === "object") return `${model.struct(type.class).name}*`;
  const names = { boolean: "bool", text: "const char*", float: "double", int64: "int64_t" };
  return type.kind === "void" ? "void" : names[type.kind];
}

export function valueType(model: Model, value: Value): string {
  return value.kind === "integer" ? cType(value) : cTypeOf(model, value);
}

export function cellType(model: Model, cell: Cell): string {
  return cell.type.kind === "integer" ? cell.integerType : cTypeOf(model, cell.type);
}

export function expectInteger(node: ts.Node, value: Value): Integer {
  if (value.kind === "integer") return value;
  if (value.kind === "float") {
    refuse(
      node,
      "compute with fractions or beyond 2^53; scale to integers, as in `((x * 3) / 2) | 0`",
    );
  }
  const advice = value.kind === "boolean" ? "write `flag ? 1 : 0`" : "do that in interpreted code";
  refuse(node, `use a ${describeType(value)} as a number; ${advice}`);
}

/** A plain array of integers is read as if it were a typed one. */
function asTable(value: unknown): unknown {
  if (!Array.isArray(value) || value.some((each) => typeof each !== "number")) return value;
  if (value.every((each) => Object.is(each, each | 0))) return Int32Array.from(value);
  return value.every((each) => Object.is(each, each >>> 0)) ? Uint32Array.from(value) : value;
}

/** @param identity of an array, by which it goes to flash only once. */
export function constantValue(
  model: Model,
  node: ts.Node,
  constant: unknown,
  identity: unknown = constant,
): Value {
  if (typeof constant === "boolean") return boolean(String(constant));
  if (typeof constant === "string") return { kind: "text", code: cString(constant) };
  if (typeof constant === "bigint") {
    return { kind: "int64", code: `(int64_t)${BigInt.asUintN(64, constant)}ull` };
  }
  if (typeof constant === "number") {
    if (Number.isSafeInteger(constant)) return constantInteger(constant);
    const infinite = constant > 0 ? "__builtin_inf()" : "(-__builtin_inf())";
    const special = Number.isNaN(constant) ? '__builtin_nan("")' : infinite;
    return {
      kind: "float",
      code: Number.isFinite(constant) ? `(${constant.toExponential()})` : special,
    };
  }
  const table = asTable(constant);
  const arrayClass = isTable(table) ? classOf(table) : "";
  if (!isTable(table) || !isArrayClass(arrayClass)) {
    refuse(node, "hold this constant; use a number, a boolean or an array of 32-bit integers");
  }
  const name = model.table(identity as object, table, node.getText().slice(0, 40));
  const code = `PL_TABLE(${arrayClass}, ${name}, ${table.length})`;
  return { kind: "array", class: arrayClass, code, origins: [null] };
}

/** Notes that native code stores into `array`, so that no table in flash can ever get there. */
export function markWritten(model: Model, node: ts.Node, array: Value): void {
  for (const origin of ("origins" in array && array.origins) || []) {
    if (!origin) refuse(node, "write to a build-time table, which is in flash; use a copy in RAM");
    model.raise(origin, "isWrittenThrough");
  }
}
