// Stores into typed arrays, and compound assignments whose operator differs in Lua.

import ts from "typescript";
import lua from "typescript-to-lua";
import { isAssignment, isIncrement, operatorOf, unwrap } from "../syntax.ts";
import { differsInLua, lowBits, operate, wrapped } from "./arithmetic.ts";
import { callHelper, deferred, inOrder, refuse, saved, type Context } from "./lua-tree.ts";
import { storedTypeOf } from "./typed-arrays.ts";

type Place = lua.AssignmentLeftHandSideExpression;

const SUMS: Record<string, lua.BinaryOperator | undefined> = {
  "+": lua.SyntaxKind.AdditionOperator,
  "-": lua.SyntaxKind.SubtractionOperator,
};

/** The same place, whatever happens later to the variables that named it. */
function pinned(context: Context, place: Place): Place {
  if (!lua.isTableIndexExpression(place)) return place;
  return lua.createTableIndexExpression(saved(context, place.table), saved(context, place.index));
}

export function needsOwnAssignment(context: Context, node: ts.Node): node is ts.BinaryExpression {
  if (!isAssignment(node)) return false;
  return differsInLua(operatorOf(node).slice(0, -1)) || !!storedTypeOf(context, node.left);
}

export function checkIncrement(context: Context, node: ts.Node): void {
  if (!isIncrement(node) || !storedTypeOf(context, node.operand)) return;
  refuse(context, node, "in Lua, ++ and -- would not wrap this element; use += or -=");
}

function compoundValue(context: Context, node: ts.BinaryExpression, place: Place): lua.Expression {
  const operator = operatorOf(node).slice(0, -1);
  const right = deferred(context, () => context.transformExpression(node.right));
  const operands = inOrder(context, place, right);
  if (differsInLua(operator)) return operate(context, operator, ...operands);
  const sum = SUMS[operator];
  if (sum !== undefined) return lua.createBinaryExpression(...operands, sum);
  refuse(context, node, `in Lua, ${operator}= cannot store into a typed array; write it out`);
  return place;
}

/** Adds the assignment to the preceding statements. @returns its value. */
export function transformAssignment(context: Context, node: ts.BinaryExpression): lua.Expression {
  const element = storedTypeOf(context, node.left);
  const target = context.transformExpression(unwrap(node.left)) as Place;
  const place = pinned(context, target);
  const value = saved(
    context,
    operatorOf(node) === "="
      ? context.transformExpression(node.right)
      : compoundValue(context, node, place),
  );
  const stored = element
    ? wrapped(callHelper(context, "toBits", value), element.width, element.isSigned)
    : value;
  context.addPrecedingStatements(lua.createAssignmentStatement(place, stored));
  return value;
}

/** The common cases need no temporary locals when nothing uses their value. */
export function transformAssignmentStatement(
  context: Context,
  node: ts.BinaryExpression,
): lua.Statement[] {
  const element = storedTypeOf(context, node.left);
  if (element && operatorOf(node) === "=") {
    const target = context.transformExpression(unwrap(node.left)) as Place;
    const bits = deferred(context, () => lowBits(context, node.right));
    const place = bits.statements.length > 0 ? pinned(context, target) : target;
    const stored = wrapped(bits.value, element.width, element.isSigned);
    return [...bits.statements, lua.createAssignmentStatement(place, stored)];
  }
  if (ts.isIdentifier(node.left)) {
    const place = context.transformExpression(node.left) as Place;
    return [lua.createAssignmentStatement(place, compoundValue(context, node, place))];
  }
  transformAssignment(context, node);
  return [];
}
