// The methods that only typed arrays have, or have in a form of their own.

import ts from "typescript";
import { bare, not } from "../c-text.ts";
import { ELEMENTS } from "../types.ts";
import type { Body } from "./body.ts";
import { comesAfter } from "./list-methods.ts";
import { order, truthOf } from "./comparisons.ts";
import { allocate } from "./buffers.ts";
import { elementCode, elementValue, noteWrite, typedElement } from "./elements.ts";
import { lowerPosition } from "./indexes.ts";
import { lowerExpression } from "./expressions.ts";
import { callValue } from "./inlining.ts";
import { emitLoop, indexValue, sequenceOf, type Sequence } from "./sequences.ts";
import { UNDEFINED, type TypedArray, type Value } from "./values.ts";

/** Copies all of `items` into `target`, which has room for them. */
export function copyItems(
  body: Body,
  node: ts.Node,
  target: TypedArray,
  start: string,
  items: Sequence,
): void {
  const source = items.value;
  if (source.kind === "array" && source.class === target.class) {
    return body.emit(
      `PL_MOVE(${target.code}.data + ${start}, ${source.code}.data, ${items.length});`,
    );
  }
  if (source.kind === "array")
    body.require(`!PL_OVERLAP(${target.code}, ${source.code})`, "PL_INDEX", node);
  if (source.kind !== "record") {
    return emitLoop(body, items, (index) =>
      typedElement(body, target, `${start} + ${index}`).write(node, items.at(node, index)),
    );
  }
  for (const [key, item] of source.members)
    typedElement(body, target, `${start} + ${key}`).write(node, item);
}

/** By insertion, which is stable, and quick for the few elements that firmware sorts. */
function sort(body: Body, call: ts.CallExpression, array: TypedArray, items: Sequence): void {
  const callback = call.arguments[0] && lowerExpression(body, call.arguments[0], false);
  const isAfter = (a: Value, b: Value): string => {
    if (callback) return comesAfter(body, call, callback, a, b);
    return ELEMENTS[array.class].range
      ? order(body, call, ">", a, b)
      : `pl_sorts_after(${a.code}, ${b.code})`;
  };
  const step = (index: string): void => {
    const at = body.names.local("at");
    const moved = body.declare(ELEMENTS[array.class].c, "moved", `${array.code}.data[${index}]`);
    body.emit(`int32_t ${at} = ${index};`);
    const { lines, result } = body.capture(() =>
      isAfter(items.at(call, `${at} - 1`), elementValue(array, moved)),
    );
    const shift = `${array.code}.data[${at}] = ${array.code}.data[${at} - 1];`;
    body.emitBlock(`for (; ${at} > 0; ${at}--)`, [
      ...lines,
      `if (${bare(not(result))}) break;`,
      shift,
      // A comparison that throws must lose no element.
      ...(callback ? [`${array.code}.data[${at} - 1] = ${moved};`] : []),
    ]);
    body.emit(`${array.code}.data[${at}] = ${moved};`);
  };
  emitLoop(body, items, step, "1");
}

export function lowerTypedMethod(
  body: Body,
  call: ts.CallExpression,
  array: TypedArray,
  items: Sequence,
  name: string,
): Value | undefined {
  const { code } = array;
  const [first, second, third] = call.arguments;
  const position = (node: ts.Expression | undefined, absent: string): string =>
    lowerPosition(body, node, items.length, absent, true);
  const part = (from?: ts.Expression, to?: ts.Expression): TypedArray => {
    const range = `${position(from, "0")}, ${position(to, items.length)}`;
    const name = body.declare(`pl_${array.class}`, "part", `PL_SUBARRAY(${code}, ${range})`);
    return { ...array, code: name, origins: [...array.origins, "part"], expectedLength: undefined };
  };
  if (/^(fill|set|copyWithin|reverse|sort)$/.test(name)) noteWrite(body, call, array);
  switch (name) {
    case "subarray":
      return part(first, second);
    case "slice": {
      const source = sequenceOf(body, call, part(first, second));
      const result = allocate(body, call, array.class, indexValue(source.length));
      copyItems(body, call, result, "0", source);
      return result;
    }
    case "filter": {
      const visit = lowerExpression(body, first, false);
      const room = allocate(body, call, array.class, indexValue(items.length));
      const count = body.names.local("count");
      body.emit(`int32_t ${count} = 0;`);
      emitLoop(body, items, (index) => {
        const item = items.at(call, index);
        const keeps = truthOf(call, callValue(body, call, visit, [item, indexValue(index), array]));
        body.emitBranch(
          keeps,
          [`${room.code}.data[${count}++] = ${elementCode(body, call, room, item)};`],
          [],
        );
      });
      return body.inCopy("kept", () => {
        const result = allocate(body, call, array.class, indexValue(count));
        body.emit(`PL_MOVE(${result.code}.data, ${room.code}.data, ${count});`);
        return result;
      });
    }
    case "fill": {
      const value = elementCode(body, first, array, lowerExpression(body, first, true));
      const element = body.declare(ELEMENTS[array.class].c, "element", value);
      body.emit(`PL_FILL(${part(second, third).code}, ${element});`);
      return array;
    }
    case "set": {
      const source = sequenceOf(body, first, lowerExpression(body, first, true));
      const start = lowerPosition(body, second, undefined, "0", false);
      body.require(
        `${start} >= 0 && ${start} <= ${items.length} - ${source.length}`,
        "PL_INDEX",
        call,
      );
      copyItems(body, call, array, start, source);
      return UNDEFINED;
    }
    case "copyWithin": {
      const to = position(first, "0");
      const source = part(second, third).code;
      const count = `pl_min_int32_t(${source}.length, ${items.length} - ${to})`;
      body.emit(`PL_MOVE(${code}.data + ${to}, ${source}.data, ${count});`);
      return array;
    }
    case "reverse":
      body.emit(`PL_REVERSE(${code});`);
      return array;
    case "sort":
      sort(body, call, array, items);
      return array;
    default:
      return undefined;
  }
}
