// Native values as the engine's, for its objects to hold and its functions to take.

import type ts from "typescript";
import { bare, cString } from "../c-text.ts";
import { refuse } from "../check.ts";
import { cType } from "../integers.ts";
import { describeType } from "../types.ts";
import type { Body } from "./body.ts";
import { arrayObject } from "./buffers.ts";
import { evaluate } from "./formulas.ts";
import { toFloat } from "./floats.ts";
import { demand, makeReal, tellApart } from "./demands.ts";
import { assumePresent, type Value } from "./values.ts";

export function noteChange(body: Body, node: ts.Node, owner: Value): void {
  body.allocates(
    node,
    "change a plain object or array; use an instance of a class, or a typed array",
  );
  body.found.hasEffects ||= !("isLocal" in owner && owner.isLocal);
}

/** The engine's object that a value stands for. */
export function referenceTo(body: Body, node: ts.Node, value: Value): string {
  switch (value.kind) {
    case "plain":
    case "list":
      return value.code;
    case "object":
      return `${value.code}->script`;
    case "record":
      return makeReal(body, node, value);
    case "array":
    case "view":
      demand(body, node, value, "real");
      body.allocates(node, `use ${describeType(value)} as an object; use its elements`);
      return body.declare("pl_slot*", "object", arrayObject(body.model, value, value.code));
    case "function":
      return refuse(
        node,
        "give one of its functions to the engine; write a loop, or have interpreted code pass the function in",
      );
    default:
      refuse(node, `give the engine ${describeType(value)}; give it a number or a string`);
  }
}

function writeContent(body: Body, node: ts.Node, slot: string, value: Value): void {
  const write = (type: string, code: string): void =>
    body.emit(`pl_write_${type}(${slot}, ${bare(code)});`);
  if (value.kind === "never") return write("nothing", "false");
  if (value.kind === "any" || value.bigint) {
    const { code } = value.bigint ? evaluate(body, node, value.bigint, []) : value;
    return body.emit(`pl_assign(${slot}, PL_SLOT(${code}));`);
  }
  if (value.kind === "boolean") return write("bool", value.code);
  if (value.kind === "text") {
    if (value.literal !== undefined) return write("literal", cString(value.literal));
    if (value.choice) return write("literal", `${value.code}.data`);
    body.allocates(node, "give the engine a string; use a number");
    return write("text", value.code);
  }
  if (value.kind === "integer" && !value.negativeZero && !value.asDouble)
    return write(cType(value) === "int32_t" ? "int32" : "int64", value.code);
  if (value.kind === "integer" || value.kind === "float")
    return write("double", toFloat(value).code);
  write("reference", referenceTo(body, node, value));
}

export function writeValue(body: Body, node: ts.Node, slot: string, value: Value): void {
  if (!value.absent) return writeContent(body, node, slot, value);
  if (value.nothing === "either") tellApart(body, node, value);
  body.emitBranch(
    value.absent,
    [`pl_write_nothing(${slot}, ${value.nothing === "null"});`],
    body.capture(() => writeContent(body, node, slot, assumePresent(value))).lines,
  );
}

/** @returns the name of an array of slots, which start with these values. */
export function slotsOf(
  body: Body,
  node: ts.Node,
  values: readonly Value[],
  count: number = values.length,
): string {
  const name = body.names.local("slots");
  body.emit(`pl_spare ${name}[${count}];`);
  values.forEach((value, i) => writeValue(body, node, `PL_SLOT(${name}[${i}])`, value));
  return name;
}

/** A slot that holds the value. */
export function boxed(body: Body, node: ts.Node, value: Value): string {
  return `PL_SLOT(${slotsOf(body, node, [value])}[0])`;
}
