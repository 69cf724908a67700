// Lowers expressions. Side effects become statements, in JavaScript's order; what is left is pure.

import ts from "typescript";
import { isAssignment, isIncrement, isMemberAccess, operatorOf, unwrap } from "../syntax.ts";
import {
  ARITHMETIC,
  bitwise,
  BITWISE_OPERATORS,
  compare,
  constantBits,
  negate,
  type Bits,
} from "./arithmetic.ts";
import { lowerAssignment } from "./assignments.ts";
import type { Body } from "./body.ts";
import { lowerChoice, lowerLogical } from "./branches.ts";
import { lowerCall } from "./calls.ts";
import { refuse, unsupported } from "./check.ts";
import {
  bitsOf,
  fromBits,
  integer,
  literalValue,
  RANGES,
  widthOf,
  type Integer,
} from "./integers.ts";
import { lowerPlace } from "./places.ts";
import { describeType } from "./types.ts";
import { boolean, constantValue, expectInteger, VOID, type Value } from "./values.ts";

const COMPARISONS = new Set(["<", "<=", ">", ">=", "===", "!==", "==", "!="]);

/** @param signMatters whether the user of the value can tell -0 from 0. */
export function lowerExpression(
  body: Body,
  expression: ts.Expression,
  signMatters: boolean,
): Value {
  const node = unwrap(expression);
  const constant = body.model.constants.of(node);
  if (constant) return constantValue(body.model, node, constant.value);

  if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword) {
    const { owner } = body.fn;
    return owner ? { kind: "object", class: owner, code: "self" } : unsupported(node);
  }
  if (ts.isIdentifier(node) || isMemberAccess(node))
    return lowerPlace(body, node).read(signMatters);
  if (isAssignment(node) || isIncrement(node)) return lowerAssignment(body, node, { signMatters });
  if (ts.isCallExpression(node)) return lowerCall(body, node, signMatters);
  if (ts.isBinaryExpression(node)) return lowerBinary(body, node, signMatters);
  if (ts.isPrefixUnaryExpression(node)) return lowerUnary(body, node, signMatters);
  if (ts.isConditionalExpression(node)) {
    const branch = (side: ts.Expression) => (): Value => lowerExpression(body, side, signMatters);
    const condition = lowerCondition(body, node.condition);
    return lowerChoice(body, node, condition, branch(node.whenTrue), branch(node.whenFalse));
  }
  if (!ts.isVoidExpression(node)) return unsupported(node);
  lowerEffects(body, node.expression);
  return VOID;
}

export function lowerInteger(body: Body, node: ts.Expression, signMatters: boolean): Integer {
  return expectInteger(node, lowerExpression(body, node, signMatters));
}

/** Lowers an expression whose value nothing uses. */
export function lowerEffects(body: Body, expression: ts.Expression): void {
  const node = unwrap(expression);
  const operator = ts.isBinaryExpression(node) ? operatorOf(node) : undefined;
  const effectsOf = (part: ts.Expression): string[] =>
    body.capture(() => lowerEffects(body, part)).lines;
  if (isAssignment(node) || isIncrement(node)) {
    lowerAssignment(body, node);
  } else if (ts.isConditionalExpression(node)) {
    const condition = lowerCondition(body, node.condition);
    body.emitBranch(condition, effectsOf(node.whenTrue), effectsOf(node.whenFalse));
  } else if (ts.isBinaryExpression(node) && (operator === "&&" || operator === "||")) {
    const left = lowerCondition(body, node.left);
    body.emitBranch(operator === "&&" ? left : `!${left}`, effectsOf(node.right), []);
  } else if (ts.isBinaryExpression(node) && operator === ",") {
    lowerEffects(body, node.left);
    lowerEffects(body, node.right);
  } else {
    lowerExpression(body, node, false);
  }
}

export function truthOf(node: ts.Node, value: Value): string {
  if (value.kind === "boolean") return value.code;
  if (value.kind === "integer") return `(${value.code} != 0)`;
  refuse(node, `test a ${describeType(value)}; compare numbers or booleans`);
}

/** Lowers an expression of which only the truth is used. */
export function lowerCondition(body: Body, expression: ts.Expression): string {
  const node = unwrap(expression);
  const operator = ts.isBinaryExpression(node) ? operatorOf(node) : undefined;
  if (ts.isBinaryExpression(node) && (operator === "&&" || operator === "||")) {
    const left = lowerCondition(body, node.left);
    return lowerLogical(body, operator, left, () => lowerCondition(body, node.right));
  }
  return truthOf(node, lowerExpression(body, node, false));
}

export function toBits(node: ts.Node, value: Value): Bits {
  if (value.kind === "boolean") return { bits: `(uint32_t)${value.code}`, min: 0, max: 1 };
  const number = expectInteger(node, value);
  const { min, max } = number;
  return { bits: number.truncated ?? bitsOf(number), min, max, literal: literalValue(number) };
}

/** Lowers an expression of which only the low 32 bits are used, as by `| 0`. */
export function lowerBits(body: Body, expression: ts.Expression): Bits {
  const constant = body.model.constants.of(expression)?.value;
  if (typeof constant === "number") return constantBits(constant);
  const declaration = body.model.project.named(expression);
  const local = body.locals.get(declaration);
  if (declaration && local && !local.cell.isReadExactly) {
    return toBits(expression, body.readLocal(declaration, integer(local.name, RANGES.uint32)));
  }
  return toBits(expression, lowerExpression(body, expression, false));
}

function lowerUnary(body: Body, node: ts.PrefixUnaryExpression, signMatters: boolean): Value {
  switch (operatorOf(node)) {
    case "!":
      return boolean(`(!${lowerCondition(body, node.operand)})`);
    case "~":
      return fromBits(`(~${lowerBits(body, node.operand).bits})`, RANGES.int32);
    case "-":
      return negate(
        lowerInteger(body, node.operand, signMatters),
        body.operation(node, signMatters),
      );
    default:
      return lowerInteger(body, node.operand, signMatters);
  }
}

/** A user who writes `parameter >>> n` will pass it unsigned values, with or without `Uint32`. */
function acceptUnsigned(body: Body, operand: ts.Expression): void {
  const { project } = body.model;
  const declaration = project.named(operand);
  const local = declaration && ts.isParameter(declaration) && body.locals.get(declaration);
  if (local && !project.isLibrary(operand)) body.model.widen(local.cell, "uint32");
}

function lowerBinary(body: Body, node: ts.BinaryExpression, signMatters: boolean): Value {
  const operator = operatorOf(node);
  if (operator === ">>>") acceptUnsigned(body, node.left);
  if (BITWISE_OPERATORS.has(operator)) {
    return bitwise(operator, lowerBits(body, node.left), lowerBits(body, node.right));
  }
  if (COMPARISONS.has(operator)) return lowerComparison(body, node, operator.slice(0, 2));
  if (operator === ",") {
    lowerEffects(body, node.left);
    return lowerExpression(body, node.right, signMatters);
  }
  if (operator === "&&" || operator === "||") {
    const left = body.keep(lowerExpression(body, node.left, signMatters));
    const right = (): Value => lowerExpression(body, node.right, signMatters);
    const [whenTrue, whenFalse] = operator === "&&" ? [right, () => left] : [() => left, right];
    return lowerChoice(body, node, truthOf(node.left, left), whenTrue, whenFalse);
  }
  return lowerArithmetic(body, node, operator, signMatters, (matters) =>
    lowerInteger(body, node.left, matters),
  );
}

/** `left operator right`, also for an assignment such as `+=`. */
export function lowerArithmetic(
  body: Body,
  node: ts.BinaryExpression,
  operator: string,
  signMatters: boolean,
  lowerLeft: (signMatters: boolean) => Integer,
): Integer {
  const operate = ARITHMETIC[operator] ?? unsupported(node);
  // A sum or a difference is -0 only if the left side is, and the right side is a zero too.
  const isSum = operator === "+" || operator === "-";
  const left = lowerLeft(signMatters && !(isSum && body.model.constants.of(node.right)?.value));
  const right = lowerInteger(body, node.right, signMatters && !(isSum && !left.negativeZero));
  const result = operate(left, right, body.operation(node, signMatters));
  return isSum && addsWholeWords(body, node) ? { ...result, width: widthOf(result) } : result;
}

/** Hashes and generators, as in `h += h << 10`, count on their sums to pass 32 bits. */
function addsWholeWords({ model }: Body, sum: ts.BinaryExpression): boolean {
  const { project, constants } = model;
  if (project.isLibrary(sum)) return false;
  const step = isAssignment(sum) && constants.of(sum.right)?.value;
  if (typeof step === "number") return Math.abs(step) >= 2 ** 28;
  return [sum.left, sum.right].map(unwrap).some((side) => {
    if (constants.of(side)) return false;
    if (ts.isCallExpression(side)) return project.mathMember(side.expression) === "imul";
    return ts.isBinaryExpression(side) && ["<<", "^"].includes(operatorOf(side));
  });
}

function lowerComparison(body: Body, node: ts.BinaryExpression, operator: string): Value {
  const left = lowerExpression(body, node.left, false);
  const right = lowerExpression(body, node.right, false);
  const isEquality = operator === "==" || operator === "!=";
  if (isEquality && left.kind === "boolean" && right.kind === "boolean") {
    return boolean(`(${left.code} ${operator} ${right.code})`);
  }
  if (left.kind !== "integer" && left.kind !== "float") {
    refuse(node, `compare a ${describeType(left)} in this way; compare numbers`);
  }
  return boolean(
    compare(operator, expectInteger(node.left, left), expectInteger(node.right, right)),
  );
}
