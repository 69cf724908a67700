// The methods that copy or change a plain array.

import ts from "typescript";
import { bare, not } from "../c-text.ts";
import { constantInteger, integer } from "../integers.ts";
import type { Body } from "./body.ts";
import { lowerChoice } from "./branches.ts";
import { equality, order, truthOf } from "./comparisons.ts";
import { LENGTHS, lowerPosition } from "./indexes.ts";
import { evaluate } from "./formulas.ts";
import { itemPlace } from "./engine-values.ts";
import { noteChange } from "./engine-writes.ts";
import { lowerExpression } from "./expressions.ts";
import { callValue, fillingArray } from "./inlining.ts";
import { emitLoop, indexValue, skipHole, type Sequence } from "./sequences.ts";
import { UNDEFINED, type List, type Value } from "./values.ts";
import { insert, newList } from "./lists.ts";

export const CHANGING_METHODS = /^(push|pop|shift|unshift|sort|reverse|fill)$/;

/** `map`, `flatMap`, `filter` and `slice` of anything that in JavaScript is a plain array. */
export function lowerListCopy(
  body: Body,
  call: ts.CallExpression,
  items: Sequence,
  name: string,
): Value | undefined {
  if (!/^(slice|map|flatMap|filter)$/.test(name)) return undefined;
  const [first, second] = call.arguments;
  if (items.value.kind === "list")
    body.require(`pl_is_ordinary_list(${items.value.code})`, "PL_WRONG_TYPE", call);
  if (name === "slice") {
    const start = lowerPosition(body, first, items.length, "0", true);
    const end = lowerPosition(body, second, items.length, items.length, true);
    const list = newList(body, call, `pl_max_int32_t(${end} - ${start}, 0)`);
    const copy = (index: string): void => {
      skipHole(body, items, index);
      itemPlace(body, call, list, `${index} - ${start}`).write(call, items.at(call, index));
    };
    emitLoop(body, { ...items, length: end }, copy, start);
    return list;
  }
  const callback = fillingArray(lowerExpression(body, first, false));
  const list = newList(body, call, name === "map" ? items.length : "0");
  emitLoop(body, items, (index) => {
    skipHole(body, items, index);
    const item = items.at(call, index);
    const result = callValue(body, call, callback, [item, indexValue(index), items.value]);
    if (name === "map") return itemPlace(body, call, list, index).write(call, result);
    if (name === "flatMap")
      return void evaluate(body, call, "$0.push(...[$1].flat())", [list, result]);
    const { lines } = body.capture(() => insert(body, call, list, item));
    body.emitBranch(truthOf(call, result), lines, []);
  });
  return list;
}

/** Asks as Node does, so that a comparison that never gives 0 leaves ties in the same order. */
export function comesAfter(
  body: Body,
  call: ts.Node,
  comparison: Value,
  a: Value,
  b: Value,
): string {
  return order(body, call, "<", callValue(body, call, comparison, [b, a]), constantInteger(0));
}

function sort(body: Body, call: ts.CallExpression, list: List, items: Sequence): void {
  const [comparison] = call.arguments;
  const callback = lowerExpression(body, comparison, false);
  const step = (index: string): void => {
    const at = body.names.local("at");
    const { lines, result } = body.capture(() => {
      const [a, b] = [`${at} - 1`, at].map((each) => items.at(call, each));
      // JavaScript would put undefined last, without asking.
      for (const each of [a, b])
        body.require(not(equality(body, call, each, UNDEFINED, false)), "PL_UNDEFINED", call);
      return comesAfter(body, call, callback, a, b);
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

/** The methods that change a plain array; undefined for any other. */
export function lowerListChange(
  body: Body,
  call: ts.CallExpression,
  list: List,
  items: Sequence,
  name: string,
): Value | undefined {
  const [first, second, third] = call.arguments;
  // With no comparison, the engine sorts the items as text.
  if (!CHANGING_METHODS.test(name) || (name === "sort" && !first)) return undefined;
  noteChange(body, call, list);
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
    body.emit(`pl_remove_item(${list.code}, ${index}, ${body.model.site(call)});`);
    return item;
  };
  return lowerChoice(body, call, `(${items.length} > 0)`, take, () => UNDEFINED, "taken");
}
