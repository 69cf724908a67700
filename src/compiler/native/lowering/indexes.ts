// Indexes and positions, as C takes them.

import ts from "typescript";
import { operatorOf, unwrap } from "../../syntax.ts";
import { bare } from "../c-text.ts";
import { bitsOf, contains, quickly, integer, narrow, RANGES, type Integer } from "../integers.ts";
import { lowerAssignment } from "./assignments.ts";
import type { Body } from "./body.ts";
import { lowerExpression } from "./expressions.ts";
import { expectNumber, toInteger } from "./numbers.ts";
import { UNDEFINED, type Value } from "./values.ts";

/** The bridge refuses longer arrays. Sums of a few lengths then stay within an int32. */
export const LENGTHS = { min: 0, max: 2 ** 28 };

/** An index as 32 bits, of which a negative one is beyond every length. */
export function unsignedIndex(body: Body, node: ts.Node, value: Value): Integer {
  const index = toInteger(body, node, expectNumber(body, node, value), false);
  const site = body.model.site(node);
  // Within these limits no index wraps round into an array.
  const wrapsSafely =
    !index.truncated && contains({ min: LENGTHS.max - 2 ** 32, max: RANGES.uint32.max }, index);
  const range = index.min < 0 ? RANGES.int32 : RANGES.uint32;
  if (wrapsSafely) return { ...index, code: bitsOf(index) };
  const isQuick = index.polynomial && !index.narrowed;
  return {
    ...index,
    code: isQuick
      ? quickly(index, false, "uint32_t", `pl_wide_index(${index.code})`)
      : narrow(index, range, site),
  };
}

export function checkedIndex(
  body: Body,
  argument: ts.Expression,
  length: string,
  expected: number = Infinity,
): Integer {
  const node = unwrap(argument);
  const check = (value: Value): Integer => {
    const index = unsignedIndex(body, node, value);
    if (index.max < 0 || index.min >= expected) body.warn(node, "this index is out of range");
    const code = `pl_index(${bare(index.code)}, ${length}, ${body.model.site(node)})`;
    return integer(body.declare("int32_t", "index", code), LENGTHS, { width: index.width });
  };
  if (!ts.isPostfixUnaryExpression(node)) return check(lowerExpression(body, node, false));
  return lowerAssignment(body, node, { signMatters: false, checkOld: check }) as Integer;
}

/**
 * An argument such as `slice` takes, as a name for a position from 0 to `length`.
 * @param wraps whether a negative one counts from the end.
 */
export function lowerPosition(
  body: Body,
  node: ts.Expression | undefined,
  length: string | undefined,
  whenAbsent: string,
  wraps: boolean,
): string {
  const value = node ? body.keep(lowerExpression(body, node, false)) : UNDEFINED;
  if (!node || value.kind === "void") return whenAbsent;
  const number = expectNumber(
    body,
    node,
    value.nothing === "undefined" ? { ...value, absent: undefined } : value,
  );
  const isSmall = number.kind === "integer" && contains(RANGES.int32, number);
  const whole =
    number.kind === "integer"
      ? `pl_saturate(${bare(number.code)})`
      : `pl_saturate_double(${number.code})`;
  const code = isSmall ? number.code : whole;
  const limited = length ? `pl_position(${bare(code)}, ${length}, ${wraps})` : code;
  return body.declare(
    "int32_t",
    "position",
    value.absent ? `${value.absent} ? ${whenAbsent} : ${limited}` : limited,
  );
}

/** `for (…; i <= a.length; …) a[i]`, with nothing in between that could skip the last round. */
export function warnOfLastRound(body: Body, node: ts.ElementAccessExpression): void {
  const statement = ts.findAncestor(
    node,
    (each) => ts.isStatement(each) || ts.isConditionalExpression(each),
  );
  const block = statement?.parent;
  const loop =
    block && ts.isBlock(block) && block.statements[0] === statement ? block.parent : block;
  const condition = loop && ts.isForStatement(loop) && loop.condition;
  if (!condition || !ts.isBinaryExpression(condition) || operatorOf(condition) !== "<=") return;
  const isSame =
    condition.left.getText() === node.argumentExpression.getText() &&
    condition.right.getText() === `${node.expression.getText()}.length`;
  if (isSame && !/&&|\|\|/.test(statement?.getText() ?? "")) {
    body.warn(node, "the loop's last round is one past the end");
  }
}
