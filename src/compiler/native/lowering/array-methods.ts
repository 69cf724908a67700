// The methods that all arrays have. A callback is inlined into a loop.

import ts from "typescript";
import { hasSideEffects } from "../../rewrite/effects.ts";
import { logical, not } from "../c-text.ts";
import { constantInteger } from "../integers.ts";
import { nothingIn } from "../types.ts";
import type { Body } from "./body.ts";
import { CHANGING_METHODS, lowerListChange, lowerListCopy } from "./list-methods.ts";
import { joinItems } from "./text-building.ts";
import { lowerChoice } from "./branches.ts";
import { equality, truthOf } from "./comparisons.ts";
import { allocate } from "./buffers.ts";
import { typedElement } from "./elements.ts";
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
import { present } from "./storage.ts";
import { makeReal } from "./demands.ts";
import { boolean, UNDEFINED, type Value } from "./values.ts";
import { lowerTypedMethod } from "./typed-methods.ts";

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
