// Lowers expressions. Side effects become statements, in JavaScript's order; what is left is pure.

import ts from "typescript";
import { isAssignment, isIncrement, isMemberAccess, operatorOf, unwrap } from "../../syntax.ts";
import { not } from "../c-text.ts";
import { unsupported } from "../check.ts";
import { fromBits, integer, RANGES, widthOf } from "../integers.ts";
import { bitwise, BITWISE_OPERATORS, constantBits, negate, type Bits } from "./arithmetic.ts";
import { lowerAssignment } from "./assignments.ts";
import type { Body } from "./body.ts";
import { joinPieces, piecesOf, wholeIfNeeded } from "./text-building.ts";
import { lowerChoice, lowerLogical } from "./branches.ts";
import { lowerCall } from "./calls.ts";
import { equality, instanceOf, order, truthOf, typeOf } from "./comparisons.ts";
import { lowerConstant } from "./constants.ts";
import { lowerNew } from "./construction.ts";
import { evaluate, lowerBigInt, lowerDelete, narrowed } from "./formulas.ts";
import { lowerElements, lowerObjectLiteral } from "./literals.ts";
import { expectsUndefined, lowerMaybeElement, maybeElement } from "./elements.ts";
import { inEitherPrecision } from "./floats.ts";
import { functionValue } from "./inlining.ts";
import { expectNumber, operate, toBits, toNumber } from "./numbers.ts";
import { lowerPlace } from "./places.ts";
import { present } from "./storage.ts";
import {
  absenceOf,
  assumePresent,
  boolean,
  NEVER,
  nothingValue,
  UNDEFINED,
  type Numeric,
  type Value,
} from "./values.ts";
import { needsRoom } from "./wide-sums.ts";

/** @param signMatters whether the user of the value can tell -0 from 0. */
export function lowerExpression(
  body: Body,
  expression: ts.Expression,
  signMatters: boolean,
): Value {
  const node = unwrap(expression);
  const evaluated = body.evaluated.get(expression);
  if (evaluated) return evaluated;
  if (ts.isArrayLiteralExpression(node)) return lowerElements(body, node, node.elements);
  if (ts.isObjectLiteralExpression(node)) return lowerObjectLiteral(body, node);
  const found =
    lowerConstant(body, node) ?? lowerBigInt(body, node) ?? lowerComputed(body, node, signMatters);
  const value = found.kind === "any" ? narrowed(body, expression, found) : found;
  body.keepAlive(value);
  if (value.kind === "text") return wholeIfNeeded(body, node, value);
  if (value.kind !== "plain") return value;
  const [signature] = body.model.typeAt(node).getNonNullableType().getCallSignatures();
  return signature ? { ...value, returns: signature.getReturnType() } : value;
}

function lowerComputed(body: Body, node: ts.Expression, signMatters: boolean): Value {
  if (node.kind === ts.SyntaxKind.ThisKeyword) return body.self ?? unsupported(node);
  if (ts.isElementAccessExpression(node) && expectsUndefined(body, node))
    return maybeElement(body, node, signMatters) ?? lowerPlace(body, node).read(signMatters);
  if (ts.isIdentifier(node) || isMemberAccess(node))
    return lowerPlace(body, node).read(signMatters);
  if (isAssignment(node) || isIncrement(node)) return lowerAssignment(body, node, { signMatters });
  if (ts.isCallExpression(node)) return lowerCall(body, node, signMatters);
  if (ts.isTemplateExpression(node)) return joinPieces(body, node, piecesOf(body, node));
  if (ts.isBinaryExpression(node)) return lowerBinary(body, node, signMatters);
  if (ts.isPrefixUnaryExpression(node)) return lowerUnary(body, node, signMatters);
  if (ts.isNewExpression(node)) return lowerNew(body, node);
  if (ts.isRegularExpressionLiteral(node)) return evaluate(body, node, node.text, []);
  if (ts.isDeleteExpression(node)) return lowerDelete(body, node);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return functionValue(body, node);
  if (ts.isTypeOfExpression(node))
    return typeOf(body, node, lowerMaybeElement(body, node.expression, false));
  if (ts.isConditionalExpression(node)) {
    const branch = (side: ts.Expression) => (): Value => lowerExpression(body, side, signMatters);
    const condition = lowerCondition(body, node.condition);
    return lowerChoice(body, node, condition, branch(node.whenTrue), branch(node.whenFalse));
  }
  if (!ts.isVoidExpression(node)) return unsupported(node);
  lowerEffects(body, node.expression);
  return UNDEFINED;
}

function isDivision(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && operatorOf(node) === "/";
}

/** @param isRounded whether only a finite result matters, so that a divisor of -0 is as good as 0. */
export function lowerNumber(
  body: Body,
  expression: ts.Expression,
  signMatters: boolean,
  isRounded: boolean = false,
): Numeric {
  const node = unwrap(expression);
  if (!isRounded || !isDivision(node) || body.model.constants.of(node)) {
    return expectNumber(body, node, lowerExpression(body, node, signMatters));
  }
  const dividend = lowerNumber(body, node.left, signMatters);
  const divisor = lowerNumber(body, node.right, signMatters || dividend.kind === "float");
  return operate(body, node, "/", dividend, divisor, signMatters);
}

/** Lowers an expression whose value nothing uses. */
export function lowerEffects(body: Body, expression: ts.Expression): void {
  const node = unwrap(expression);
  const operator = ts.isBinaryExpression(node) ? operatorOf(node) : undefined;
  const effectsOf = (part: ts.Expression, isDead: boolean): string[] =>
    isDead ? [] : body.capture(() => lowerEffects(body, part)).lines;
  if (isAssignment(node) || isIncrement(node)) {
    lowerAssignment(body, node);
  } else if (ts.isConditionalExpression(node)) {
    const condition = lowerCondition(body, node.condition);
    const whenTrue = effectsOf(node.whenTrue, condition === "false");
    body.emitBranch(condition, whenTrue, effectsOf(node.whenFalse, condition === "true"));
  } else if (ts.isBinaryExpression(node) && (operator === "&&" || operator === "||")) {
    const left = lowerCondition(body, node.left);
    const condition = operator === "&&" ? left : not(left);
    body.emitBranch(condition, effectsOf(node.right, condition === "false"), []);
  } else if (ts.isBinaryExpression(node) && operator === ",") {
    lowerEffects(body, node.left);
    lowerEffects(body, node.right);
  } else {
    lowerExpression(body, node, false);
  }
}

/** Lowers an expression of which only the truth is used. */
export function lowerCondition(body: Body, expression: ts.Expression): string {
  const node = unwrap(expression);
  const operator = ts.isBinaryExpression(node) ? operatorOf(node) : undefined;
  if (ts.isBinaryExpression(node) && (operator === "&&" || operator === "||")) {
    const left = lowerCondition(body, node.left);
    return lowerLogical(body, operator, left, () => lowerCondition(body, node.right));
  }
  return truthOf(node, lowerMaybeElement(body, node, false));
}

/** Lowers an expression of which only the low 32 bits are used, as by `| 0`. */
export function lowerBits(body: Body, expression: ts.Expression): Bits {
  const constant = body.model.constants.of(expression)?.value;
  if (typeof constant === "number") return constantBits(constant);
  const declaration = body.model.project.named(expression);
  const local = body.locals.get(declaration);
  if (declaration && local && "cell" in local && !local.cell.use.isReadExactly) {
    return toBits(
      body,
      expression,
      body.readLocal(declaration, integer(local.name, RANGES.uint32)),
    );
  }
  const value = isDivision(unwrap(expression))
    ? lowerNumber(body, expression, false, true)
    : lowerExpression(body, expression, false);
  return toBits(body, expression, value);
}

function lowerUnary(body: Body, node: ts.PrefixUnaryExpression, signMatters: boolean): Value {
  const operator = operatorOf(node);
  if (operator === "!") return boolean(not(lowerCondition(body, node.operand)));
  if (operator === "~") return fromBits(`(~${lowerBits(body, node.operand).bits})`, RANGES.int32);
  const operand = present(body, node, lowerExpression(body, node.operand, signMatters));
  const value = toNumber(body, node, operand);
  if (operator === "+") return value;
  if (value.kind === "integer") return negate(value, body.operation(node, signMatters));
  return inEitherPrecision([value], ([code]) => `(-${code})`);
}

/** A user who writes `parameter >>> n` will pass it unsigned values, with or without `Uint32`. */
function acceptUnsigned(body: Body, operand: ts.Expression): void {
  const { project } = body.model;
  const declaration = project.named(operand);
  const local = declaration && ts.isParameter(declaration) && body.locals.get(declaration);
  if (local && "cell" in local && !project.isLibrary(operand))
    body.model.widen(local.cell, "uint32");
}

/** `left && right`, `left || right` or `left ?? right`, also for an assignment such as `??=`. */
export function shortCircuit(
  body: Body,
  node: ts.Node,
  operator: string,
  given: Value,
  right: () => Value,
): Value {
  const left = body.keep(given);
  const whenThere = (): Value => assumePresent(left);
  if (operator === "??") {
    return lowerChoice(
      body,
      node,
      absenceOf(left) ?? (left.kind === "never" ? "0" : "false"),
      right,
      whenThere,
    );
  }
  if (operator === "||") return lowerChoice(body, node, truthOf(node, left), whenThere, right);
  // Of an object, only its absence is false.
  const isOnlyAbsent =
    left.nothing && left.nothing !== "either" && truthOf(node, assumePresent(left)) === "true";
  return lowerChoice(body, node, truthOf(node, left), right, () =>
    isOnlyAbsent ? nothingValue(left.nothing) : left,
  );
}

function lowerEquality(body: Body, node: ts.BinaryExpression, operator: string): string {
  const isUndefined = (side: ts.Expression): boolean =>
    /^(undefined|null)$/.test(unwrap(side).getText());
  // As in `tiles[i] === tiles[i + 1]`, the user's code may count on undefined past the end.
  const mayLack =
    !body.model.project.isLibrary(node) || isUndefined(node.left) || isUndefined(node.right);
  const lower = mayLack ? lowerMaybeElement : lowerExpression;
  const left = lower(body, node.left, false);
  const same = equality(body, node, left, lower(body, node.right, false), operator.length === 2);
  return operator.startsWith("!") ? not(same) : same;
}

function lowerBinary(body: Body, node: ts.BinaryExpression, signMatters: boolean): Value {
  const operator = operatorOf(node);
  if (operator === ">>>") acceptUnsigned(body, node.left);
  if (BITWISE_OPERATORS.has(operator)) {
    return bitwise(operator, lowerBits(body, node.left), lowerBits(body, node.right));
  }
  if (/^[!=]==?$/.test(operator)) return boolean(lowerEquality(body, node, operator));
  if (/^[<>]=?$/.test(operator)) {
    const left = lowerExpression(body, node.left, false);
    return boolean(order(body, node, operator, left, lowerExpression(body, node.right, false)));
  }
  switch (operator) {
    case ",":
      lowerEffects(body, node.left);
      return lowerExpression(body, node.right, signMatters);
    case "instanceof":
      return boolean(instanceOf(body, node, body.keep(lowerExpression(body, node.left, false))));
    case "in": {
      const key = body.copy(lowerExpression(body, node.left, false));
      return evaluate(body, node, "$0 in $1", [key, lowerExpression(body, node.right, false)]);
    }
    case "&&":
    case "||":
    case "??": {
      const left = (operator === "&&" ? lowerExpression : lowerMaybeElement)(
        body,
        node.left,
        signMatters,
      );
      return shortCircuit(body, node, operator, left, () =>
        lowerExpression(body, node.right, signMatters),
      );
    }
    default:
      return lowerArithmetic(body, node, operator, signMatters, (matters) =>
        lowerExpression(body, node.left, matters),
      );
  }
}

/** `left operator right`, also for an assignment such as `+=`. */
export function lowerArithmetic(
  body: Body,
  node: ts.BinaryExpression,
  operator: string,
  signMatters: boolean,
  lowerLeft: (signMatters: boolean) => Value,
): Value {
  // A sum or a difference is -0 only if the left side is, and the right side is a zero too.
  const isSum = operator === "+" || operator === "-";
  const left = lowerLeft(
    operator === "**" || (signMatters && !(isSum && body.model.constants.of(node.right)?.value)),
  );
  const mayBeMinusZero = left.kind !== "integer" || !!left.negativeZero;
  const right = lowerExpression(
    body,
    node.right,
    operator === "/" || (signMatters && (!isSum || mayBeMinusZero)),
  );
  if (operator === "+" && (left.kind === "text" || right.kind === "text"))
    return joinPieces(body, node, [left, right]);
  // Until both are known, there is no telling a sum from a string.
  if (operator === "+" && (left.kind === "never" || right.kind === "never")) return NEVER;
  if (operator === "+" && (left.kind === "any" || right.kind === "any"))
    return evaluate(body, node, "$0 + $1", [left, right]);
  const [a, b] = [expectNumber(body, node.left, left), expectNumber(body, node.right, right)];
  const result = operate(body, node, operator, a, b, signMatters);
  const isWide = result.kind === "integer" && needsRoom(body, node);
  return isWide ? { ...result, width: widthOf(result) } : result;
}
