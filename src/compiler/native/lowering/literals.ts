// Object and array literals. One is held by value, unless it must be an object of the engine's.

import ts from "typescript";
import { refuse } from "../check.ts";
import type { Body } from "./body.ts";
import { constantTable, mustBeReal, record } from "./constants.ts";
import { setKeyed } from "./engine-calls.ts";
import { evaluate } from "./formulas.ts";
import { boxed } from "./engine-writes.ts";
import { lowerExpression } from "./expressions.ts";
import { listOf, listOfElements } from "./lists.ts";
import { itemOf } from "./patterns.ts";
import { makeReal } from "./demands.ts";
import { constantText, type Plain, type TypedArray, type Value } from "./values.ts";

/** @param node and `role` tell this tuple from all others. */
export function tupleOf(body: Body, node: ts.Node, role: string, items: readonly Value[]): Value {
  const origin = body.cell(node, role);
  if (mustBeReal(origin)) return listOf(body, node, items);
  return record(
    body.model,
    true,
    items.map((item, i) => [String(i), item]),
    [origin],
  );
}

/** How many items a spread has, if its type tells. */
export function spreadLength(
  { model }: Body,
  { expression }: ts.SpreadElement,
): number | undefined {
  const type = model.typeAt(expression);
  if (!model.project.checker.isTupleType(type)) return undefined;
  const { minLength, elementFlags } = (type as ts.TupleTypeReference).target;
  return minLength === elementFlags.length ? minLength : undefined;
}

export function spreadItems(body: Body, node: ts.SpreadElement, length: number): Value[] {
  const source = body.copy(lowerExpression(body, node.expression, true));
  const { checker } = body.model.project;
  const types = checker.getTypeArguments(body.model.typeAt(node.expression) as ts.TypeReference);
  return Array.from({ length }, (_, i) =>
    body.inCopy(String(i), () => itemOf(body, node, source, i, types[i])),
  );
}

export function lowerElements(
  body: Body,
  node: ts.Node,
  elements: readonly ts.Expression[],
): Value {
  const origin = body.cell(node, "tuple");
  const isOpen = (each: ts.Node): boolean =>
    ts.isSpreadElement(each) && spreadLength(body, each) === undefined;
  if (elements.some(isOpen)) return listOfElements(body, node, elements);
  const items = elements.flatMap((each) =>
    ts.isSpreadElement(each)
      ? spreadItems(body, each, spreadLength(body, each) as number)
      : [lowerExpression(body, each, true)],
  );
  const tuple = tupleOf(body, node, "tuple", items);
  if (tuple.kind !== "record") return tuple;
  const constants = elements.map((each) => body.model.constants.of(each)?.value);
  const asTable = (): TypedArray | undefined =>
    constantTable(body.model, node, constants, [origin], node);
  return { ...tuple, asTable };
}

function valueOf(body: Body, property: ts.ObjectLiteralElementLike): Value {
  if (ts.isShorthandPropertyAssignment(property)) return lowerExpression(body, property.name, true);
  if (ts.isPropertyAssignment(property)) return lowerExpression(body, property.initializer, true);
  refuse(property, "make an object with a method or an accessor; declare a class");
}

/** Undefined for a key that a record cannot have: computed, or an index, which would come first. */
function recordKey({ name }: ts.ObjectLiteralElementLike): string | undefined {
  const key = name && "text" in name ? name.text : undefined;
  if (name && key === "__proto__") refuse(name, "set a prototype; declare a class");
  return key === undefined || /^\d/.test(key) ? undefined : key;
}

function lowerPlain(body: Body, node: ts.ObjectLiteralExpression): Plain {
  body.allocates(node, "make an object that changes or is kept; use the fields of a class");
  const code = body.declare("pl_slot*", "object", "pl_new_plain()");
  const object: Plain = { kind: "plain", code, isLocal: true };
  let keys: Set<string> | undefined = new Set();
  for (const property of node.properties) {
    const key = recordKey(property);
    if (ts.isSpreadAssignment(property)) {
      const source = lowerExpression(body, property.expression, true);
      evaluate(body, property, "Object.assign($0, $1)", [object, source]);
    } else if (key !== undefined && keys && !keys.has(key)) {
      const value = boxed(body, property, valueOf(body, property));
      body.emit(`pl_append_property(${code}, ${body.model.key(key)}, ${value});`);
      keys.add(key);
      continue;
    } else {
      const { name } = property;
      const computed = ts.isComputedPropertyName(name)
        ? body.copy(lowerExpression(body, name.expression, false))
        : constantText(name.text);
      setKeyed(body, property, object, computed, valueOf(body, property));
    }
    keys = undefined;
  }
  return object;
}

export function lowerObjectLiteral(body: Body, node: ts.ObjectLiteralExpression): Value {
  const origin = body.cell(node, "record");
  if (origin.demands.has("real")) return lowerPlain(body, node);
  const giveUp = (): never => makeReal(body, node, record(body.model, false, [], [origin]));
  const entries = node.properties.flatMap((property): [string, Value][] => {
    if (!ts.isSpreadAssignment(property))
      return [[recordKey(property) ?? giveUp(), valueOf(body, property)]];
    const given = lowerExpression(body, property.expression, true);
    if (given.kind === "never") return [];
    const isKnown = given.kind === "record" && given.shapes.length === 1 && !given.isTuple;
    return isKnown && !given.absent ? [...given.members] : giveUp();
  });
  return record(body.model, false, entries, [origin]);
}
