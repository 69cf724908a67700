// DataView: bytes in either order, at any alignment.

import type ts from "typescript";
import { bare } from "../c-text.ts";
import { refuse } from "../check.ts";
import { fromBits, integer } from "../integers.ts";
import { ELEMENTS, isArrayClass } from "../types.ts";
import type { Body } from "./body.ts";
import { noteWrite } from "./elements.ts";
import { lowerPosition } from "./indexes.ts";
import { lowerBits, lowerCondition, lowerNumber } from "./expressions.ts";
import { double, single, toFloat, toSingle } from "./floats.ts";
import { UNDEFINED, type Value, type View } from "./values.ts";

export function lowerViewMethod(
  body: Body,
  call: ts.CallExpression,
  given: View,
  name: string,
): Value {
  const arrayClass = `${name.slice("get".length)}Array`;
  if (!/^[gs]et/.test(name) || !isArrayClass(arrayClass)) {
    refuse(call, `call \`${name}\`; use the methods for up to 32 bits, or for floats`);
  }
  const { c, bytes, range } = ELEMENTS[arrayClass];
  const view = body.keep(given);
  const [first, second, third] = call.arguments;
  const offset = lowerPosition(body, first, undefined, "0", false);
  const address = `pl_view_at(${view.code}, ${offset}, ${bytes}, ${body.model.site(call)})`;
  const isLittle = (node: ts.Expression | undefined): string =>
    node ? lowerCondition(body, node) : "false";
  const suffix = range ? "bytes" : c;

  if (name.startsWith("set")) {
    const number = range ? undefined : lowerNumber(body, second, true);
    const value = !number
      ? lowerBits(body, second).bits
      : c === "float"
        ? toSingle(number)
        : toFloat(number).code;
    const kept = body.declare(range ? "uint32_t" : c, "value", value);
    noteWrite(body, call, view);
    body.emit(`pl_put_${suffix}(${address}, ${bytes}, ${bare(isLittle(third))}, ${kept});`);
    return UNDEFINED;
  }
  const code = body.declare(
    range ? "uint32_t" : c,
    "value",
    `pl_get_${suffix}(${address}, ${bytes}, ${bare(isLittle(second))})`,
  );
  if (!range) return c === "float" ? single(code) : double(code);
  return range.min < 0 ? integer(`(int32_t)(${c})${code}`, range) : fromBits(code, range);
}
