// Inheritance. Native code binds members at build time, so it must know that none is overridden.

import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { lineOf, nameOf, walk } from "../syntax.ts";

export class Classes {
  private all: ts.ClassLikeDeclaration[] | undefined;

  constructor(private readonly project: Project) {}

  /** The class, then its parent, and so on. */
  lineage(start: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] {
    const clause = start.heritageClauses?.find(
      ({ token }) => token === ts.SyntaxKind.ExtendsKeyword,
    );
    const parent = clause && this.project.named(clause.types[0].expression);
    return [start, ...(parent && ts.isClassDeclaration(parent) ? this.lineage(parent) : [])];
  }

  /** Related classes share one struct, which is named after the topmost. */
  root(start: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration {
    return this.lineage(start).at(-1) as ts.ClassLikeDeclaration;
  }

  extends(child: ts.ClassLikeDeclaration, ancestor: ts.ClassLikeDeclaration): boolean {
    return this.lineage(child).includes(ancestor);
  }

  /** Refuses `use` of `member` if an instance of `receiver` could have another in its place. */
  refuseOverride(use: ts.Node, receiver: ts.ClassDeclaration, member: ts.Declaration): void {
    const name = nameOf(member);
    if (name.startsWith("#")) return;
    const isField = !ts.isMethodDeclaration(member);
    for (const other of this.everyClass()) {
      const rival = membersOf(other).find((each) => each !== member && nameOf(each) === name);
      if (!rival || !(this.extends(other, receiver) || this.extends(receiver, other))) continue;
      // A method may well override one above it; a field above it would shadow its accessor.
      const isAbove = this.extends(ownerOf(member), other);
      if (isAbove && (!isField || other === ownerOf(member) || isAbstract(rival))) continue;
      throw new SourceError(
        use,
        `native code binds \`${name}\` at build time, but ${nameOf(other)} declares it again ` +
          `(${this.project.portablePath(rival)}:${lineOf(rival)}); rename one of them`,
      );
    }
  }

  private everyClass(): ts.ClassLikeDeclaration[] {
    if (this.all) return this.all;
    const all: ts.ClassLikeDeclaration[] = [];
    for (const file of this.project.files) {
      walk(file, (node) => void (ts.isClassLike(node) && all.push(node)));
    }
    return (this.all = all);
  }
}

export function ownerOf(member: ts.Node): ts.ClassDeclaration {
  return ts.findAncestor(member, ts.isClassLike) as ts.ClassDeclaration;
}

function isAbstract(member: ts.Declaration): boolean {
  return (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Abstract) !== 0;
}

function membersOf(owner: ts.ClassLikeDeclaration): ts.Declaration[] {
  return owner.members.flatMap((member): ts.Declaration[] => {
    if (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) return [];
    if (!ts.isConstructorDeclaration(member)) return [member];
    return member.parameters.filter((each) => ts.isParameterPropertyDeclaration(each, member));
  });
}
