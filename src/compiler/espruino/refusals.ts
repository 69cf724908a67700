// Syntax that can be neither run by Espruino nor lowered for it at a fair size.

import ts from "typescript";
import type { Project } from "../project.ts";
import { hasSideEffects } from "../rewrite/expressions.ts";
import { hasModifier, isAssignment, isReference, isWritten } from "../syntax.ts";
import { builtInOf, isTypedArrayName } from "./built-ins.ts";

const { SyntaxKind } = ts;

const BY_KIND: Partial<Record<ts.SyntaxKind, string>> = {
  [SyntaxKind.BigIntLiteral]: "has no bigint",
  [SyntaxKind.Decorator]: "cannot run decorators",
  [SyntaxKind.ForInStatement]: "would list methods too in for...in; use Object.keys",
  [SyntaxKind.LabeledStatement]: "has no labels; use a flag, or return from a function",
  [SyntaxKind.RegularExpressionLiteral]: "matches regular expressions wrongly; use string methods",
};

/** What `node` takes apart through an iterator. Lowered code goes by index instead. */
function iterated(node: ts.Node): ts.Node | undefined {
  if (ts.isForOfStatement(node) || ts.isSpreadElement(node)) return node.expression;
  if (ts.isYieldExpression(node) && node.asteriskToken) return node.expression;
  if (ts.isArrayBindingPattern(node)) return node;
  if (isAssignment(node) && ts.isArrayLiteralExpression(node.left)) return node.right;
  return undefined;
}

function isIndexed(checker: ts.TypeChecker, type: ts.Type): boolean {
  const apparent = checker.getApparentType(type);
  if (apparent.isUnion()) return apparent.types.every((each) => isIndexed(checker, each));
  const name = apparent.getSymbol()?.name ?? "";
  return checker.isArrayLikeType(apparent) || name === "String" || isTypedArrayName(name);
}

function firstIterableArgument(project: Project, node: ts.Node): ts.Node | undefined {
  if (ts.isNewExpression(node) && builtInOf(project, node.expression) === "TypedArray") {
    return node.arguments?.[0];
  }
  if (!ts.isCallExpression(node)) return undefined;
  const callee = builtInOf(project, node.expression) ?? "";
  return /\.(from|fromEntries|all|allSettled|race)$/.test(callee) ? node.arguments[0] : undefined;
}

function usesIterator(project: Project, node: ts.Node): boolean {
  const { checker } = project;
  const source = iterated(node) ?? firstIterableArgument(project, node);
  if (!source) return false;
  const type = checker.getTypeAtLocation(source);
  const isIterable = type.getProperties().some(({ name }) => name.startsWith("__@iterator"));
  return isIterable && !isIndexed(checker, type);
}

function leavesFinally(node: ts.Node): boolean {
  const isJump = ts.isBreakOrContinueStatement(node);
  if (!isJump && !ts.isReturnStatement(node)) return false;
  for (let inner: ts.Node = node; !ts.isFunctionLike(inner); inner = inner.parent) {
    const isTarget =
      ts.isIterationStatement(inner, false) ||
      (ts.isSwitchStatement(inner) && ts.isBreakStatement(node));
    if (isJump && isTarget) return false;
    if (ts.isTryStatement(inner.parent) && inner.parent.finallyBlock === inner) return true;
  }
  return false;
}

function isAsyncIteration(node: ts.Node): boolean {
  if (ts.isForOfStatement(node)) return !!node.awaitModifier;
  return (
    "asteriskToken" in node && !!node.asteriskToken && hasModifier(node, SyntaxKind.AsyncKeyword)
  );
}

function isAccessor(project: Project, name: ts.Node): boolean {
  return ((project.symbolOf(name)?.flags ?? 0) & ts.SymbolFlags.Accessor) !== 0;
}

function memberRefusal(project: Project, node: ts.PropertyAccessExpression): string | undefined {
  if (/[^ -~]/.test(node.name.text)) return "needs ASCII in the name of a property";
  if (node.name.text === "length" && isWritten(node)) {
    if (builtInOf(project, node) === "Array#length") return "cannot set a length; use splice";
  }
  const getter = project.symbolOf(node.name)?.declarations?.find(ts.isGetAccessor);
  if (getter?.body && isWritten(node) && hasSideEffects(getter.body)) {
    return "runs the getter after each assignment, and this one may have effects; use a method";
  }
  const onSuper = node.expression.kind === SyntaxKind.SuperKeyword;
  return onSuper && isAccessor(project, node.name)
    ? "cannot reach an accessor by super"
    : undefined;
}

/** Why Espruino cannot have `node`, to follow its name. */
export function refusalOf(project: Project, node: ts.Node): string | undefined {
  if (BY_KIND[node.kind]) return BY_KIND[node.kind];
  if (ts.isPropertyAccessExpression(node)) return memberRefusal(project, node);
  if (isAsyncIteration(node)) return "has no async iteration";
  if (usesIterator(project, node)) return "iterates only arrays and strings; call next() yourself";
  if (leavesFinally(node)) return "goes on throwing after a jump out of finally";
  if (isReference(node) && node.text === "arguments") {
    return "miscounts `arguments`; use a rest parameter";
  }
  if (ts.isNewExpression(node) && node.arguments?.some(ts.isSpreadElement)) {
    return "cannot spread the arguments of new";
  }
  if (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.Using) !== 0) {
    return "cannot run `using`; use try and finally";
  }
  if (ts.isAccessor(node) && hasModifier(node, SyntaxKind.StaticKeyword)) {
    return "does not run static accessors; use a method";
  }
  return undefined;
}
