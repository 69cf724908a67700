// Expressions of which only one side runs.

import type ts from "typescript";
import type { Body } from "./body.ts";
import { bare } from "./c-text.ts";
import { refuse } from "./check.ts";
import { castTo, integer, joinWidths, union } from "./integers.ts";
import { describeType } from "./types.ts";
import { valueType, type Value } from "./values.ts";

export function lowerLogical(
  body: Body,
  operator: "&&" | "||",
  left: string,
  lowerRight: () => string,
): string {
  const { lines, result: right } = body.capture(lowerRight);
  if (lines.length === 0) return `(${left} ${operator} ${right})`;
  const name = body.names.local("holds");
  body.emit(`bool ${name} = ${bare(left)};`);
  body.emitBranch(
    operator === "&&" ? name : `!${name}`,
    [...lines, `${name} = ${bare(right)};`],
    [],
  );
  return name;
}

/** A value that could be either, still without code. */
function merge(node: ts.Node, a: Value, b: Value): Value {
  if (a.kind === "integer" && b.kind === "integer") {
    return integer("", union(a, b), { width: joinWidths(a.width, b.width) });
  }
  if (
    a.kind === "integer" ||
    b.kind === "integer" ||
    describeType(a) !== describeType(b) ||
    a.kind === "void"
  ) {
    refuse(node, `choose between a ${describeType(a)} and a ${describeType(b)}; use \`if\``);
  }
  if (a.kind === "object" && b.kind === "object" && a.class !== b.class) {
    refuse(node, "choose between objects of two classes; use `if`");
  }
  return { ...a, origins: [...(a.origins ?? []), ...(b.origins ?? [])] };
}

export function lowerChoice(
  body: Body,
  node: ts.Node,
  condition: string,
  lowerTrue: () => Value,
  lowerFalse: () => Value,
): Value {
  const sides = [body.capture(lowerTrue), body.capture(lowerFalse)];
  const merged = merge(node, sides[0].result, sides[1].result);
  const codeOf = (value: Value): string =>
    value.kind === "integer" && merged.kind === "integer" ? castTo(value, merged) : value.code;
  const signOf = (value: Value): string | undefined =>
    value.kind === "integer" ? value.negativeZero : undefined;

  const hasSign = sides.some(({ result }) => signOf(result));
  if (!hasSign && sides.every(({ lines }) => lines.length === 0)) {
    const [whenTrue, whenFalse] = sides.map(({ result }) => codeOf(result));
    return { ...merged, code: `(${condition} ? ${whenTrue} : ${whenFalse})` };
  }

  const name = body.names.local("choice");
  const negativeZero = hasSign ? body.names.local("minus") : undefined;
  body.emit(`${valueType(body.model, merged)} ${name};`);
  if (negativeZero) body.emit(`bool ${negativeZero};`);
  const [whenTrue, whenFalse] = sides.map(({ lines, result }) => [
    ...lines,
    `${name} = ${bare(codeOf(result))};`,
    ...(negativeZero ? [`${negativeZero} = ${signOf(result) ?? "false"};`] : []),
  ]);
  body.emitBranch(condition, whenTrue, whenFalse);
  return merged.kind === "integer"
    ? { ...merged, code: name, negativeZero }
    : { ...merged, code: name };
}
