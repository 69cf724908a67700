// Expressions of which only one side runs.

import type ts from "typescript";
import { bare, logical, not } from "../c-text.ts";
import { castTo, cType, integer, joinWidths, union, widthOf, type Integer } from "../integers.ts";
import type { Body } from "./body.ts";
import { convert, load } from "./storage.ts";
import { NEVER, type Value } from "./values.ts";

export function lowerLogical(
  body: Body,
  operator: "&&" | "||",
  left: string,
  lowerRight: () => string,
): string {
  if (left === String(operator === "||")) return left;
  const { lines, result: right } = body.capture(lowerRight);
  if (lines.length === 0) return logical(operator, left, right);
  const name = body.names.local("holds");
  body.emit(`bool ${name} = ${bare(left)};`);
  body.emitBranch(
    operator === "&&" ? name : not(name),
    [...lines, `${name} = ${bare(right)};`],
    [],
  );
  return name;
}

interface Side<Result> {
  readonly lines: readonly string[];
  readonly result: Result;
}

/** Integers keep their exact range, which a variable would not. */
function chooseInteger(body: Body, condition: string, sides: readonly Side<Integer>[]): Integer {
  const [a, b] = sides.map(({ result }) => result);
  const merged = integer("", union(a, b), { width: joinWidths(a.width, b.width) });
  const hasSign = !!(a.negativeZero ?? b.negativeZero);
  if (!hasSign && sides.every(({ lines }) => lines.length === 0)) {
    return { ...merged, code: `(${condition} ? ${castTo(a, merged)} : ${castTo(b, merged)})` };
  }
  const name = body.names.local("choice");
  const negativeZero = hasSign ? body.names.local("minus") : undefined;
  body.emit(`${cType(merged)} ${name};`);
  if (negativeZero) body.emit(`bool ${negativeZero};`);
  const [whenTrue, whenFalse] = sides.map(({ lines, result }) => [
    ...lines,
    `${name} = ${bare(castTo(result, merged))};`,
    ...(negativeZero ? [`${negativeZero} = ${result.negativeZero ?? "false"};`] : []),
  ]);
  body.emitBranch(condition, whenTrue, whenFalse);
  return { ...merged, code: name, negativeZero };
}

/** @param node and `role` tell this choice from all others. */
export function lowerChoice(
  body: Body,
  node: ts.Node,
  condition: string,
  lowerTrue: () => Value,
  lowerFalse: () => Value,
  role: string = "choice",
): Value {
  if (condition === "true") return lowerTrue();
  if (condition === "false") return lowerFalse();
  const sides = [body.capture(lowerTrue), body.capture(lowerFalse)];
  const isExact = ({ result }: Side<Value>): boolean => result.kind === "integer" && !result.absent;
  if (sides.every(isExact)) return chooseInteger(body, condition, sides as Side<Integer>[]);

  const cell = body.cell(node, role);
  const name = body.names.local("choice");
  const [whenTrue, whenFalse] = sides.map(({ lines, result }) => {
    // Only where the value is stored in the end is it held to 32 bits.
    if (result.kind === "integer") body.model.widen(cell, widthOf(result));
    const stored = body.capture(() => convert(body, node, result, cell));
    const assignment = cell.type.kind === "void" ? [] : [`${name} = ${stored.result};`];
    return [...lines, ...stored.lines, ...assignment];
  });
  if (cell.type.kind !== "void") body.emit(`${body.model.cTypes.of(cell)} ${name};`);
  body.emitBranch(condition, whenTrue, whenFalse);
  return load(body, cell, name, true);
}

/** The first case whose condition holds. The last one's is not tested. */
export function lowerCases(
  body: Body,
  node: ts.Node,
  cases: readonly (readonly [condition: string, lower: () => Value])[],
  role: string,
): Value {
  const [first, ...rest] = cases;
  if (rest.length === 0) return first ? first[1]() : NEVER;
  const others = (): Value => lowerCases(body, node, rest, role);
  return lowerChoice(body, node, first[0], first[1], others, `${role} ${rest.length}`);
}
