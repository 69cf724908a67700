// Plain arrays that native code makes. They have the engine's layout but lie outside its heap, and
// are copied there only if they are returned.

import ts from "typescript";
import { isWritten, unwrap, withWrappers } from "../../syntax.ts";
import { bare, not } from "../c-text.ts";
import { refuse } from "../check.ts";
import { constantInteger, integer, narrow, RANGES } from "../integers.ts";
import type { Body } from "./body.ts";
import { lowerChoice } from "./branches.ts";
import { order, truthOf } from "./comparisons.ts";
import { LENGTHS, lowerPosition } from "./indexes.ts";
import { itemPlace, writeSlot } from "./engine-values.ts";
import { lowerExpression } from "./expressions.ts";
import { callValue } from "./inlining.ts";
import { expectNumber, toInteger } from "./numbers.ts";
import { memberOf } from "./places.ts";
import { emitLoop, indexValue, sequenceOf, type Sequence } from "./sequences.ts";
import { demand } from "./storage.ts";
import { UNDEFINED, type List, type Value } from "./values.ts";

const CHANGING_METHODS = /^(push|pop|shift|unshift|sort|reverse|fill)$/;

function newList(body: Body, node: ts.Node, length: string = "0"): List {
  body.usesEngine(node, "make a plain array; use a typed array of a fixed size");
  body.found.allocates = true;
  const code = body.declare("pl_slot*", "list", `pl_new_list(${length}, ${body.model.site(node)})`);
  return { kind: "list", code, origins: ["made"], isLocal: true };
}

function insert(body: Body, node: ts.Node, list: List, item: Value, position: string = "-1"): void {
  writeSlot(body, node, list, `pl_insert_item(${list.code}, ${position})`, body.keep(item));
}

export function listOf(body: Body, node: ts.Node, items: Iterable<Value>): List {
  const list = newList(body, node);
  for (const item of items) insert(body, node, list, item);
  return list;
}

/** An array literal that spreads another array, or that has to be able to change. */
export function lowerListLiteral(body: Body, node: ts.ArrayLiteralExpression): List {
  const list = newList(body, node);
  for (const element of node.elements) {
    if (!ts.isSpreadElement(element)) {
      insert(body, element, list, lowerExpression(body, element, true));
      continue;
    }
    const items = sequenceOf(
      body,
      element.expression,
      lowerExpression(body, element.expression, true),
    );
    emitLoop(body, items, (index) => insert(body, element, list, items.at(element, index)));
  }
  return list;
}

export function splitText(body: Body, node: ts.Node, text: Value, separator: string): List {
  const list = newList(body, node);
  body.emit(`pl_split(${list.code}, ${text.code}, ${separator});`);
  return list;
}

/** Whether this use of a variable that starts as `literal` calls for more than a tuple. */
export function needsList(use: ts.Node, literal: ts.ArrayLiteralExpression): boolean {
  const { parent } = withWrappers(use);
  if (literal.elements.length === 0) return true;
  if (ts.isPropertyAccessExpression(parent)) return CHANGING_METHODS.test(parent.name.text);
  return (
    ts.isElementAccessExpression(parent) &&
    isWritten(parent) &&
    !ts.isLiteralExpression(parent.argumentExpression)
  );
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
  const [first, second] = call.arguments ?? [];
  if (project.builtInName(callee) === "Array" && !second) {
    return newList(
      body,
      call,
      first && lengthCode(body, first, lowerExpression(body, first, false)),
    );
  }
  const isFrom = ts.isPropertyAccessExpression(callee) && callee.name.text === "from";
  if (!isFrom || project.builtInName(callee.expression) !== "Array") return undefined;
  const source = lowerExpression(body, first, true);
  const isCount = source.kind === "record" && !source.isTuple;
  const count =
    isCount && lengthCode(body, first, memberOf(body, first, source, "length").read(false));
  const items: Sequence = count
    ? { value: source, length: body.declare("int32_t", "count", count), at: () => UNDEFINED }
    : sequenceOf(body, first, source);
  const callback = second && lowerExpression(body, second, false);
  const list = newList(body, call);
  emitLoop(body, items, (index) => {
    const item = items.at(call, index);
    insert(
      body,
      call,
      list,
      callback ? callValue(body, call, callback, [item, indexValue(index)]) : item,
    );
  });
  return list;
}

/** `map`, `filter` and `slice` of anything that in JavaScript is a plain array. */
export function lowerListCopy(
  body: Body,
  call: ts.CallExpression,
  items: Sequence,
  name: string,
): Value | undefined {
  const [first, second] = call.arguments;
  if (name === "slice") {
    const start = lowerPosition(body, first, items.length, "0", true);
    const length = lowerPosition(body, second, items.length, items.length, true);
    const list = newList(body, call);
    emitLoop(
      body,
      { ...items, length },
      (index) => insert(body, call, list, items.at(call, index)),
      start,
    );
    return list;
  }
  if (name !== "map" && name !== "filter") return undefined;
  const callback = lowerExpression(body, first, false);
  const list = newList(body, call);
  emitLoop(body, items, (index) => {
    const item = items.at(call, index);
    const result = callValue(body, call, callback, [item, indexValue(index), items.value]);
    if (name === "map") return insert(body, call, list, result);
    body.emitBranch(
      truthOf(call, result),
      body.capture(() => insert(body, call, list, item)).lines,
      [],
    );
  });
  return list;
}

function sort(body: Body, call: ts.CallExpression, list: List, items: Sequence): void {
  const [comparison] = call.arguments;
  if (!comparison) refuse(call, "sort a plain array as text; write `sort((a, b) => a - b)`");
  const callback = lowerExpression(body, comparison, false);
  const step = (index: string): void => {
    const at = body.names.local("at");
    const { lines, result } = body.capture(() => {
      const difference = callValue(body, call, callback, [
        items.at(call, `${at} - 1`),
        items.at(call, at),
      ]);
      return order(body, call, ">", difference, constantInteger(0));
    });
    const swap = `pl_swap_items(${list.code}, ${at} - 1, ${at}, ${body.model.site(call)});`;
    body.emitBlock(`for (int32_t ${at} = ${index}; ${at} > 0; ${at}--)`, [
      ...lines,
      `if (${bare(not(result))}) break;`,
      swap,
    ]);
  };
  emitLoop(body, items, step, "1");
}

/** The methods that change a plain array. Only one that native code made can change its length. */
export function lowerListChange(
  body: Body,
  call: ts.CallExpression,
  list: List,
  items: Sequence,
  name: string,
): Value | undefined {
  if (!CHANGING_METHODS.test(name)) return undefined;
  const [first, second, third] = call.arguments;
  body.usesEngine(call, "change a plain array; use a typed array");
  body.found.hasEffects ||= !list.isLocal;
  if (name === "fill") {
    const item = body.copy(lowerExpression(body, first, true));
    const start = lowerPosition(body, second, items.length, "0", true);
    const length = lowerPosition(body, third, items.length, items.length, true);
    emitLoop(
      body,
      { ...items, length },
      (index) => itemPlace(body, call, list, index).write(call, item),
      start,
    );
  } else if (name === "sort") {
    sort(body, call, list, items);
  } else if (name === "reverse") {
    const swap = (index: string): void =>
      body.emit(
        `pl_swap_items(${list.code}, ${index}, ${items.length} - 1 - ${index}, ${body.model.site(call)});`,
      );
    emitLoop(body, { ...items, length: `${items.length} / 2` }, swap);
  } else {
    return changeLength(body, call, list, items, name);
  }
  return list;
}

function changeLength(
  body: Body,
  call: ts.CallExpression,
  list: List,
  items: Sequence,
  name: string,
): Value {
  demand(body, call, list, "growable");
  if (name === "push" || name === "unshift") {
    const values = call.arguments.map((each) => body.copy(lowerExpression(body, each, true)));
    values.forEach((value, i) =>
      insert(body, call, list, value, name === "push" ? "-1" : String(i)),
    );
    return body.copy(integer(`pl_list_length(${list.code})`, LENGTHS), "length");
  }
  const index = name === "pop" ? `${items.length} - 1` : "0";
  const take = (): Value => {
    const item = items.at(call, index);
    body.emit(`pl_remove_item(${list.code}, ${index});`);
    return item;
  };
  return lowerChoice(body, call, `(${items.length} > 0)`, take, () => UNDEFINED, "taken");
}
