// Finds what stops code from running at build time.

import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { findTag, isConst, isReference, isWithin, nameOf, walk } from "../syntax.ts";
import { findModification, variableWithin } from "./modification.ts";

const RUN_TIME_GLOBALS = new Set([
  "Date",
  "globalThis",
  "eval",
  "Function",
  "WeakRef",
  "arguments",
]);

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

export class RunTimeDependencies {
  private readonly buildTime = new Set<ts.Node>();

  constructor(private readonly project: Project) {}

  /** @throws SourceError at the first name in `expression` that leads to a run-time value. */
  refuse(expression: ts.Expression): void {
    const seen = new Set<ts.Node>();
    const found = this.search(expression, seen);
    if (found) {
      throw new SourceError(
        found.node,
        `\`${found.node.getText()}\` is not known at build time: ${found.cause}`,
      );
    }
    for (const declaration of seen) this.buildTime.add(declaration);
  }

  private search(node: ts.Node, seen: Set<ts.Node>): { node: ts.Node; cause: string } | undefined {
    const instance = outerThis(node);
    if (instance) return { node: instance, cause: "it is an object of the running program" };
    for (const reference of freeReferences(this.project, node)) {
      const cause = this.causeIn(reference, seen);
      if (cause) return { node: reference, cause };
    }
    return undefined;
  }

  private causeIn(reference: ts.Identifier, seen: Set<ts.Node>): string | undefined {
    const { parent } = reference;
    const member = ts.isPropertyAccessExpression(parent) ? parent : undefined;
    const builtIn = this.project.builtInName(reference);
    if (builtIn !== undefined) {
      const isRandom = member && this.project.mathMember(member) === "random";
      const name = isRandom ? "Math.random" : builtIn;
      return isRandom || RUN_TIME_GLOBALS.has(builtIn) ? `\`${name}\` varies by run` : undefined;
    }

    let declaration = this.project.declarationOf(reference) as ts.Declaration;
    if (ts.isSourceFile(declaration) && member) {
      declaration = this.project.named(member) ?? declaration;
    }
    if (this.buildTime.has(declaration) || seen.has(declaration)) return undefined;
    seen.add(declaration);
    const variable = ts.isBindingElement(declaration)
      ? ts.walkUpBindingElementsAndPatterns(declaration)
      : declaration;
    return this.ownCause(declaration, variable) ?? this.search(variable, seen)?.cause;
  }

  private ownCause(declaration: ts.Declaration, variable: ts.Node): string | undefined {
    if (ts.isSourceFile(declaration)) return "a whole module cannot be used; name its member";
    const name = `\`${nameOf(declaration)}\``;
    const file = declaration.getSourceFile();
    if (file.isDeclarationFile || file.fileName.endsWith(".json")) {
      return `${name} has no TypeScript source`;
    }
    if (ts.isParameter(variable)) return `${name} is a parameter`;
    if (findTag(declaration, "intrinsic") && !file.fileName.includes("/core/")) {
      return `${name} needs the hardware`;
    }
    if (!ts.isVariableDeclaration(variable)) {
      const held = !this.project.isLibrary(declaration) && variableWithin(declaration);
      return held ? `${name} holds the variable \`${nameOf(held)}\`` : undefined;
    }
    if (!isConst(variable) || !variable.initializer)
      return `${name} is a variable, not a \`const\``;
    if (this.project.isLibrary(variable)) return undefined;
    const use = findModification(this.project, declaration);
    return use && `${name} may be changed by \`${use.getText()}\`; mark it \`as const\``;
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
