// Espruino declares a function or a `var` when it gets there, so this does its hoisting.

import ts from "typescript";
import { isReference, isWithin, withWrappers } from "../syntax.ts";

const { factory } = ts;

type Scope = ts.FunctionLikeDeclaration & { readonly body: ts.Block };

export function isScope(node: ts.Node): node is Scope {
  return ts.isFunctionLike(node) && "body" in node && !!node.body;
}

export function isCallee(node: ts.Node): boolean {
  const outer = withWrappers(node);
  return ts.isCallExpression(outer.parent) && outer.parent.expression === outer;
}

/** The first declaration of each `var` in a function of ES5. */
export function variablesOf(scope: Scope): Map<string, ts.VariableDeclaration> {
  const variables = new Map<string, ts.VariableDeclaration>();
  const visit = (node: ts.Node): void => {
    if (ts.isVariableDeclaration(node) && !ts.isCatchClause(node.parent)) {
      const name = node.name.getText();
      if (!variables.has(name)) variables.set(name, node);
    }
    if (!isScope(node)) ts.forEachChild(node, visit);
  };
  visit(scope.body);
  return variables;
}

/** Whether `declaration` has run by the time that `use` can. */
function precedes(declaration: ts.VariableDeclaration, use: ts.Node, scope: Scope): boolean {
  const statement = declaration.parent.parent;
  // Outside a list of statements it is the body of a branch or a loop, which may not run.
  const isListed = "statements" in statement.parent && !ts.isForInStatement(statement);
  const region = isListed ? statement.parent : statement;
  const outermost = ts.findAncestor(use, (node) => node.parent === scope.body);
  const isHoisted = !!outermost && ts.isFunctionDeclaration(outermost);
  return !isHoisted && use.pos >= declaration.end && isWithin(use, region);
}

/** The variables that may be used before their declaration has run. The rest cost no bytes. */
export function earlyVariables(scope: Scope): string[] {
  const variables = variablesOf(scope);
  for (const parameter of scope.parameters) variables.delete(parameter.name.getText());
  const early = new Set<string>();

  function visit(node: ts.Node, shadowed: ReadonlySet<string>): void {
    if (isReference(node) && !shadowed.has(node.text)) {
      const declaration = variables.get(node.text);
      if (declaration && !precedes(declaration, node, scope)) early.add(node.text);
    }
    if (isScope(node)) {
      const parameters = node.parameters.map((each) => each.name.getText());
      shadowed = new Set([...shadowed, ...parameters, ...variablesOf(node).keys()]);
    }
    ts.forEachChild(node, (child) => visit(child, shadowed));
  }
  if (variables.size > 0) visit(scope.body, new Set());
  return [...early];
}

/** @param names are declared before all else. */
export function hoist(statements: readonly ts.Statement[], names: string[]): ts.Statement[] {
  const declarations = names.map((name) => factory.createVariableDeclaration(name));
  return [
    ...(names.length > 0 ? [factory.createVariableStatement(undefined, declarations)] : []),
    ...statements.filter(ts.isFunctionDeclaration),
    ...statements.filter((statement) => !ts.isFunctionDeclaration(statement)),
  ];
}
