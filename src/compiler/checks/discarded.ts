// The calls whose result nothing uses.

import ts from "typescript";
import { operatorOf, unwrap } from "../syntax.ts";

export interface DiscardedCall {
  readonly call: ts.CallExpression;
  readonly isAwaited: boolean;
}

/** The calls that could give `expression` its value. */
export function callsGiving(
  expression: ts.Expression,
  isAwaited: boolean = false,
): DiscardedCall[] {
  const node = unwrap(expression);
  if (ts.isAwaitExpression(node)) return callsGiving(node.expression, true);
  if (ts.isConditionalExpression(node)) {
    return [node.whenTrue, node.whenFalse].flatMap((each) => callsGiving(each, isAwaited));
  }
  if (ts.isBinaryExpression(node) && [",", "&&", "||", "??"].includes(operatorOf(node))) {
    return callsGiving(node.right, isAwaited);
  }
  const isCall = ts.isCallExpression(node) && node.expression.kind !== ts.SyntaxKind.SuperKeyword;
  return isCall ? [{ call: node, isAwaited }] : [];
}

/** The calls whose result `node` itself throws away. */
export function discardedCalls(node: ts.Node): DiscardedCall[] {
  if (ts.isExpressionStatement(node)) return callsGiving(node.expression);
  if (ts.isBinaryExpression(node) && operatorOf(node) === ",") return callsGiving(node.left);
  if (!ts.isForStatement(node)) return [];
  return [node.initializer, node.incrementor].flatMap((part) =>
    part && !ts.isVariableDeclarationList(part) ? callsGiving(part) : [],
  );
}
