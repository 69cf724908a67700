// Which expressions get their objects only along ways that `Trail` follows. A write through one of
// those cannot be aimed at an object whose trail was lost.

import ts from "typescript";
import { append } from "../lists.ts";
import type { Project } from "../project.ts";
import {
  functionOf,
  hasModifier,
  isAssignment,
  isMemberAccess,
  isWritten,
  literalKey,
  nameOf,
  unwrap,
  walk,
  withWrappers,
} from "../syntax.ts";
import { builtInCallee, calledMethod, changesFirstArgument } from "./built-in-uses.ts";

const MAKES_NEW =
  /^(concat|filter|flat|flatMap|from|map|of|slice|split|create|parse|keys|entries|values)$/;
const GIVES_TARGET = /^(fill|reverse|sort)$/;

/** Undefined stands for a value that is not written out, as in a destructuring. */
type Source = ts.Expression | undefined;

function assignedTo(target: ts.Node): Source {
  const { parent } = withWrappers(target);
  return isAssignment(parent) ? parent.right : undefined;
}

export class Origins {
  /** What is assigned to properties, by their name. */
  private readonly stored = new Map<string | undefined, Source[]>();
  /** The targets of writes that may set any property. */
  private readonly reshaped: ts.Expression[] = [];

  constructor(private readonly project: Project) {
    for (const file of project.userFiles) {
      walk(file, (node) => {
        const isCall = ts.isCallExpression(node) && changesFirstArgument(project, node);
        if (isCall) this.reshaped.push(...node.arguments.slice(0, 1));
        if (!isMemberAccess(node) || !isWritten(node)) return;
        if (literalKey(node) === undefined) this.reshaped.push(node.expression);
        // The trail goes on only through a property that is declared.
        append(this.stored, literalKey(node), project.declarationOf(node) && assignedTo(node));
      });
    }
  }

  areKnown(expression: ts.Expression, seen: Set<ts.Node> = new Set()): boolean {
    const node = unwrap(expression);
    if (ts.isLiteralExpression(node) || ts.isFunctionLike(node)) return true;
    if (ts.isNewExpression(node)) return this.constructsNew(node.expression);
    if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node)) return true;
    if (node.kind === ts.SyntaxKind.NullKeyword || this.project.builtInName(node)) return true;
    if (ts.isCallExpression(node)) return this.makesNew(node, seen);

    const holder = this.project.named(node) ?? this.fieldOf(node, seen);
    if (!holder) return false;
    if (seen.has(holder) || ts.isFunctionDeclaration(holder) || ts.isClassLike(holder)) return true;
    seen.add(holder);
    return this.sourcesOf(holder).every((source) => source && this.areKnown(source, seen));
  }

  /** A constructor can also give an object that there was before, or a proxy of one. */
  private constructsNew(callee: ts.Expression): boolean {
    const global = this.project.globalName(callee);
    if (global) return global !== "Proxy" && global !== "Object";
    const made = this.project.named(callee);
    if (!made || !ts.isClassDeclaration(made)) return false;
    let returns = false;
    const body = made.members.filter(ts.isConstructorDeclaration).at(-1)?.body;
    walk(body ?? callee, (node) => {
      returns ||= ts.isReturnStatement(node) && !!node.expression;
      return !ts.isFunctionLike(node);
    });
    const base = made.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
    return !returns && (!base || this.constructsNew(base.types[0].expression));
  }

  private mayBeReplaced(name: string): boolean {
    return this.reshaped.some((target) => {
      const type = this.project.checker.getTypeAtLocation(unwrap(target));
      return !!(type.flags & ts.TypeFlags.Any) || !!type.getProperty(name);
    });
  }

  private makesNew(call: ts.CallExpression, seen: Set<ts.Node>): boolean {
    const callee = unwrap(call.expression);
    if (!isMemberAccess(callee)) return builtInCallee(this.project, call) === "Array";
    if (!this.project.isBuiltIn(this.project.declarationOf(callee))) return false;
    const method = calledMethod(call) ?? "";
    return (
      MAKES_NEW.test(method) ||
      (GIVES_TARGET.test(method) && this.areKnown(callee.expression, seen))
    );
  }

  private fieldOf(node: ts.Expression, seen: Set<ts.Node>): ts.Declaration | undefined {
    const field = ts.isPropertyAccessExpression(node) && this.project.declarationOf(node);
    if (!field || this.mayBeReplaced(node.name.text)) return undefined;
    // An instance's field is set where its class says, which a type's member is not.
    if (ts.isPropertyDeclaration(field))
      return node.expression.kind === ts.SyntaxKind.ThisKeyword ||
        this.areKnown(node.expression, seen)
        ? field
        : undefined;
    const variable = this.project.named(node.expression);
    const literal =
      variable &&
      ts.isVariableDeclaration(variable) &&
      variable.initializer &&
      unwrap(variable.initializer);
    return literal === field.parent && this.areKnown(node.expression, seen) ? field : undefined;
  }

  private sourcesOf(holder: ts.Declaration): Source[] {
    if (ts.isPropertyDeclaration(holder) || ts.isPropertyAssignment(holder)) {
      return [
        ...(holder.initializer ? [holder.initializer] : []),
        ...(this.stored.get(nameOf(holder)) ?? []),
      ];
    }
    const assigned = this.project.usesOf(holder).filter(isWritten).map(assignedTo);
    if (ts.isParameter(holder)) return [...assigned, ...this.argumentsFor(holder)];
    const isStatement =
      ts.isVariableDeclaration(holder) && ts.isVariableStatement(holder.parent.parent);
    if (!isStatement || hasModifier(holder.parent.parent, ts.SyntaxKind.DeclareKeyword))
      return [undefined];
    return holder.initializer ? [holder.initializer, ...assigned] : assigned;
  }

  private argumentsFor(parameter: ts.ParameterDeclaration): Source[] {
    const fn = parameter.parent;
    const declaration = ts.isFunctionDeclaration(fn)
      ? fn
      : (withWrappers(fn).parent as ts.Declaration);
    if (
      functionOf(declaration) !== fn ||
      parameter.dotDotDotToken ||
      fn.parameters[0].name.getText() === "this"
    )
      return [undefined];
    const index = fn.parameters.indexOf(parameter);
    return this.project.usesOf(declaration).flatMap((use) => {
      const call = withWrappers(use).parent;
      const isCalled = ts.isCallExpression(call) && unwrap(call.expression) === use;
      if (!isCalled || call.arguments.some(ts.isSpreadElement)) return [undefined];
      return call.arguments[index] ?? parameter.initializer ?? [];
    });
  }
}
