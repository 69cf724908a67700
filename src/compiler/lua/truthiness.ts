// 0, NaN and "" are false in JavaScript and true in Lua.

import ts from "typescript";
import lua from "typescript-to-lua";
import { operatorOf } from "../syntax.ts";
import { callHelper, deferred, refuse, saved, type Context } from "./lua-tree.ts";

const { Any, NumberLike, StringLike, TypeParameter, Unknown } = ts.TypeFlags;

function mayDiffer(context: Context, node: ts.Expression): boolean {
  const matches = (type: ts.Type): boolean =>
    type.isUnionOrIntersection()
      ? type.types.some(matches)
      : (type.flags & (Any | NumberLike | StringLike | TypeParameter | Unknown)) !== 0;
  return matches(context.checker.getTypeAtLocation(node));
}

function conditionOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node)) {
    return node.expression;
  }
  if (ts.isForStatement(node) || ts.isConditionalExpression(node)) return node.condition;
  return ts.isPrefixUnaryExpression(node) && operatorOf(node) === "!" ? node.operand : undefined;
}

/** `value`, or a test of it if `expression` stands where only its truth counts. */
export function testedIfCondition(
  context: Context,
  expression: ts.Expression,
  value: lua.Expression,
): lua.Expression {
  const node = ts.getParseTreeNode(expression, ts.isExpression);
  const needsTest = node && conditionOf(node.parent) === node && mayDiffer(context, node);
  return needsTest ? callHelper(context, "isTruthy", value) : value;
}

/** `&&` and `||`. Undefined where typescript-to-lua's own translation is right. */
export function transformLogical(
  context: Context,
  node: ts.BinaryExpression,
): lua.Expression | undefined {
  const operator = operatorOf(node);
  if ((operator !== "&&" && operator !== "||") || !mayDiffer(context, node.left)) return undefined;
  const result = saved(context, context.transformExpression(node.left));
  const right = deferred(context, () => context.transformExpression(node.right));
  const isTrue = callHelper(context, "isTruthy", result);
  const needsRight =
    operator === "&&" ? isTrue : lua.createUnaryExpression(isTrue, lua.SyntaxKind.NotOperator);
  const takeRight = [...right.statements, lua.createAssignmentStatement(result, right.value)];
  context.addPrecedingStatements(lua.createIfStatement(needsRight, lua.createBlock(takeRight)));
  return result;
}

export function checkLogicalAssignment(context: Context, node: ts.Node): void {
  if (!ts.isBinaryExpression(node) || !["&&=", "||="].includes(operatorOf(node))) return;
  if (!mayDiffer(context, node.left)) return;
  refuse(context, node, `in Lua, ${operatorOf(node)} would take 0 as true; write it out`);
}
