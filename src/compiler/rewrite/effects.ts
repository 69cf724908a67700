import ts from "typescript";
import { isAssignment, isIncrement, walk } from "../syntax.ts";

export function hasSideEffects(expression: ts.Node): boolean {
  let found = false;
  walk(expression, (node) => {
    found ||=
      (ts.isCallLikeExpression(node) && !ts.isBinaryExpression(node)) ||
      isAssignment(node) ||
      isIncrement(node) ||
      ts.isAwaitExpression(node) ||
      ts.isYieldExpression(node) ||
      ts.isDeleteExpression(node);
  });
  return found;
}
