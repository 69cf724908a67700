import ts from "typescript";
import { operatorOf, unwrap } from "../../syntax.ts";
import { refuse } from "../check.ts";
import { constantInteger, type Integer } from "../integers.ts";
import { bitwise, BITWISE_OPERATORS } from "./arithmetic.ts";
import type { Body } from "./body.ts";
import { lowerArithmetic, lowerBits, lowerExpression, shortCircuit } from "./expressions.ts";
import { evaluate, isBigInt } from "./formulas.ts";
import { bitsAsInteger, expectNumber, operate, toBits } from "./numbers.ts";
import { itemOf } from "./patterns.ts";
import { lowerPlace, memberOf, type Place } from "./places.ts";
import { UNDEFINED, type Value } from "./values.ts";

type Increment = ts.PrefixUnaryExpression | ts.PostfixUnaryExpression;

/** What the value of an assignment is wanted for. */
interface Use {
  readonly signMatters: boolean;
  /** Checks the value of `i++` first, whose narrower range may spare the overflow check. */
  checkOld?(value: Value): Integer;
}

function newValue(
  body: Body,
  node: ts.BinaryExpression,
  place: Place,
  signMatters: boolean,
): Value {
  const operator = operatorOf(node).slice(0, -1);
  if (operator === "") return lowerExpression(body, node.right, signMatters);
  if (isBigInt(body, node)) {
    const left = body.copy(place.read(false));
    return evaluate(body, node, `$0 ${operator} $1`, [
      left,
      lowerExpression(body, node.right, false),
    ]);
  }
  if (BITWISE_OPERATORS.has(operator)) {
    const isName = ts.isIdentifier(unwrap(node.left));
    const current = isName ? lowerBits(body, node.left) : toBits(body, node, place.read(false));
    return bitwise(operator, current, lowerBits(body, node.right));
  }
  return lowerArithmetic(body, node, operator, signMatters, (matters) => place.read(matters));
}

/** `[a, b] = [b, a]` and `({ x, y } = point)`. */
function assignEach(body: Body, pattern: ts.Expression, source: Value): void {
  const parts = ts.isArrayLiteralExpression(pattern)
    ? pattern.elements
    : (pattern as ts.ObjectLiteralExpression).properties;
  parts.forEach((part, i) => {
    if (ts.isOmittedExpression(part)) return;
    const isItem = ts.isExpression(part);
    const target = isItem ? part : ts.isPropertyAssignment(part) ? part.initializer : part.name;
    const key = isItem ? undefined : part.name;
    const hasDefault = ts.isShorthandPropertyAssignment(part) && part.objectAssignmentInitializer;
    if (!target || !ts.isExpression(target) || hasDefault || (key && !("text" in key))) {
      refuse(part, "destructure this; assign each part");
    }
    const place = lowerPlace(body, target);
    place.write(
      target,
      key ? memberOf(body, target, source, key.text).read(true) : itemOf(body, target, source, i),
    );
  });
}

function increment(body: Body, node: Increment, use?: Use): Value {
  const place = lowerPlace(body, node.operand);
  if (isBigInt(body, node)) refuse(node, "count a bigint up or down; write `+= 1n`");
  const givesOld = use && ts.isPostfixUnaryExpression(node);
  let before = expectNumber(body, node, place.read(!!givesOld && use.signMatters));
  if (givesOld) before = body.copy(use.checkOld?.(before) ?? before, "before");
  const operator = node.operator === ts.SyntaxKind.PlusPlusToken ? "+" : "-";
  let after = operate(body, node, operator, before, constantInteger(1), false);
  if (use && !givesOld) after = body.copy(after, "after");
  place.write(node, after);
  return givesOld ? before : after;
}

/** @param use absent if nothing uses the value of the assignment. */
export function lowerAssignment(
  body: Body,
  node: ts.BinaryExpression | Increment,
  use?: Use,
): Value {
  if (!ts.isBinaryExpression(node)) return increment(body, node, use);
  const operator = operatorOf(node);
  if (ts.isArrayLiteralExpression(node.left) || ts.isObjectLiteralExpression(node.left)) {
    const source = body.copy(lowerExpression(body, node.right, true));
    assignEach(body, node.left, source);
    return source;
  }
  const place = lowerPlace(body, node.left);
  if (!use && place.takesBits && operator === "=") {
    place.write(node, bitsAsInteger(lowerBits(body, node.right)));
    return UNDEFINED;
  }
  const signMatters = !!use?.signMatters || place.signMatters;
  const assign = (computed: Value): Value => {
    const value = use ? body.copy(computed) : computed;
    place.write(node, value);
    return value;
  };
  if (!/^(&&|\|\||\?\?)=$/.test(operator)) return assign(newValue(body, node, place, signMatters));
  return shortCircuit(body, node, operator.slice(0, 2), place.read(signMatters), () =>
    assign(body.copy(lowerExpression(body, node.right, signMatters))),
  );
}
