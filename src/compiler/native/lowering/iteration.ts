// Loops over Maps, Sets and other iterables, whose iterators the engine runs.

import ts from "typescript";
import { walk } from "../../syntax.ts";
import { refuse } from "../check.ts";
import type { Body } from "./body.ts";
import { enterEngine, readResult } from "./engine-calls.ts";
import { slotsOf } from "./engine-writes.ts";
import { lowerExpression } from "./expressions.ts";
import { callValue } from "./inlining.ts";
import { itemOf } from "./patterns.ts";
import { UNDEFINED, type Value } from "./values.ts";

export function isCollection({ model }: Body, source: ts.Node): boolean {
  const name = model.typeAt(source).getNonNullableType().getSymbol()?.name;
  return /^(Readonly)?(Map|Set)$/.test(name ?? "");
}

/** The type of the items of an iterable. */
export function iteratedType({ model }: Body, source: ts.Node): ts.Type | undefined {
  const { checker } = model.project;
  const type = model.typeAt(source).getNonNullableType();
  const method = type.getProperties().find(({ name }) => name.startsWith("__@iterator"));
  if (!method) return undefined;
  const iterator = checker.getTypeOfSymbol(method).getCallSignatures()[0].getReturnType();
  const isKnown = model.project.isBuiltIn(iterator.getSymbol()?.declarations?.[0]);
  return isKnown ? checker.getTypeArguments(iterator as ts.TypeReference)[0] : undefined;
}

/** Emits a loop that, as in JavaScript, sees what is added and deleted while it runs. */
export function emitIteration(
  body: Body,
  source: ts.Node,
  iterable: Value,
  step: (item: (node: ts.Node) => Value) => void,
): void {
  const type = iteratedType(body, source);
  if (!type) refuse(source, "loop over this; use an array, a Map or a Set");
  // An iterator that came from outside is used up.
  enterEngine(body, source, !isCollection(body, source));
  const slots = slotsOf(body, source, [iterable], 3);
  body.emit(`pl_begin_iteration(${slots});`);
  const { lines } = body.capture(() => step((node) => readResult(body, node, slots, type)));
  body.emitBlock(`while (pl_iterate(${slots}))`, lines);
}

/** Leaving a loop early would have to close a generator. The language's own iterators need nothing. */
export function checkExits(body: Body, loop: ts.ForOfStatement): void {
  const name = body.model.typeAt(loop.expression).getSymbol()?.name ?? "";
  if (isCollection(body, loop.expression) || /^(Map|Set|RegExpString)Iterator$/.test(name)) return;
  walk(loop.statement, (node) => {
    const leaves =
      ts.isReturnStatement(node) ||
      ts.isThrowStatement(node) ||
      ts.isBreakStatement(node) ||
      (ts.isContinueStatement(node) && node.label);
    if (leaves) refuse(node, "leave a loop over an iterator early; loop over `[...items]`");
    return !ts.isFunctionLike(node);
  });
}

/** `forEach` of a Map or a Set, whose callback is inlined. */
export function lowerForEach(
  body: Body,
  call: ts.CallExpression,
  source: ts.Node,
  given: Value,
): Value {
  const collection = body.copy(given);
  const callback = lowerExpression(body, call.arguments[0], false);
  const type = body.model.typeAt(source).getNonNullableType();
  const types = body.model.project.checker.getTypeArguments(type as ts.TypeReference);
  emitIteration(body, source, collection, (next) => {
    const item = next(call);
    const [key, value = key] =
      types.length === 1
        ? [item]
        : types.map((each, i) => body.inCopy(String(i), () => itemOf(body, call, item, i, each)));
    callValue(body, call, callback, [value, key, collection]);
  });
  return UNDEFINED;
}
