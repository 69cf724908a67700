// Inheritance. Native code binds members at build time, so it must know that none is overridden.

import ts from "typescript";
import { append } from "../lists.ts";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { lineOf, nameOf, walk } from "../syntax.ts";

export class Classes {
  private members: Map<string, ts.Declaration[]> | undefined;

  constructor(private readonly project: Project) {}

  /** The class, then its parent, and so on. */
  lineage(start: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] {
    const base = baseOf(start);
    const parent = base && this.project.named(base);
    return [start, ...(parent && ts.isClassDeclaration(parent) ? this.lineage(parent) : [])];
  }

  /** Related classes share one struct, which is named after the topmost. */
  root(start: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration {
    return this.lineage(start).at(-1) as ts.ClassLikeDeclaration;
  }

  extends(child: ts.ClassLikeDeclaration, ancestor: ts.ClassLikeDeclaration): boolean {
    return this.lineage(child).includes(ancestor);
  }

  /** Through a mixin or an alias, a class could extend any other. */
  private mayExtend(child: ts.ClassLikeDeclaration, ancestor: ts.ClassLikeDeclaration): boolean {
    const unknown = baseOf(this.root(child));
    return this.extends(child, ancestor) || (!!unknown && !this.project.builtInName(unknown));
  }

  /** Refuses `use` of `member` if an instance of `receiver` could have another in its place. */
  refuseOverride(use: ts.Node, receiver: ts.ClassDeclaration, member: ts.Declaration): void {
    const name = nameOf(member);
    if (name.startsWith("#")) return;
    const isField = !ts.isMethodDeclaration(member);
    for (const rival of this.membersNamed(name)) {
      const other = ownerOf(rival);
      const isRelated = this.mayExtend(other, receiver) || this.extends(receiver, other);
      if (rival === member || !isRelated) continue;
      // A method may well override one above it; a field above it would shadow its accessor.
      const isAbove = this.extends(ownerOf(member), other);
      if (isAbove && (!isField || other === ownerOf(member) || isAbstract(rival))) continue;
      throw new SourceError(
        use,
        `native code binds \`${name}\` at build time, but ${other.name?.text ?? "a class"} declares it again ` +
          `(${this.project.portablePath(rival)}:${lineOf(rival)}); rename one of them`,
      );
    }
  }

  private membersNamed(name: string): readonly ts.Declaration[] {
    if (!this.members) {
      const members = (this.members = new Map<string, ts.Declaration[]>());
      for (const file of this.project.files) {
        walk(file, (node) => {
          if (!ts.isClassLike(node)) return;
          for (const member of membersOf(node)) append(members, nameOf(member), member);
        });
      }
    }
    return this.members.get(name) ?? [];
  }
}

function baseOf({ heritageClauses }: ts.ClassLikeDeclaration): ts.Expression | undefined {
  const clause = heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  return clause?.types[0].expression;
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
