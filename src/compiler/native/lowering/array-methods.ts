// The methods of arrays. A callback is inlined into a loop.

import ts from "typescript";
import { hasSideEffects } from "../../rewrite/effects.ts";
import { bare, logical, not } from "../c-text.ts";
import { constantInteger } from "../integers.ts";
import { ELEMENTS, nothingIn } from "../types.ts";
import type { Body } from "./body.ts";
import { CHANGING_METHODS, comesAfter, lowerListChange, lowerListCopy } from "./lists.ts";
import { joinItems } from "./text-building.ts";
import { lowerChoice } from "./branches.ts";
import { equality, order, truthOf } from "./comparisons.ts";
import { allocate } from "./buffers.ts";
import { elementCode, elementValue, noteWrite, typedElement } from "./elements.ts";
import { lowerPosition } from "./indexes.ts";
import { callInEngine } from "./engine-calls.ts";
import { evaluateAs } from "./formulas.ts";
import { lowerExpression } from "./expressions.ts";
import { callValue, fillingArray } from "./inlining.ts";
import {
  emitLoop,
  fold,
  indexValue,
  sequenceOf,
  skipHole,
  temporary,
  type Sequence,
} from "./sequences.ts";
import { makeReal, present } from "./storage.ts";
import { boolean, UNDEFINED, type TypedArray, type Value } from "./values.ts";

const NOT_FOUND = constantInteger(-1);

/** The first index at which `test` holds, or -1. */
function search(
  body: Body,
  call: ts.Node,
  items: Sequence,
  test: (index: string) => string,
  start?: string,
  isBackwards?: boolean,
): Value {
  const found = temporary(body, call, "found", NOT_FOUND);
  const step = (index: string): void => {
    const condition = test(index);
    body.emitBranch(
      condition,
      [...body.capture(() => found.write(indexValue(index))).lines, "break;"],
      [],
    );
  };
  emitLoop(body, items, step, start ?? (isBackwards ? `${items.length} - 1` : "0"), isBackwards);
  return found.read();
}

function lowerReading(
  body: Body,
  call: ts.CallExpression,
  items: Sequence,
  name: string,
): Value | undefined {
  const [first, second] = call.arguments;
  const argument = (node: ts.Expression): Value => body.copy(lowerExpression(body, node, true));
  const visitor = (): ((item: Value, index: string) => Value) => {
    const callback = name === "map" ? fillingArray(argument(first)) : argument(first);
    return (item, index) => callValue(body, call, callback, [item, indexValue(index), items.value]);
  };
  const itemAt = (index: Value): Value =>
    body.inCopy("result", () =>
      lowerChoice(
        body,
        call,
        `((uint32_t)${index.code} < (uint32_t)${items.length})`,
        () => items.at(call, index.code),
        () => UNDEFINED,
      ),
    );
  switch (name) {
    case "at": {
      const index = lowerPosition(body, first, undefined, "0", false);
      return itemAt(
        indexValue(
          body.declare("int32_t", "at", `${index} < 0 ? ${index} + ${items.length} : ${index}`),
        ),
      );
    }
    case "indexOf":
    case "lastIndexOf":
    case "includes": {
      const isBackwards = name === "lastIndexOf";
      if (isBackwards && second) return undefined;
      const wanted = argument(first);
      const start = second && lowerPosition(body, second, items.length, "0", true);
      const isSame = (index: string): string => {
        if (name !== "includes") skipHole(body, items, index);
        const item = items.at(call, index);
        if (name === "includes" && (item.kind === "any" || wanted.kind === "any"))
          return evaluateAs("boolean", body, call, "[$0].includes($1)", [item, wanted]).code;
        const mayBeNaN = name === "includes" && item.kind === "float" && wanted.kind === "float";
        const areNaN = mayBeNaN
          ? `(pl_is_nan(${item.code}) && pl_is_nan(${wanted.code}))`
          : "false";
        return logical("||", equality(body, call, item, wanted, false), areNaN);
      };
      const found = search(body, call, items, isSame, start, isBackwards);
      return name === "includes" ? boolean(`(${found.code} >= 0)`) : found;
    }
    case "forEach": {
      const visit = visitor();
      emitLoop(body, items, (index) => {
        skipHole(body, items, index);
        visit(items.at(call, index), index);
      });
      return UNDEFINED;
    }
    case "some":
    case "every":
    case "find":
    case "findIndex": {
      const visit = visitor();
      const kept = name === "find" && temporary(body, call, "item", UNDEFINED);
      const found = search(body, call, items, (index) => {
        if (!name.startsWith("find")) skipHole(body, items, index);
        const item = items.at(call, index);
        const holds = body.declare("bool", "holds", truthOf(call, visit(item, index)));
        if (kept) body.emitBranch(holds, body.capture(() => kept.write(item)).lines, []);
        return name === "every" ? not(holds) : holds;
      });
      if (name.startsWith("find")) return kept ? kept.read() : found;
      return boolean(`(${found.code} ${name === "some" ? ">=" : "<"} 0)`);
    }
    case "reduce":
    case "reduceRight": {
      const callback = argument(first);
      const place = (step: string): string =>
        name === "reduce" ? step : `(${items.length} - 1 - ${step})`;
      const step = (total: Value, item: Value, index: Value): Value =>
        callValue(body, call, callback, [total, item, index, items.value]);
      return fold(body, call, items, second && argument(second), step, place);
    }
    case "map": {
      if (items.value.kind !== "array") return undefined;
      const visit = visitor();
      const result = allocate(body, call, items.value.class, indexValue(items.length));
      emitLoop(body, items, (index) =>
        typedElement(body, result, index).write(call, visit(items.at(call, index), index)),
      );
      return result;
    }
    default:
      return undefined;
  }
}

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

function lowerTypedMethod(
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

const TAKES_THIS = /^(forEach|some|every|find|findIndex|map|flatMap|filter)$/;

export function lowerArrayMethod(
  body: Body,
  call: ts.CallExpression,
  source: ts.Expression,
  given: Value,
  name: string,
): Value {
  const [first, second] = call.arguments;
  const mayLackComparison = name === "sort" && first && nothingIn(body.model.typeAt(first));
  if (
    mayLackComparison ||
    (second && TAKES_THIS.test(name)) ||
    call.arguments.some(ts.isSpreadElement)
  )
    return callInEngine(body, call, name, given);
  const receiver = body.keep(given);
  // As in `queue.fill(queue.pop())`, an argument may change the length.
  const early = given.kind === "list" && call.arguments.some(hasSideEffects) ? call.arguments : [];
  try {
    for (const each of early)
      body.evaluated.set(each, body.copy(lowerExpression(body, each, true)));
    return lowerMethod(body, call, source, receiver, name);
  } finally {
    for (const each of early) body.evaluated.delete(each);
  }
}

function lowerMethod(
  body: Body,
  call: ts.CallExpression,
  source: ts.Expression,
  given: Value,
  name: string,
): Value {
  const items = sequenceOf(body, source, present(body, call, given));
  const { value } = items;
  if (name === "join") return joinItems(body, call, items);
  // A plain array of constants is held as a typed one, and a typed one may be held as a list.
  const isPlain = body.model.project.checker.isArrayLikeType(
    body.model.typeAt(source).getNonNullableType(),
  );
  const isTyped = value.kind === "array" && !isPlain;
  if (isPlain && value.kind !== "list" && CHANGING_METHODS.test(name)) makeReal(body, call, value);
  return (
    (name !== "map" || isTyped ? lowerReading(body, call, items, name) : undefined) ??
    (isTyped ? lowerTypedMethod(body, call, value, items, name) : undefined) ??
    (isPlain ? lowerListCopy(body, call, items, name) : undefined) ??
    (value.kind === "list" ? lowerListChange(body, call, value, items, name) : undefined) ??
    callInEngine(body, call, name, value)
  );
}
