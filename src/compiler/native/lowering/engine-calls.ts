// What native code leaves to the engine: built-ins that have no native form, and functions that
// interpreted code passed in. They run at the engine's speed, and give just what they would there.

import ts from "typescript";
import { withWrappers } from "../../syntax.ts";
import { refuse } from "../check.ts";
import type { Body } from "./body.ts";
import { readValue } from "./engine-values.ts";
import { slotsOf } from "./engine-writes.ts";
import { lowerExpression } from "./expressions.ts";
import { listOfElements } from "./lists.ts";
import type { Place } from "./places.ts";
import { constantText, UNDEFINED, type Plain, type Value } from "./values.ts";

/** The library's native code must stay quick, and fit for interrupts. */
export function enterEngine(body: Body, node: ts.Node, hasEffects: boolean): void {
  if (body.model.project.isLibrary(node))
    refuse(node, "leave this to the engine; call it from interpreted code");
  body.allocates(node, "have the engine do this; raise a Signal, and do it in interpreted code");
  body.found.hasEffects ||= hasEffects;
  body.found.engineCalls.push(node);
}

/** The type that the program takes the result of `node` to have, or none if nothing uses it. */
function resultType({ model }: Body, node: ts.Node): ts.Type | undefined {
  const outer = withWrappers(node);
  if (ts.isExpressionStatement(outer.parent) || ts.isVoidExpression(outer.parent)) return undefined;
  return model.typeAt(node);
}

export function readResult(
  body: Body,
  node: ts.Node,
  slots: string,
  type: ts.Type | undefined,
): Value {
  if (!type) return UNDEFINED;
  // A function whose type says void may return anything.
  if (type.flags & (ts.TypeFlags.Void | ts.TypeFlags.Never))
    return body.copy({ kind: "any", code: `${slots}[0]` });
  return body.inCopy("result", () => readValue(body, node, `PL_SLOT(${slots}[0])`, type, false));
}

export function globalValue(body: Body, node: ts.Node, name: string): Plain {
  enterEngine(body, node, false);
  const slots = slotsOf(body, node, [], 1);
  body.emit(`pl_write_global(PL_SLOT(${slots}[0]), ${body.model.spelledKey(name)});`);
  const code = `pl_read_plain(PL_SLOT(${slots}[0]), ${body.model.site(node)})`;
  return { kind: "plain", code: body.declare("pl_slot*", "global", code) };
}

interface Invocation {
  /** A function, or the name of one of the receiver's methods. */
  readonly callee: Value | string;
  readonly receiver?: Value;
  readonly args: readonly Value[];
  readonly isNew?: boolean;
  /** It changes nothing, as long as it is given no object. */
  readonly isPure?: boolean;
  /** `args` is one list, which holds the arguments. */
  readonly isSpread?: boolean;
}

/** @returns the slots, the first of which has the result. */
export function invoke(body: Body, node: ts.Node, invocation: Invocation): string {
  const { callee, receiver = UNDEFINED, args, isNew, isSpread } = invocation;
  const isMethod = typeof callee === "string";
  const isPrimitive = (value: Value): boolean => /^(integer|float|text|void)$/.test(value.kind);
  const isPure = (isMethod || invocation.isPure) && [receiver, ...args].every(isPrimitive);
  enterEngine(body, node, !isPure);
  const slots = slotsOf(body, node, [receiver, ...(isMethod ? [UNDEFINED] : [callee]), ...args]);
  if (isMethod) {
    body.emit(
      `${slots}[1] = ${slots}[0];`,
      `pl_get_member(PL_SLOT(${slots}[1]), ${body.model.spelledKey(callee)});`,
    );
  }
  const how = `${isNew ? "PL_CONSTRUCT" : "PL_CALL"}${isSpread ? " | PL_SPREAD" : ""}`;
  body.emit(`pl_invoke(${how}, ${slots}, ${args.length});`);
  return slots;
}

export function callInEngine(
  body: Body,
  call: ts.CallExpression | ts.NewExpression,
  callee: Value | string,
  receiver?: Value,
): Value {
  const target = typeof callee === "string" ? callee : body.copy(callee);
  const self = receiver && body.copy(receiver);
  const elements = call.arguments ?? [];
  const isSpread = elements.some(ts.isSpreadElement);
  const args = isSpread
    ? [listOfElements(body, call, elements)]
    : elements.map((each) => body.copy(lowerExpression(body, each, true)));
  const isNew = ts.isNewExpression(call);
  const slots = invoke(body, call, { callee: target, receiver: self, args, isNew, isSpread });
  return readResult(body, call, slots, resultType(body, call));
}

/** As a method of an array calls its callback. */
export function callBack(body: Body, node: ts.Node, callee: Plain, args: readonly Value[]): Value {
  return readResult(body, node, invoke(body, node, { callee, args }), callee.returns);
}

export function setKeyed(body: Body, node: ts.Node, owner: Value, key: Value, value: Value): void {
  enterEngine(body, node, !("isLocal" in owner && owner.isLocal));
  body.emit(`pl_set_keyed(${slotsOf(body, node, [owner, key, value])});`);
}

/** A property that the language defines, such as a Map's `size`. */
export function builtInMember(body: Body, node: ts.Node, given: Value, name: string): Place {
  const owner = body.keep(given);
  return {
    signMatters: true,
    read() {
      enterEngine(body, node, false);
      const slots = slotsOf(body, node, [owner]);
      body.emit(`pl_get_member(PL_SLOT(${slots}[0]), ${body.model.spelledKey(name)});`);
      return readResult(body, node, slots, body.model.typeAt(node));
    },
    write: (at, value) => setKeyed(body, at, owner, constantText(name), value),
  };
}
