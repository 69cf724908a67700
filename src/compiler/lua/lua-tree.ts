// Building Lua's syntax tree within a typescript-to-lua visitor.

import type ts from "typescript";
import lua from "typescript-to-lua";

export type Context = lua.TransformationContext;

/** An export of engines/lua/runtime.ts. */
export type Helper = "toBits" | "isTruthy" | "multiply" | "divide" | "remainder" | "newTypedArray";

/** The name under which generated code requires that file. */
export const RUNTIME_MODULE = "purslane-runtime";

const helpersUsed = new WeakMap<Context, Set<Helper>>();

const localName = (helper: Helper): lua.Identifier => lua.createIdentifier(`____${helper}`);

export function callHelper(
  context: Context,
  helper: Helper,
  ...args: lua.Expression[]
): lua.Expression {
  helpersUsed.set(context, (helpersUsed.get(context) ?? new Set<Helper>()).add(helper));
  return lua.createCallExpression(localName(helper), args);
}

/** A local for each helper that the file has called. */
export function importHelpers(context: Context): lua.Statement[] {
  return [...(helpersUsed.get(context) ?? [])].map((helper) => {
    const path = lua.createStringLiteral(RUNTIME_MODULE);
    const module = lua.createCallExpression(lua.createIdentifier("require"), [path]);
    const value = lua.createTableIndexExpression(module, lua.createStringLiteral(helper));
    return lua.createVariableDeclarationStatement(localName(helper), value);
  });
}

/** Evaluates `value` now, into a new local. */
export function saved(context: Context, value: lua.Expression): lua.Identifier {
  const name = context.createTempNameForLuaExpression(value);
  context.addPrecedingStatements(lua.createVariableDeclarationStatement(name, value));
  return lua.cloneIdentifier(name);
}

export interface Deferred {
  /** What must run first: Lua has no `i++` or assignment within an expression. */
  readonly statements: lua.Statement[];
  readonly value: lua.Expression;
}

export function deferred(context: Context, transform: () => lua.Expression): Deferred {
  context.pushPrecedingStatements();
  const value = transform();
  return { statements: context.popPrecedingStatements(), value };
}

/** Keeps `left` from seeing the side effects of `right`. */
export function inOrder(
  context: Context,
  left: lua.Expression,
  right: Deferred,
): [lua.Expression, lua.Expression] {
  const first = right.statements.length > 0 ? saved(context, left) : left;
  context.addPrecedingStatements(right.statements);
  return [first, right.value];
}

export function refuse(context: Context, node: ts.Node, message: string): void {
  context.diagnostics.push({
    category: 1 satisfies ts.DiagnosticCategory.Error,
    code: 0,
    file: context.sourceFile,
    start: node.getStart(),
    length: node.getWidth(),
    messageText: message,
  });
}
