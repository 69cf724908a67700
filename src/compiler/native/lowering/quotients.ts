// `const half = size / 2` is a double in JavaScript, but where it counts or indexes it is nearly always
// whole. What follows it is then compiled twice, and the version in doubles runs only for a remainder.

import ts from "typescript";
import { isConst, operatorOf, unwrap } from "../../syntax.ts";
import { divide } from "./arithmetic.ts";
import type { Body } from "./body.ts";
import { lowerExpression } from "./expressions.ts";
import { bindPattern, usesOf, type Binding } from "./patterns.ts";
import type { Value } from "./values.ts";

const INEXACT = "inexact";

/** Whether a variable, or one that is made from it, is part of an index or of a loop's head. */
function counts(body: Body, declaration: Binding, depth: number = 0): boolean {
  return usesOf(body, declaration).some((use) => {
    let node: ts.Node = use;
    const isArithmetic = (each: ts.Node): boolean =>
      ts.isParenthesizedExpression(each) ||
      (ts.isBinaryExpression(each) && /^([-+*%]=?|[<>]=?)$/.test(operatorOf(each)));
    while (isArithmetic(node.parent)) node = node.parent;
    const { parent } = node;
    if (ts.isVariableDeclaration(parent)) return depth < 3 && counts(body, parent, depth + 1);
    return (
      ts.isElementAccessExpression(parent) ||
      ts.isIterationStatement(parent, false) ||
      ts.isNewExpression(parent)
    );
  });
}

/** @returns false if the statement is no such declaration, and has emitted nothing. */
export function splitOnQuotient(
  body: Body,
  statement: ts.Statement,
  lowerRest: () => void,
): boolean {
  if (!ts.isVariableStatement(statement) || body.fn.isSpare || body.context.includes(INEXACT))
    return false;
  const { declarations } = statement.declarationList;
  const isQuotient = ({ name, initializer }: ts.VariableDeclaration): boolean => {
    const value = initializer && unwrap(initializer);
    return (
      !!value &&
      ts.isBinaryExpression(value) &&
      operatorOf(value) === "/" &&
      ts.isIdentifier(name) &&
      !body.model.constants.of(value)
    );
  };
  if (!declarations.some((each) => isQuotient(each) && isConst(each) && counts(body, each)))
    return false;

  const declareFrom = (index: number): void => {
    const declaration = declarations[index];
    if (!declaration) return lowerRest();
    const initializer = declaration.initializer as ts.Expression;
    const goOn = (value: (signMatters: boolean) => Value): void => {
      bindPattern(body, declaration, value);
      declareFrom(index + 1);
    };
    const lower = (signMatters: boolean): Value =>
      body.whole(initializer, () => lowerExpression(body, initializer, signMatters));
    if (!isQuotient(declaration) || body.context.includes(INEXACT) || !counts(body, declaration))
      return goOn(lower);
    const value = lower(true);
    if (value.kind !== "float" || !value.quotient) return goOn(() => value);
    const [a, b] = value.quotient;
    const exact = body.capture(() =>
      goOn((signMatters) => divide(a, b, "trunc", body.operation(declaration, signMatters))),
    );
    const inexact = body.capture(() =>
      body.inCopy(`${INEXACT} ${declaration.pos}`, () => goOn(() => value)),
    );
    body.emitBranch(`pl_divides(${a.code}, ${b.code})`, exact.lines, inexact.lines);
  };
  declareFrom(0);
  return true;
}
