// Frees the functions and data that only the script's start needs, once it has started.

import ts from "typescript";
import { append } from "../lists.ts";
import { isReference } from "../syntax.ts";
import { isCallee, isScope } from "./hoisting.ts";

const { factory } = ts;

/** A function with a name could hand itself on. */
function isCalledAtOnce(node: ts.Node): boolean {
  return ts.isFunctionExpression(node) && !node.name && isCallee(node);
}

/**
 * The top-level names that no code can use after the last statement has run. It goes by spelling,
 * so a local variable at worst keeps its namesake.
 */
function setUpNames(script: ts.Block): string[] {
  const declared = new Set<string>();
  /** What each top-level function names in its own code. */
  const uses = new Map<string, string[]>();
  const needed = new Set<string>();
  /** Functions that may run later: those that are needed, and any that is used as a value. */
  const lasting = new Set<string>();

  function visitClosure(node: ts.Node): void {
    if (isReference(node)) for (const names of [needed, lasting]) names.add(node.text);
    ts.forEachChild(node, visitClosure);
  }
  function visit(node: ts.Node, owner?: string): void {
    if (isScope(node) && !isCalledAtOnce(node)) return visitClosure(node);
    if (isReference(node)) {
      if (owner) append(uses, owner, node.text);
      if (!isCallee(node)) lasting.add(node.text);
    }
    ts.forEachChild(node, (child) => visit(child, owner));
  }
  for (const statement of script.statements) {
    if (ts.isFunctionDeclaration(statement) && statement.name && statement.body) {
      declared.add(statement.name.text);
      visit(statement.body, statement.name.text);
      continue;
    }
    if (ts.isVariableStatement(statement)) {
      for (const { name } of statement.declarationList.declarations) declared.add(name.getText());
    }
    visit(statement);
  }
  for (const owner of lasting) {
    for (const name of uses.get(owner) ?? [])
      for (const names of [needed, lasting]) names.add(name);
  }
  return lasting.has("eval") || needed.has("eval")
    ? []
    : [...declared].filter((name) => !needed.has(name));
}

/** The file must be one function, which holds the script. */
export const freeSetUp: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  function visit(node: ts.Node): ts.Node {
    if (!ts.isBlock(node)) return ts.visitEachChild(node, visit, context);
    const names = setUpNames(node);
    if (names.length === 0) return node;
    const cleared = names.reduce<ts.Expression>(
      (value, name) => factory.createAssignment(factory.createIdentifier(name), value),
      factory.createVoidZero(),
    );
    return factory.updateBlock(node, [
      ...node.statements,
      factory.createExpressionStatement(cleared),
    ]);
  }
  return visit(file) as ts.SourceFile;
};
