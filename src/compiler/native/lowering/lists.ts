// Makes plain arrays, which lie in the engine's heap.

import ts from "typescript";
import { unwrap } from "../../syntax.ts";
import { bare } from "../c-text.ts";
import { narrow, RANGES } from "../integers.ts";
import type { Body } from "./body.ts";
import { boxed } from "./engine-writes.ts";
import { lowerExpression } from "./expressions.ts";
import { emitIteration } from "./iteration.ts";
import { callValue, fillingArray } from "./inlining.ts";
import { expectNumber, toInteger } from "./numbers.ts";
import { memberOf } from "./places.ts";
import { emitLoop, indexValue, sequenceOf, type Sequence } from "./sequences.ts";
import { present } from "./storage.ts";
import { UNDEFINED, type List, type Value } from "./values.ts";

export function newList(body: Body, node: ts.Node, length: string = "0"): List {
  body.allocates(node, "make a plain array; use a typed array of a fixed size");
  const code = body.declare("pl_slot*", "list", `pl_new_list(${length}, ${body.model.site(node)})`);
  return { kind: "list", code, isLocal: true };
}

/** @param position -1 for the end. */
export function insert(
  body: Body,
  node: ts.Node,
  list: List,
  item: Value,
  position: string = "-1",
): void {
  const slot = boxed(body, node, item);
  body.emit(`pl_insert_item(${list.code}, ${position}, ${slot}, ${body.model.site(node)});`);
}

/** Adds the items from `start` on. */
export function insertAll(
  body: Body,
  node: ts.Node,
  list: List,
  items: Sequence,
  start?: string,
): List {
  emitLoop(body, items, (index) => insert(body, node, list, items.at(node, index)), start);
  return list;
}

export function listOf(body: Body, node: ts.Node, items: Iterable<Value>): List {
  const list = newList(body, node);
  for (const item of items) insert(body, node, list, item);
  return list;
}

/** For elements or arguments among which an array is spread. */
export function listOfElements(
  body: Body,
  node: ts.Node,
  elements: readonly ts.Expression[],
): List {
  const list = newList(body, node);
  for (const element of elements) {
    const source = ts.isSpreadElement(element) ? element.expression : element;
    const value = lowerExpression(body, source, true);
    if (source === element) insert(body, element, list, value);
    else insertAll(body, element, list, sequenceOf(body, source, value));
  }
  return list;
}

export function splitText(body: Body, node: ts.Node, text: Value, separator: string): List {
  const list = newList(body, node);
  body.emit(`pl_split(${list.code}, ${text.code}, ${separator});`);
  return list;
}

function lengthCode(body: Body, node: ts.Node, value: Value): string {
  const length = toInteger(body, node, expectNumber(body, node, value), false);
  return bare(narrow(length, RANGES.int32, body.model.site(node)));
}

/** `new Array(n)`, `Array(n)` and `Array.from(…)`; undefined for anything else. */
export function lowerListFactory(
  body: Body,
  call: ts.CallExpression | ts.NewExpression,
): Value | undefined {
  const { project } = body.model;
  const callee = unwrap(call.expression);
  const [first, second, third] = call.arguments ?? [];
  if (project.builtInName(callee) === "Array" && !second) {
    return newList(
      body,
      call,
      first && lengthCode(body, first, lowerExpression(body, first, false)),
    );
  }
  const isFrom = ts.isPropertyAccessExpression(callee) && callee.name.text === "from";
  if (!isFrom || project.builtInName(callee.expression) !== "Array" || third) return undefined;
  const source = body.copy(lowerExpression(body, first, true));
  const map = mapperOf(body, call, second);
  const list = newList(body, call);
  // It sees what its callback does to the source.
  if (source.kind === "plain" || source.kind === "any") {
    const index = `pl_list_length(${list.code})`;
    emitIteration(body, first, present(body, first, source), (item) =>
      insert(body, call, list, map(item(first), body.declare("int32_t", "index", index))),
    );
    return list;
  }
  const items = sourceItems(body, first, source);
  const length = source.kind === "list" ? `pl_list_length(${items.value.code})` : items.length;
  return insertAll(body, call, list, {
    ...items,
    length,
    at: (node, i) => map(items.at(node, i), i),
  });
}

/** The callback of `Array.from`, or of a typed array's. */
export function mapperOf(
  body: Body,
  call: ts.Node,
  node: ts.Expression | undefined,
): (item: Value, index: string) => Value {
  const callback = node && fillingArray(lowerExpression(body, node, false));
  return (item, index) =>
    callback ? callValue(body, call, callback, [item, indexValue(index)]) : item;
}

/** As `sequenceOf`, but it takes `{ length }` too. */
export function sourceItems(body: Body, node: ts.Node, source: Value): Sequence {
  if (source.kind !== "record" || source.isTuple) return sequenceOf(body, node, source);
  const count = lengthCode(body, node, memberOf(body, node, source, "length").read(false));
  const length = body.declare("int32_t", "count", `pl_max_int32_t(${count}, 0)`);
  return { value: UNDEFINED, length, at: () => UNDEFINED };
}
