// Refuses what lies outside the subset, and says what to write instead.

import ts from "typescript";
import { SourceError } from "../problems.ts";
import { hasModifier, nameOf, operatorOf } from "../syntax.ts";
import type { Code } from "./functions.ts";
import { describeType, type NativeType } from "./types.ts";

const { SyntaxKind: Kind } = ts;

const REFUSALS: Partial<Record<ts.SyntaxKind, string>> = {
  [Kind.ClassDeclaration]: "declare a class; move it to the top of the module",
  [Kind.TryStatement]: "catch; put the `try` in the interpreted caller",
  [Kind.ForInStatement]: "use `for...in`; loop over `Object.keys`",
  [Kind.AwaitExpression]: "await; raise a Signal, and await in interpreted code",
  [Kind.SpreadElement]: "spread this; name each element",
};

export function refuse(node: ts.Node, what: string): never {
  throw new SourceError(node, `native code cannot ${what}`);
}

export function unsupported(node: ts.Node): never {
  const what = ts.isBinaryExpression(node) ? `\`${operatorOf(node)}\`` : "this";
  refuse(node, REFUSALS[node.kind] ?? `use ${what}; move it to interpreted code`);
}

export function checkSignature(node: Code | ts.ConstructorDeclaration): void {
  if (!node.body) refuse(node, "be abstract; mark the method that implements it");
  if (node.asteriskToken || hasModifier(node, Kind.AsyncKeyword)) {
    refuse(node, "be async or a generator; call it from an interpreted function that is");
  }
  if (node.name && ts.isComputedPropertyName(node.name)) {
    refuse(node, "have a computed name; give it a plain one");
  }
  for (const parameter of node.parameters) {
    if (parameter.name.getText() === "this") refuse(parameter, "declare `this`; make it a method");
  }
}

/** Refuses a module variable or a field that cannot live in C. */
export function checkState(use: ts.Node, declaration: ts.Declaration, type: NativeType): void {
  const name = `\`${nameOf(declaration)}\``;
  const flags = ts.getCombinedModifierFlags(declaration);
  if (flags & (ts.ModifierFlags.Ambient | ts.ModifierFlags.Accessor)) {
    refuse(use, `use ${name}; make it a plain variable or field with a value`);
  }
  if (
    ts.isVariableDeclaration(declaration) &&
    !(declaration.parent.flags & ts.NodeFlags.BlockScoped)
  ) {
    if (!declaration.initializer) refuse(use, `use ${name}; declare it with \`let\``);
  }
  if (type.kind === "printable" || type.kind === "int64" || type.kind === "void") {
    refuse(use, `keep ${describeType(type)} in ${name}; make it a constant, or pass it in`);
  }
}
