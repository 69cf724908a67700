import ts from "typescript";
import { operatorOf } from "../syntax.ts";
import { ARITHMETIC, bitwise, BITWISE_OPERATORS } from "./arithmetic.ts";
import type { Body } from "./body.ts";
import { bare } from "./c-text.ts";
import { unsupported } from "./check.ts";
import { lowerBits, lowerExpression, lowerInteger, toBits } from "./expressions.ts";
import { constantInteger, type Integer } from "./integers.ts";
import { lowerPlace, type Place } from "./places.ts";
import { expectInteger, VOID, type Value } from "./values.ts";

type Increment = ts.PrefixUnaryExpression | ts.PostfixUnaryExpression;

/** What the value of an assignment is wanted for. */
interface Use {
  readonly signMatters: boolean;
  /** Checks the value of `i++` first, whose narrower range may spare the overflow check. */
  checkOld?(value: Integer): Integer;
}

function store(body: Body, node: ts.Node, place: Place, value: Value): void {
  const { cell } = place;
  place.write(
    cell?.isReadExactly ? body.convert(node, value, cell) : bare(toBits(node, value).bits),
  );
}

function newValue(
  body: Body,
  node: ts.BinaryExpression,
  place: Place,
  signMatters: boolean,
): Value {
  const operator = operatorOf(node).slice(0, -1);
  if (operator === "") return lowerExpression(body, node.right, signMatters);
  if (BITWISE_OPERATORS.has(operator)) {
    const isBitsOnly = place.cell?.isReadExactly === false;
    const current = isBitsOnly ? lowerBits(body, node.left) : toBits(node, place.read(false));
    return bitwise(operator, current, lowerBits(body, node.right));
  }
  const operate = ARITHMETIC[operator] ?? unsupported(node);
  const current = expectInteger(node, place.read(signMatters));
  const operand = lowerInteger(body, node.right, signMatters);
  return operate(current, operand, body.operation(node, signMatters));
}

function increment(body: Body, node: Increment, use?: Use): Value {
  const place = lowerPlace(body, node.operand);
  const givesOld = use && ts.isPostfixUnaryExpression(node);
  let before = expectInteger(node, place.read(!!givesOld && use.signMatters));
  if (givesOld) before = body.copy(use.checkOld?.(before) ?? before, "before");
  const operate = ARITHMETIC[node.operator === ts.SyntaxKind.PlusPlusToken ? "+" : "-"];
  let after = (operate ?? unsupported(node))(
    before,
    constantInteger(1),
    body.operation(node, false),
  );
  if (use && !givesOld) after = body.copy(after, "after");
  store(body, node, place, after);
  return givesOld ? before : after;
}

/** @param use absent if nothing uses the value of the assignment. */
export function lowerAssignment(
  body: Body,
  node: ts.BinaryExpression | Increment,
  use?: Use,
): Value {
  if (!ts.isBinaryExpression(node)) return increment(body, node, use);
  const place = lowerPlace(body, node.left);
  if (!use && !place.cell && operatorOf(node) === "=") {
    place.write(bare(lowerBits(body, node.right).bits));
    return VOID;
  }
  const signMatters = !!use?.signMatters || !!place.cell?.signMatters;
  const computed = newValue(body, node, place, signMatters);
  const value = use ? body.copy(computed) : computed;
  store(body, node, place, value);
  return value;
}
