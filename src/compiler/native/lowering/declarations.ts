// Lowers the declarations of local variables.

import ts from "typescript";
import { unwrap, walk } from "../../syntax.ts";
import { refuse } from "../check.ts";
import type { Body } from "./body.ts";
import { lowerMaybeElement } from "./elements.ts";
import { lowerExpression } from "./expressions.ts";
import { asksIfThere, bindPattern, usesOf, type Binding } from "./patterns.ts";
import { lowerPlace } from "./places.ts";
import { attempt } from "./statements.ts";
import type { Value } from "./values.ts";

function isVar(declaration: ts.Node): boolean {
  return (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.BlockScoped) === 0;
}

/** Each `var` belongs to the whole function, and its declarations only assign it. */
export function hoistVariables(body: Body, block: ts.Block): void {
  walk(block, (node) => {
    const isFirst =
      ts.isVariableDeclaration(node) && body.model.project.declarationOf(node.name) === node;
    if (isFirst && isVar(node) && ts.isVariableDeclarationList(node.parent))
      attempt(body, () => bindPattern(body, node, () => undefined));
    return !ts.isFunctionLike(node) && !ts.isExpression(node);
  });
}

/** Gives a variable the value that its declaration, or a loop, has for it. */
export function declareVariable(
  body: Body,
  declaration: ts.VariableDeclaration,
  lowerValue: (signMatters: boolean) => Value | undefined,
): void {
  if (!isVar(declaration)) return bindPattern(body, declaration, lowerValue);
  if (!ts.isIdentifier(declaration.name)) refuse(declaration, "destructure into `var`; use `let`");
  const place = lowerPlace(body, declaration.name);
  const value = lowerValue(place.signMatters);
  if (value) place.write(declaration, value);
}

export function lowerVariables(body: Body, list: ts.VariableDeclarationList): void {
  for (const declaration of list.declarations) {
    const { name, initializer } = declaration;
    const lowerValue = (signMatters: boolean): Value | undefined => {
      if (!initializer) return undefined;
      const mayLack =
        ts.isElementAccessExpression(unwrap(initializer)) &&
        usesOf(body, declaration).some(asksIfThere);
      return body.whole(initializer, () =>
        (mayLack ? lowerMaybeElement : lowerExpression)(body, initializer, signMatters),
      );
    };
    attempt(body, () => isFolded(body, name) || declareVariable(body, declaration, lowerValue));
  }
}

/** Whether every use of what `name` declares is replaced by its value. */
function isFolded(body: Body, name: ts.BindingName): boolean {
  if (!ts.isIdentifier(name)) {
    return (
      name.elements.length > 0 &&
      name.elements.every((each) => ts.isOmittedExpression(each) || isFolded(body, each.name))
    );
  }
  const { constants, project } = body.model;
  const isCalled = (use: ts.Node): boolean =>
    ts.isCallExpression(use.parent) && use.parent.expression === use;
  if (project.mathMember(name) && usesOf(body, name.parent as Binding).every(isCalled)) return true;
  const constant = constants.of(name);
  return !!constant && typeof constant.value !== "object";
}
