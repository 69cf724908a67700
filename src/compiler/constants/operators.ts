// JavaScript's operators on constants. The casts only quiet the type checker: strings and bigints
// behave here as they would at run time.

import ts from "typescript";
import { operatorOf } from "../syntax.ts";
import type { Constant } from "./constants.ts";

type Unary = (operand: number) => unknown;
type Binary = (left: number, right: number) => unknown;

const UNARY: Readonly<Record<string, Unary | undefined>> = {
  "-": (a) => -a,
  "+": (a) => +a,
  "~": (a) => ~a,
  "!": (a) => !a,
};

const BINARY: Readonly<Record<string, Binary | undefined>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  /* eslint-disable eqeqeq */
  "==": (a, b) => a == b,
  "!=": (a, b) => a != b,
  /* eslint-enable eqeqeq */
};

/** Whether the left operand alone is the result. */
const SHORT_CIRCUITS: Readonly<Record<string, ((left: unknown) => boolean) | undefined>> = {
  "&&": (left) => !left,
  "||": (left) => !!left,
  "??": (left) => left !== undefined && left !== null,
};

/** Undefined if the operation throws, which is then left for the program to do. */
export function attempt(compute: () => unknown): Constant | undefined {
  try {
    return { value: compute() };
  } catch {
    return undefined;
  }
}

type PrimitiveOf = (operand: ts.Expression) => Constant | undefined;

function binary(node: ts.BinaryExpression, primitiveOf: PrimitiveOf): Constant | undefined {
  const isDecided = SHORT_CIRCUITS[operatorOf(node)];
  const compute = BINARY[operatorOf(node)];
  const left = (isDecided ?? compute) && primitiveOf(node.left);
  if (!left) return undefined;
  if (isDecided) return isDecided(left.value) ? left : primitiveOf(node.right);
  const right = primitiveOf(node.right);
  return right && attempt(() => compute?.(left.value as number, right.value as number));
}

function template(node: ts.TemplateExpression, primitiveOf: PrimitiveOf): Constant | undefined {
  let text = node.head.text;
  for (const span of node.templateSpans) {
    const part = primitiveOf(span.expression);
    if (!part) return undefined;
    text += String(part.value) + span.literal.text;
  }
  return { value: text };
}

/** The value of `node`, if it is an operator or a template whose operands are constant. */
export function operate(node: ts.Expression, primitiveOf: PrimitiveOf): Constant | undefined {
  if (ts.isBinaryExpression(node)) return binary(node, primitiveOf);
  if (ts.isTemplateExpression(node)) return template(node, primitiveOf);
  if (!ts.isPrefixUnaryExpression(node)) return undefined;
  const compute = UNARY[operatorOf(node)];
  const operand = compute && primitiveOf(node.operand);
  return operand && attempt(() => compute(operand.value as number));
}
