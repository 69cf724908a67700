// What a use of a value demands of where it came from, and the wider forms that cells then take.

import type ts from "typescript";
import { Cell, type Demand } from "../cells.ts";
import { refuse } from "../check.ts";
import type { Model } from "../model.ts";
import { ANY, describeType, isNumber, type NativeType } from "../types.ts";
import type { Body } from "./body.ts";
import { type Value } from "./values.ts";

const DEMAND_REFUSALS: Readonly<Record<string, string | undefined>> = {
  "written flash": "write to a build-time table, which is in flash; use a copy in RAM",
  "whole part":
    "use a part of an array or a string in this way; pass the whole, with a start and an end",
  "sized openEnded": "tell this DataView's length; give `new DataView` its third argument",
};

/** Notes what is needed of a value, so that none that falls short can ever get here. */
export function demand(body: Body, node: ts.Node, value: Value, need: Demand): void {
  for (const origin of "origins" in value ? value.origins : []) {
    const refusal = typeof origin === "string" && DEMAND_REFUSALS[`${need} ${origin}`];
    if (refusal) refuse(node, refusal);
    if (!(origin instanceof Cell)) continue;
    body.model.include(origin.demands, need);
    // A parameter's callers choose another version instead.
    if (need === "real" && origin.type.kind === "record" && !origin.hasDeclaredClass)
      holdAs(body.model, origin, { kind: origin.type.isTuple ? "list" : "plain" });
  }
}

/** Has a later pass make a record, or a table of constants, in the engine's heap. */
export function makeReal(body: Body, node: ts.Node, value: Value): never {
  demand(body, node, value, "real");
  refuse(node, `use ${describeType(value)} as an object here; pass one in from interpreted code`);
}

const MAX_NESTING = 8;
export const KINDS_OF_OBJECTS = /^(record|array|plain|list|object)$/;

export function holdAs(model: Model, cell: Cell, type: NativeType): void {
  model.update(cell, "type", type);
  cell.members.clear();
}

export function holdAnything(model: Model, cell: Cell): void {
  holdAs(model, cell, ANY);
  model.update(cell, "nothing", undefined);
}

/** Has a later pass hold what may be null or undefined as the engine does, which tells them apart. */
export function tellApart(body: Body, node: ts.Node, { blurredIn }: Value): never {
  if (blurredIn && !body.model.project.isLibrary(node)) holdAnything(body.model, blurredIn);
  refuse(node, "tell null from undefined where both can occur; write `== null`, or use only one");
}

/** Whether the user's code gives a cell values of two sorts, such as a number and a string. */
export function needsAnything(body: Body, node: ts.Node, value: Value, cell: Cell): boolean {
  if (cell.hasDeclaredClass || cell.staysWhole || body.model.project.isLibrary(node)) return false;
  if (/^(printable|int64)$/.test(cell.type.kind)) return false;
  if (value.kind === "any" || value.bigint) return true;
  const sorts = [cell.type, value].map(({ kind }) =>
    isNumber({ kind }) ? "number" : KINDS_OF_OBJECTS.test(kind) ? "object" : kind,
  );
  return (
    sorts[0] !== sorts[1] && sorts.every((sort) => /^(number|boolean|text|object)$/.test(sort))
  );
}

/** What can hold both a cell's objects and this one, if the cell's own type cannot. */
export function commonKind(cell: Cell, value: Value, depth: number): "plain" | "list" | undefined {
  const { type } = cell;
  const areObjects = KINDS_OF_OBJECTS.test(type.kind) && KINDS_OF_OBJECTS.test(value.kind);
  if (!areObjects || cell.hasDeclaredClass || type.kind === "plain") return undefined;
  const isIndexed = (each: Value | NativeType): boolean =>
    each.kind === "record" ? each.isTuple : each.kind === "array" || each.kind === "list";
  const common = isIndexed(type) && isIndexed(value) ? "list" : "plain";
  if (type.kind === "object" && value.kind === "object") return undefined;
  if (describeType(type) !== describeType(value)) return common;
  if (value.kind !== "record") return undefined;
  const hasOtherLength = value.isTuple && [...cell.shapes].some((each) => each !== value.shapes[0]);
  return hasOtherLength || depth > MAX_NESTING ? common : undefined;
}
