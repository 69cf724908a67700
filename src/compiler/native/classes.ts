// The program's classes: which of them an object can be of, and what a name means for each.

import ts from "typescript";
import { append } from "../lists.ts";
import type { Project } from "../project.ts";
import { nameOf, unwrap, walk } from "../syntax.ts";
import { classesAsValues } from "./mixins.ts";
import { StandIns } from "./stand-ins.ts";
import { isClass, type Ancestry } from "./types.ts";
import { Writes } from "./writes.ts";

export type Field = ts.PropertyDeclaration | ts.ParameterDeclaration;
export type Member = Field | ts.MethodDeclaration | ts.AccessorDeclaration;

export class Classes {
  /** The top-level ones, which are all that native code knows. */
  readonly all: ts.ClassDeclaration[] = [];
  readonly writes: Writes;
  readonly accessorNames = new Set<string>();

  /** Classes in functions, and class expressions. */
  private readonly local: ts.ClassLikeDeclaration[] = [];
  private readonly values: ts.ClassDeclaration[] | undefined;
  private readonly standIns: StandIns;
  /** Those whose place among the classes native code cannot know. */
  private readonly unseen: readonly ts.ClassLikeDeclaration[];
  private readonly lineages = new Map<ts.Node, ts.ClassLikeDeclaration[]>();
  private readonly members = new Map<ts.Node, Map<string, Member[]>>();
  private readonly fitting = new Map<Ancestry[number], ts.ClassDeclaration[]>();
  private readonly strangers = new Map<Ancestry[number], ts.Node[]>();

  constructor(private readonly project: Project) {
    this.writes = new Writes(project);
    this.values = classesAsValues(project);
    this.standIns = new StandIns(project);
    for (const file of project.files) {
      walk(file, (node) => {
        if (ts.isClassDeclaration(node) && node.parent === file) this.all.push(node);
        else if (ts.isClassLike(node)) this.local.push(node);
        else if (ts.isAccessor(node)) this.accessorNames.add(nameOf(node));
      });
    }
    this.unseen = [...this.local, ...this.all.filter((each) => this.hasUnknownBase(each))];
  }

  /** The class, then its parent, and so on. */
  lineage(start: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] {
    return remembered(this.lineages, start, () => {
      const base = baseOf(start);
      const parent = base && this.project.named(base);
      return [start, ...(parent && ts.isClassDeclaration(parent) ? this.lineage(parent) : [])];
    });
  }

  /** Related classes share one struct, which is named after the topmost. */
  root(start: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration {
    return this.lineage(start).at(-1) as ts.ClassLikeDeclaration;
  }

  extends(child: ts.ClassLikeDeclaration, ancestor: ts.ClassLikeDeclaration): boolean {
    return this.lineage(child).includes(ancestor);
  }

  hasSubclasses(parent: ts.ClassDeclaration): boolean {
    return [...this.all, ...this.local].some((each) => each !== parent && this.mayBe(each, parent));
  }

  /** Through a mixin or an alias, a class could extend any other. */
  hasUnknownBase(start: ts.ClassLikeDeclaration): boolean {
    const base = baseOf(this.root(start));
    return !!base && !this.project.builtInName(base);
  }

  private mayBe(child: ts.ClassLikeDeclaration, part: Ancestry[number]): boolean {
    if (isClass(part))
      return this.extends(child, part) || (this.hasUnknownBase(child) && this.mayBeMixedIn(part));
    return this.hasUnknownBase(child) || this.fits(child, part);
  }

  private mayBeMixedIn(parent: ts.ClassLikeDeclaration): boolean {
    return this.values?.some((each) => this.extends(each, parent)) ?? true;
  }

  private fits(node: ts.Node, type: ts.Type): boolean {
    const { checker } = this.project;
    const found = checker.getTypeAtLocation(node);
    const instance = found.getConstructSignatures()[0]?.getReturnType() ?? found;
    if (checker.isTypeAssignableTo(instance, type)) return true;
    // Type parameters hide a fit from the checker.
    const isGeneric = ts.isClassLike(node) && !!node.typeParameters;
    return isGeneric && type.getProperties().every(({ name }) => instance.getProperty(name));
  }

  /** The top-level classes, abstract ones too, whose instances are of this ancestry. */
  of(ancestry: Ancestry): ts.ClassDeclaration[] {
    return [...new Set(ancestry.flatMap((part) => this.fittingClasses(part)))];
  }

  private fittingClasses(part: Ancestry[number]): ts.ClassDeclaration[] {
    let found = this.fitting.get(part);
    if (!found) {
      const names = isClass(part) ? [] : requiredNames(part);
      found = this.all.filter((each) =>
        isClass(part)
          ? this.extends(each, part)
          : names.every((name) => this.declarations(each, name).length > 0) &&
            this.fits(each, part),
      );
      this.fitting.set(part, found);
    }
    return found;
  }

  /** Whether an instance can have this as the nearest class that native code knows. */
  canBeInstantiated(owner: ts.ClassDeclaration): boolean {
    return (
      !isAbstract(owner) ||
      this.project.hasOpaqueModules ||
      this.unseen.some((each) => this.mayBe(each, owner))
    );
  }

  /** Objects that may be passed as this ancestry, though they are of no top-level class that is. */
  strangersTo(ancestry: Ancestry): ts.Node[] {
    return ancestry.flatMap((part) =>
      remembered(this.strangers, part, () => this.findStrangers(part)),
    );
  }

  private findStrangers(part: Ancestry[number]): ts.Node[] {
    const { checker } = this.project;
    const type = isClass(part) ? checker.getTypeAtLocation(part) : part;
    const known = this.fittingClasses(part);
    const names = requiredNames(type);
    const classes = [...this.local, ...(isClass(part) ? this.all : [])].filter(
      (each) =>
        !this.lineage(each).some((ancestor) => known.includes(ancestor as ts.ClassDeclaration)) &&
        names.length > 0 &&
        names.every((name) => this.declarations(each, name).length > 0) &&
        !(isClass(part) && this.project.isLibrary(each)),
    );
    return [...classes.filter((each) => this.fits(each, type)), ...this.standIns.of(type, names)];
  }

  /** Code that may put something else in the place of a member, out of native code's sight. */
  rivalOf(ancestry: Ancestry, member: Member): ts.Node | undefined {
    const name = nameOf(member);
    if (name.startsWith("#")) return undefined;
    const known = this.of(ancestry);
    const overrides = this.unseen
      .filter((each) => !known.includes(each as ts.ClassDeclaration))
      .filter((each) => known.some((parent) => this.mayBe(each, parent)))
      .flatMap((each) => membersOf(each).filter((rival) => nameOf(rival) === name));
    const override = overrides.find((rival) => !isField(rival) || !isField(member));
    if (override ?? isField(member)) return override;
    const { checker } = this.project;
    return this.writes.of(name).find(({ target }) => {
      const type = checker.getTypeAtLocation(unwrap(target));
      const types = [ownerOf(member), ...known].map((each) => checker.getTypeAtLocation(each));
      const isPatch = ts.isMethodDeclaration(member);
      const isRelated = types.some(
        (each) => checker.isTypeAssignableTo(each, type) || checker.isTypeAssignableTo(type, each),
      );
      return isPatch && isRelated;
    })?.node;
  }

  /** Every declaration of a name in a class and above it, nearest first. */
  declarations(start: ts.ClassLikeDeclaration, name: string): Member[] {
    const byName = remembered(this.members, start, () => {
      const found = new Map<string, Member[]>();
      for (const member of this.lineage(start).flatMap(membersOf))
        append(found, nameOf(member), member);
      return found;
    });
    return byName.get(name) ?? [];
  }

  /** What reading, or writing, a name does for an instance of just this class. */
  resolve(start: ts.ClassLikeDeclaration, name: string, isWrite: boolean): Member | undefined {
    const members = this.declarations(start, name).filter((each) =>
      isField(each) ? !isAbstract(each) : each.body,
    );
    // A field hides all methods. One that is declared again is still the same property.
    const field = members.findLast(isField);
    const [nearest] = members;
    if (field || !nearest || !ts.isAccessor(nearest)) return field ?? nearest;
    return members.find(
      (each) => each.parent === nearest.parent && ts.isSetAccessor(each) === isWrite,
    );
  }
}

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, find: () => Value): Value {
  if (!known.has(key)) known.set(key, find());
  return known.get(key) as Value;
}

function requiredNames(type: ts.Type): string[] {
  return type
    .getProperties()
    .filter(({ flags }) => !(flags & ts.SymbolFlags.Optional))
    .map(({ name }) => name);
}

export function baseOf({ heritageClauses }: ts.ClassLikeDeclaration): ts.Expression | undefined {
  const clause = heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  return clause?.types[0].expression;
}

export function ownerOf(member: ts.Node): ts.ClassDeclaration {
  return ts.findAncestor(member, ts.isClassLike) as ts.ClassDeclaration;
}

export function isField(node: ts.Node): node is Field {
  return ts.isPropertyDeclaration(node) || ts.isParameter(node);
}

export function isStatic(member: ts.Declaration): boolean {
  return (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) !== 0;
}

function isAbstract(member: ts.Declaration): boolean {
  return (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Abstract) !== 0;
}

export function isDecorated(node: ts.Node): boolean {
  return ts.canHaveDecorators(node) && !!ts.getDecorators(node);
}

export function membersOf(owner: ts.ClassLikeDeclaration): Member[] {
  return owner.members.flatMap((member): Member[] => {
    if (isStatic(member)) return [];
    if (ts.isConstructorDeclaration(member)) {
      return member.parameters.filter((each) => ts.isParameterPropertyDeclaration(each, member));
    }
    const isMember = isField(member) || ts.isMethodDeclaration(member) || ts.isAccessor(member);
    return isMember ? [member] : [];
  });
}
