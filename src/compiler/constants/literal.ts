// Build-time values as JavaScript source.

import type ts from "typescript";
import { SourceError } from "../problems.ts";
import { isObject } from "./constants.ts";

export type Table = ArrayBufferView & ArrayLike<number | bigint>;

/** Build-time values come from another realm, so `instanceof` cannot name their class. */
export function classOf(value: object): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isTable(value: unknown): value is Table {
  return ArrayBuffer.isView(value) && classOf(value) !== "DataView";
}

export function primitiveLiteral(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (value === undefined) return "void 0";
  if (Object.is(value, -0)) return "-0";
  // The names NaN and Infinity could be shadowed.
  if (typeof value === "number" && !Number.isFinite(value)) return `${Math.sign(value) || 0} / 0`;
  return String(value);
}

export interface LiteralStyle {
  /** The expression for a typed array. */
  table(table: Table): string;
  /** The expression for an array or a plain object, given its literal. */
  object(source: string): string;
}

export function literal(
  node: ts.Node,
  value: unknown,
  style: LiteralStyle,
  enclosing: readonly object[] = [],
): string {
  if (!isObject(value) && typeof value !== "symbol") return primitiveLiteral(value);
  if (isTable(value)) return style.table(value);
  const object = Object(value) as object;
  if (enclosing.includes(object)) throw new SourceError(node, "the result contains itself");

  const inner = (each: unknown): string => literal(node, each, style, [...enclosing, object]);
  if (Array.isArray(object)) return style.object(`[${Array.from(object, inner).join(", ")}]`);
  const prototype: unknown = Object.getPrototypeOf(object);
  if (classOf(object) !== "Object" || (prototype && Object.getPrototypeOf(prototype))) {
    throw new SourceError(
      node,
      `a build-time result cannot hold a ${object.constructor.name}; ` +
        "use numbers, strings, booleans, typed arrays, arrays and plain objects",
    );
  }
  const members = Object.entries(object).map(
    ([key, each]) =>
      `${key === "__proto__" ? '["__proto__"]' : JSON.stringify(key)}: ${inner(each)}`,
  );
  return style.object(`{ ${members.join(", ")} }`);
}
