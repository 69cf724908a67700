// Operators that only the engine can apply: those on bigints, and on values of no single type.

import ts from "typescript";
import { isMemberAccess, operatorOf, unwrap } from "../../syntax.ts";
import { refuse, unsupported } from "../check.ts";
import { classify, nothingIn, type NativeType } from "../types.ts";
import type { Body } from "./body.ts";
import { invoke } from "./engine-calls.ts";
import { readAs } from "./engine-values.ts";
import { lowerExpression } from "./expressions.ts";
import { constantText, type Value } from "./values.ts";

/** @param formula JavaScript, in which `$0`, `$1` and so on are the operands. */
export function evaluate(
  body: Body,
  node: ts.Node,
  formula: string,
  args: readonly Value[],
): Value {
  const source = `(${args.map((_, i) => `$${i}`).join(", ")}) => ${formula}`;
  const callee: Value = { kind: "plain", code: body.model.formula(source) };
  return { kind: "any", code: `${invoke(body, node, { callee, args, isPure: true })}[0]` };
}

export function evaluateAs(
  kind: "boolean" | "text",
  ...[body, node, formula, args]: Parameters<typeof evaluate>
): Value {
  return take(body, node, evaluate(body, node, formula, args), { kind });
}

/** The value as one of `type`, which it is checked to be. */
export function take(body: Body, node: ts.Node, value: Value, type: NativeType): Value {
  return readAs(body, node, `PL_SLOT(${value.code})`, type, undefined, false);
}

/** A value of no single type, as TypeScript has narrowed it at this place. */
export function narrowed(body: Body, expression: ts.Expression, value: Value): Value {
  const { model } = body;
  const node = unwrap(expression);
  // TypeScript takes `items[i] ?? "none"` to be an item, since it knows of no index past the end.
  if (ts.isBinaryExpression(node) && operatorOf(node) === "??") return value;
  const types = [node, expression].map((each) => model.typeAt(each));
  const type = types.find((each) => !/^(any|void)$/.test(classify(model, each).kind));
  if (!type || nothingIn(type) === "either") return value;
  const slot = `PL_SLOT(${value.code})`;
  return body.inCopy("narrowed", () =>
    readAs(body, expression, slot, classify(model, type), nothingIn(type), false),
  );
}

export function isBigInt({ model }: Body, node: ts.Node): boolean {
  const type = model.typeAt(node);
  const parts = type.isUnion() ? type.types : [type];
  return parts.every(({ flags }) => flags & ts.TypeFlags.BigIntLike);
}

function isOperation(node: ts.Node): node is ts.BinaryExpression | ts.PrefixUnaryExpression {
  const isOperator = ts.isBinaryExpression(node) || ts.isPrefixUnaryExpression(node);
  return isOperator && /^([-+*/%&|^~]|\*\*|<<|>>)$/.test(operatorOf(node));
}

/** Arithmetic on bigints, as one formula; undefined for any other expression. */
export function lowerBigInt(body: Body, root: ts.Expression): Value | undefined {
  if (body.model.project.isLibrary(root) || !isOperation(root) || !isBigInt(body, root))
    return undefined;
  const args: Value[] = [];
  const operand = (node: ts.Expression): string => {
    const value = body.copy(lowerExpression(body, node, false));
    return value.bigint ?? `$${args.push(value) - 1}`;
  };
  const spell = (expression: ts.Expression): string => {
    const node = unwrap(expression);
    if (ts.isCallExpression(node) && body.model.project.builtInName(node.expression) === "BigInt")
      return `BigInt(${operand(node.arguments[0])})`;
    if (!isOperation(node) || body.model.constants.of(node)) return operand(node);
    return ts.isBinaryExpression(node)
      ? `(${spell(node.left)} ${operatorOf(node)} ${spell(node.right)})`
      : `(${operatorOf(node)}${spell(node.operand)})`;
  };
  return evaluate(body, root, spell(root), args);
}

export function lowerDelete(body: Body, node: ts.DeleteExpression): Value {
  const target = unwrap(node.expression);
  if (!isMemberAccess(target) || ts.isOptionalChain(target)) return unsupported(node);
  const owner = body.copy(lowerExpression(body, target.expression, false));
  if (owner.kind === "object") refuse(node, "delete a field; assign undefined to it");
  const key = ts.isPropertyAccessExpression(target)
    ? constantText(target.name.text)
    : lowerExpression(body, target.argumentExpression, false);
  return evaluate(body, node, "delete $0[$1]", [owner, key]);
}
