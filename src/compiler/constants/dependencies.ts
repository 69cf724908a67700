// Finds what build-time code needs, and what stops it from running.

import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { findTag, isConst, isReference, isWithin, nameOf, walk } from "../syntax.ts";
import { variableWithin } from "./hidden-state.ts";

const RUN_TIME_GLOBALS = new Set([
  "Date",
  "globalThis",
  "eval",
  "Function",
  "WeakRef",
  "arguments",
]);

/** Of the globals that the library provides, those that build-time code has too. */
export const TEXT_GLOBALS = { TextEncoder, TextDecoder, atob, btoa };

export function isInSandbox(project: Project, reference: ts.Identifier): boolean {
  return (
    !!project.builtInName(reference) ||
    Object.hasOwn(TEXT_GLOBALS, project.globalName(reference) ?? "")
  );
}

/** The declarations that some code needs, each with the name in that code which leads to it. */
export type Needs = Map<ts.Declaration, ts.Node>;

/** The identifiers in `node` that refer to something declared outside it. */
export function freeReferences(project: Project, node: ts.Node): ts.Identifier[] {
  const references: ts.Identifier[] = [];
  walk(node, (each) => {
    if (!isReference(each)) return;
    const declaration = project.declarationOf(each);
    if (!declaration || !isWithin(declaration, node)) references.push(each);
  });
  return references;
}

/** The code that gives a declaration its value. An enum may have several parts, a module has none. */
export function codeOf(project: Project, declaration: ts.Declaration): ts.Node[] {
  if (ts.isSourceFile(declaration) || ts.isModuleDeclaration(declaration)) return [];
  if (ts.isBindingElement(declaration)) return [ts.walkUpBindingElementsAndPatterns(declaration)];
  if (!ts.isEnumDeclaration(declaration)) return [declaration];
  return project.symbolOf(declaration.name)?.declarations?.filter(ts.isEnumDeclaration) ?? [];
}

/** What a module exports, or a namespace, which may share its name with a function or a class. */
export function membersOf(
  project: Project,
  declaration: ts.Declaration,
): [string, ts.Declaration][] {
  if (ts.isSourceFile(declaration)) return project.exportsOf(declaration);
  const name = ts.getNameOfDeclaration(declaration);
  if (!name || !project.symbolOf(name)?.declarations?.some(ts.isModuleDeclaration)) return [];
  // A class's static members and an enum's are among them, but come with its own code.
  return project.exportsOf(name).filter(([, member]) => {
    const statement = ts.findAncestor(member, (node) => ts.isModuleBlock(node.parent ?? node));
    return (
      !!statement &&
      !ts.isClassElement(member) &&
      !ts.isEnumMember(member) &&
      !ts.isExpression(member)
    );
  });
}

export function notKnown(node: ts.Node, cause: string): string {
  return `\`${node.getText()}\` is not known at build time: ${cause}`;
}

export class Dependencies {
  private readonly references = new Map<ts.Node, ts.Identifier[]>();

  constructor(private readonly project: Project) {}

  /** @throws SourceError at the first name in `expression` that leads to a run-time value. */
  of(expression: ts.Expression): Needs {
    const needs: Needs = new Map();
    const instance = outerThis(expression);
    if (instance)
      throw new SourceError(instance, notKnown(instance, "it is an object of the running program"));
    for (const reference of this.referencesIn(expression)) {
      const cause = this.causeIn(reference, reference, needs);
      if (cause) throw new SourceError(reference, notKnown(reference, cause));
    }
    return needs;
  }

  referencesIn(node: ts.Node): ts.Identifier[] {
    const references = this.references.get(node) ?? freeReferences(this.project, node);
    this.references.set(node, references);
    return references;
  }

  private causeIn(reference: ts.Identifier, origin: ts.Node, needs: Needs): string | undefined {
    if (isInSandbox(this.project, reference)) {
      const builtIn = reference.text;
      const isRandom = this.project.mathMember(reference.parent as ts.Expression) === "random";
      const name = isRandom ? "Math.random" : builtIn;
      return isRandom || RUN_TIME_GLOBALS.has(builtIn) ? `\`${name}\` varies by run` : undefined;
    }
    if (!this.project.declarationOf(reference))
      return `\`${reference.text}\` has no TypeScript source`;
    // Of a module or a namespace, only the member that is named.
    let named: ts.Expression = reference;
    const isContainer = (node: ts.Expression): boolean => {
      const declaration = this.project.named(node) as ts.Node;
      return ts.isSourceFile(declaration) || ts.isModuleDeclaration(declaration);
    };
    while (
      ts.isPropertyAccessExpression(named.parent) &&
      isContainer(named) &&
      this.project.named(named.parent)
    ) {
      named = named.parent;
    }
    return this.causeOf(this.project.named(named) as ts.Declaration, origin, needs);
  }

  private causeOf(declaration: ts.Declaration, origin: ts.Node, needs: Needs): string | undefined {
    if (needs.has(declaration)) return undefined;
    needs.set(declaration, origin);
    let cause = this.ownCause(declaration);
    for (const code of cause ? [] : codeOf(this.project, declaration)) {
      if (outerThis(code)) return "it is an object of the running program";
      for (const reference of this.referencesIn(code))
        cause ??= this.causeIn(reference, origin, needs);
    }
    for (const [, member] of cause ? [] : membersOf(this.project, declaration)) {
      cause ??= this.causeOf(member, origin, needs);
    }
    return cause;
  }

  private ownCause(declaration: ts.Declaration): string | undefined {
    if (ts.isSourceFile(declaration)) return "a whole module cannot be used; name its member";
    const name = `\`${nameOf(declaration)}\``;
    const file = declaration.getSourceFile();
    if (file.isDeclarationFile || file.fileName.endsWith(".json")) {
      return `${name} has no TypeScript source`;
    }
    const [variable = declaration] = codeOf(this.project, declaration);
    if (ts.isParameter(variable)) return `${name} is a parameter`;
    if (findTag(declaration, "intrinsic") && !file.fileName.includes("/core/")) {
      return `${name} needs the hardware`;
    }
    if (!ts.isVariableDeclaration(variable)) {
      const held = !this.project.isLibrary(declaration) && variableWithin(declaration);
      return held ? `${name} holds the variable \`${nameOf(held)}\`` : undefined;
    }
    return isConst(variable) && variable.initializer
      ? undefined
      : `${name} is a variable, not a \`const\``;
  }
}

/** A `this` in `node` that belongs to a function or class around it. */
function outerThis(node: ts.Node): ts.Node | undefined {
  let found: ts.Node | undefined;
  walk(node, (each) => {
    if (each.kind === ts.SyntaxKind.ThisKeyword) found ??= each;
    return ts.isArrowFunction(each) || !(ts.isFunctionLike(each) || ts.isClassLike(each));
  });
  return found;
}
