// JavaScript's 32-bit and floating-point operators, on Lua's 64-bit integers and floats.
//
// Within a run of bit operators only the low 32 bits matter, so only the last result is wrapped.

import ts from "typescript";
import lua from "typescript-to-lua";
import { operatorOf, unwrap } from "../syntax.ts";
import { callHelper, deferred, inOrder, type Context, type Helper } from "./lua-tree.ts";

const { SyntaxKind: Kind, createBinaryExpression: binary, createNumericLiteral: literal } = lua;

type Combine = (left: lua.Expression, right: lua.Expression) => lua.Expression;

/** Takes an integer modulo 2^width. */
export function wrapped(bits: lua.Expression, width: number, isSigned: boolean): lua.Expression {
  const mask = literal(2 ** width - 1);
  if (!isSigned) return binary(bits, mask, Kind.BitwiseAndOperator);
  const half = literal(2 ** (width - 1));
  const biased = binary(binary(bits, half, Kind.AdditionOperator), mask, Kind.BitwiseAndOperator);
  return binary(biased, half, Kind.SubtractionOperator);
}

function shiftCount(count: lua.Expression): lua.Expression {
  return lua.isNumericLiteral(count) ? literal(count.value & 31) : wrapped(count, 5, false);
}

/** Each gives an integer whose low 32 bits are right, from two that are. */
const BIT_OPERATORS: Record<string, Combine | undefined> = {
  "&": (left, right) => binary(left, right, Kind.BitwiseAndOperator),
  "|": (left, right) => binary(left, right, Kind.BitwiseOrOperator),
  "^": (left, right) => binary(left, right, Kind.BitwiseExclusiveOrOperator),
  "<<": (left, right) => binary(left, shiftCount(right), Kind.BitwiseLeftShiftOperator),
  // Lua's shift is logical, but the sign has been extended through the 32 bits above.
  ">>": (left, right) =>
    binary(wrapped(left, 32, true), shiftCount(right), Kind.BitwiseRightShiftOperator),
  ">>>": (left, right) =>
    binary(wrapped(left, 32, false), shiftCount(right), Kind.BitwiseRightShiftOperator),
  // Masking makes integers of whole floats, and their product may wrap.
  imul: (left, right) =>
    binary(wrapped(left, 32, false), wrapped(right, 32, false), Kind.MultiplicationOperator),
};

const FLOAT_OPERATORS: Record<string, Helper | undefined> = {
  "*": "multiply",
  "/": "divide",
  "%": "remainder",
};

export const differsInLua = (operator: string): boolean =>
  operator in BIT_OPERATORS || operator in FLOAT_OPERATORS;

/** An operator, `~` and `Math.imul` among them, that Lua's own would get wrong. */
interface Operation {
  readonly operator: string;
  readonly operands: readonly ts.Expression[];
}

function operationOf(node: ts.Expression): Operation | undefined {
  if (ts.isBinaryExpression(node) && differsInLua(operatorOf(node))) {
    return { operator: operatorOf(node), operands: [node.left, node.right] };
  }
  if (ts.isPrefixUnaryExpression(node) && operatorOf(node) === "~") {
    return { operator: "^", operands: [node.operand, ts.factory.createNumericLiteral(0xffffffff)] };
  }
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return;
  const { expression: object, name } = node.expression;
  const isImul = ts.isIdentifier(object) && object.text === "Math" && name.text === "imul";
  return isImul ? { operator: "imul", operands: node.arguments } : undefined;
}

/** A whole number whose low 32 bits are those of `expression | 0`. */
export function lowBits(context: Context, expression: ts.Expression): lua.Expression {
  const node = unwrap(expression);
  if (ts.isNumericLiteral(node)) return literal(Number(node.text) >>> 0);
  const operation = operationOf(node);
  const combine = operation && BIT_OPERATORS[operation.operator];
  if (!combine) return callHelper(context, "toBits", context.transformExpression(node));
  const [left, right] = operation.operands;
  const first = lowBits(context, left);
  const second = deferred(context, () => lowBits(context, right));
  return combine(...inOrder(context, first, second));
}

function result(operator: string, bits: lua.Expression): lua.Expression {
  const mask = operator === "&" ? (bits as lua.BinaryExpression).right : undefined;
  const isInRange =
    operator === ">>>" || (mask && lua.isNumericLiteral(mask) && mask.value < 2 ** 31);
  return isInRange ? bits : wrapped(bits, 32, true);
}

/** `left operator right`, for an operator that `differsInLua`. */
export function operate(
  context: Context,
  operator: string,
  left: lua.Expression,
  right: lua.Expression,
): lua.Expression {
  const helper = FLOAT_OPERATORS[operator];
  if (helper) return callHelper(context, helper, left, right);
  const [first, second] = [left, right].map((value) =>
    lua.isNumericLiteral(value) ? literal(value.value >>> 0) : callHelper(context, "toBits", value),
  );
  return result(operator, (BIT_OPERATORS[operator] as Combine)(first, second));
}

/** Undefined where typescript-to-lua's own translation is right. */
export function transformArithmetic(
  context: Context,
  node: ts.Expression,
): lua.Expression | undefined {
  const operation = operationOf(node);
  if (!operation) return undefined;
  const { operator, operands } = operation;
  if (operator in BIT_OPERATORS) return result(operator, lowBits(context, node));
  const left = context.transformExpression(operands[0]);
  const right = deferred(context, () => context.transformExpression(operands[1]));
  return operate(context, operator, ...inOrder(context, left, right));
}
