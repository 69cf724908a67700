// Stores a number, and widens its cell or checks that it fits.

import type ts from "typescript";
import { isAssignment, isIncrement, operatorOf } from "../../syntax.ts";
import { bare, not } from "../c-text.ts";
import { Cell } from "../cells.ts";
import { clamp, contains, narrow } from "../integers.ts";
import type { Body } from "./body.ts";
import { toFloat, toSingle } from "./floats.ts";
import { toInteger } from "./numbers.ts";
import { type Numeric } from "./values.ts";

/** `i++` and `i += 2` count, and stay integers even in a spare version. */
function isStep(body: Body, node: ts.Node): boolean {
  if (isIncrement(node)) return true;
  const isSum = isAssignment(node) && /^[+-]=$/.test(operatorOf(node));
  return isSum && Math.abs(Number(body.model.constants.of(node.right)?.value)) < 2 ** 16;
}

export function convertNumber(body: Body, node: ts.Node, value: Numeric, cell: Cell): string {
  const { model, fn } = body;
  const isGuarded = fn.isSpare && cell.isState;
  const mayChange = cell.type.kind === "integer" && !cell.staysWhole && !isGuarded;
  if (value.kind === "integer" && cell.type.kind === "integer" && !isGuarded)
    model.widen(cell, value.width);
  const mayOverflow =
    value.kind === "integer" && !contains(cell.range, value) && !isStep(body, node);
  // A rounded result goes back as the double that it is, which cannot fail.
  const isRounded = value.kind === "integer" && value.asDouble && cell === fn.result;
  if (mayChange && (value.kind === "float" || isRounded || (mayOverflow && fn.isSpare))) {
    model.update(cell, "type", { kind: "float" });
  }
  if (cell.type.kind === "float") {
    const float = toFloat(value);
    if (!float.single) model.update(cell, "needsDouble", true);
    return bare(cell.needsDouble ? float.code : toSingle(float));
  }
  body.found.mayOverflow ||= mayChange && mayOverflow;
  const number = toInteger(body, node, value, cell.use.signMatters);
  if (!contains(number, clamp(number, cell.range)))
    body.warn(node, "this does not fit where it is stored");
  const code = narrow(number, cell.range, model.site(node));
  if (!number.negativeZero || !cell.use.signMatters) return bare(code);
  if (isGuarded && !cell.holdsNegativeZero) {
    body.require(not(number.negativeZero), "PL_FRACTION", node);
    return bare(code);
  }
  model.update(cell, "holdsNegativeZero", true);
  return `${number.negativeZero} ? PL_NEGATIVE_ZERO : ${code}`;
}
