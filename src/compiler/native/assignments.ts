import ts from "typescript";
import { operatorOf, unwrap } from "../syntax.ts";
import { ARITHMETIC, bitwise, BITWISE_OPERATORS } from "./arithmetic.ts";
import type { Body } from "./body.ts";
import { bare } from "./c-text.ts";
import { refuse, unsupported } from "./check.ts";
import { lowerArithmetic, lowerBits, lowerExpression, toBits } from "./expressions.ts";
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
  return lowerArithmetic(body, node, operator, signMatters, (matters) =>
    expectInteger(node, place.read(matters)),
  );
}

/** `[a, b] = [b, a]`, which needs no array. */
function assignEach(
  body: Body,
  node: ts.BinaryExpression,
  targets: readonly ts.Expression[],
): void {
  const source = unwrap(node.right);
  if (!ts.isArrayLiteralExpression(source) || source.elements.length !== targets.length) {
    refuse(node, "destructure this; assign each part");
  }
  const values = source.elements.map((each, i) => {
    const signMatters = !ts.isElementAccessExpression(unwrap(targets[i]));
    const value = lowerExpression(body, each, signMatters);
    return value.kind === "void" ? unsupported(each) : body.copy(value);
  });
  targets.forEach((target, i) => store(body, target, lowerPlace(body, target), values[i]));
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
  if (ts.isArrayLiteralExpression(node.left) && !use) {
    assignEach(body, node, node.left.elements);
    return VOID;
  }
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
