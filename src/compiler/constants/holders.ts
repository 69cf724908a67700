// The expressions through which the program reaches what a declaration holds.

import ts from "typescript";
import { append } from "../lists.ts";
import type { Project } from "../project.ts";
import {
  hasModifier,
  isMemberAccess,
  isReference,
  literalKey,
  ownerOfThis,
  walk,
} from "../syntax.ts";

/** A module or a namespace, and the name by which it exports something. */
export interface Exporter {
  readonly module: ts.Declaration;
  readonly name: string;
}

export class Holders {
  private readonly exporters = new Map<ts.Declaration | undefined, Exporter[]>();
  /** `this` in static members, by class. */
  private readonly selves = new Map<ts.Node, ts.Node[]>();
  /** `x.constructor` and `new.target`, which could be any class. */
  private readonly constructors: ts.Node[] = [];

  constructor(private readonly project: Project) {
    for (const file of project.userFiles) {
      this.addExports(file, file);
      walk(file, (node) => this.visit(node));
    }
  }

  expressionsFor(declaration: ts.Declaration): readonly ts.Node[] {
    const uses = this.project.usesOf(declaration);
    if (!ts.isClassLike(declaration)) return uses;
    return [...uses, ...(this.selves.get(declaration) ?? []), ...this.constructors];
  }

  exportersOf(declaration: ts.Declaration): readonly Exporter[] {
    return this.exporters.get(declaration) ?? [];
  }

  private visit(node: ts.Node): void {
    if (ts.isModuleDeclaration(node))
      this.addExports(this.project.declarationOf(node.name), node.name);
    const isConstructor = isMemberAccess(node) && literalKey(node) === "constructor";
    if (isConstructor || ts.isMetaProperty(node)) this.constructors.push(node);
    // A module of the library, which only matters if the user's code has it as an object.
    const named = isReference(node) && this.project.declarationOf(node);
    if (named && ts.isSourceFile(named) && this.project.isLibrary(named))
      this.addExports(named, named);

    const member = node.kind === ts.SyntaxKind.ThisKeyword && ownerOfThis(node);
    if (!member) return;
    if (
      hasModifier(member, ts.SyntaxKind.StaticKeyword) ||
      ts.isClassStaticBlockDeclaration(member)
    ) {
      append(this.selves, member.parent, node);
    }
  }

  private addExports(module: ts.Declaration | undefined, location: ts.Node): void {
    if (!module) return;
    for (const [name, declaration] of this.project.exportsOf(location)) {
      const isKnown = this.exportersOf(declaration).some(
        (each) => each.module === module && each.name === name,
      );
      if (!isKnown) append(this.exporters, declaration, { module, name });
    }
  }
}
