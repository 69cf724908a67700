// Every place where the user's code writes into an object. An object whose trail is lost is still
// unchanged if none of these could be aimed at it.

import ts from "typescript";
import type { Project } from "../project.ts";
import {
  hasModifier,
  isMemberAccess,
  isWritten,
  literalKey,
  nameOf,
  ownerOfThis,
  unwrap,
  walk,
  withWrappers,
} from "../syntax.ts";
import {
  calledMethod,
  callsPackage,
  CHANGING_METHOD,
  changesFirstArgument,
} from "./built-in-uses.ts";
import { Origins } from "./origins.ts";
import { isPlain, lineageOf, ownValue } from "./objects.ts";
import { kindOf, type TypeFit } from "./type-fit.ts";

interface Write {
  readonly node: ts.Node;
  readonly target: ts.Expression;
  /** The property that it sets, or the method that it calls. With neither, it may set any. */
  readonly key?: string;
  readonly method?: string;
}

/** `a`, for `a.b[c].d`. */
function rootOf(expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  return isMemberAccess(node) ? rootOf(node.expression) : node;
}

export class Writes {
  /** To what may be any object. */
  private readonly open: Write[] = [];
  /** Through `this`, after its constructor, by the name of the class. */
  private readonly ofInstances = new Map<string, ts.Node>();
  /** To the language's own objects, by `Math.max`, or `Math` if it may be any member. */
  private readonly patches = new Map<string, ts.Node>();
  private readonly origins: Origins;
  private castsReadonlyAway = false;

  constructor(
    private readonly project: Project,
    private readonly types: TypeFit,
  ) {
    this.origins = new Origins(project);
    for (const file of project.userFiles) {
      walk(file, (node) => {
        for (const write of this.writesAt(node)) this.add(write);
        if (!ts.isAssertionExpression(node) || ts.isConstTypeReference(node.type)) return;
        this.castsReadonlyAway ||= types
          .typesOf(node.expression)
          .some((type) => types.isReadonlyArray(type));
      });
    }
  }

  /**
   * A write that could be aimed at `object`.
   * @param isReadonly whether it is an array that has been handed on only as a read-only one.
   */
  to(object: object, isReadonly: boolean): ts.Node | undefined {
    for (const prototype of lineageOf(object)) {
      const name = (ownValue(prototype, "constructor") as { name?: string } | undefined)?.name;
      const write = this.ofInstances.get(name || "default");
      if (write) return write;
    }
    const isGuarded = isReadonly && !this.castsReadonlyAway;
    const isAimed = (write: Write): boolean =>
      this.types.typesOf(unwrap(write.target)).some((type) => {
        const isOtherList =
          isGuarded && this.types.kindOf(type) === "array" && !this.types.isReadonlyArray(type);
        return !isOtherList && this.fits(write, type, object);
      });
    return this.open.find(isAimed)?.node;
  }

  /** Where the program replaces or adds `member` of the global `owner`. Either may be left open. */
  patchOf(owner: string | undefined, member: string | undefined): ts.Node | undefined {
    for (const [name, node] of this.patches) {
      const [patchedOwner, patchedMember] = name.split(".") as [string, string?];
      const isWhole = patchedMember === undefined && owner === patchedOwner;
      const isMember = (owner ?? patchedOwner) === patchedOwner && member === patchedMember;
      if (isWhole || (member !== undefined && isMember)) return node;
    }
    return undefined;
  }

  private writesAt(node: ts.Node): Write[] {
    if (isMemberAccess(node) && isWritten(node)) {
      return [{ node: withWrappers(node).parent, target: node.expression, key: literalKey(node) }];
    }
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return [];
    const args = [...(node.arguments ?? [])];
    if (changesFirstArgument(this.project, node)) {
      return args.slice(0, 1).map((target) => ({ node, target }));
    }
    const writes: Write[] = callsPackage(this.project, node)
      ? args.map((target) => ({ node, target }))
      : [];
    const method = calledMethod(node);
    if (method === undefined || !CHANGING_METHOD.test(method)) return writes;
    const target = (unwrap(node.expression) as ts.PropertyAccessExpression).expression;
    return [...writes, { node, target, method }];
  }

  private add(write: Write): void {
    const target = unwrap(write.target);
    const root = rootOf(target);
    const builtIn = this.builtInAt(target);
    if (builtIn && !write.method) {
      const name =
        builtIn === "globalThis" ? write.key : [builtIn, write.key ?? []].flat().join(".");
      if (name) this.patches.set(name, write.node);
      return;
    }
    const member = root.kind === ts.SyntaxKind.ThisKeyword ? ownerOfThis(root) : undefined;
    if (
      member &&
      ts.isClassLike(member.parent) &&
      !hasModifier(member, ts.SyntaxKind.StaticKeyword)
    ) {
      if (!ts.isConstructorDeclaration(ts.findAncestor(root, ts.isFunctionLike) ?? member)) {
        this.ofInstances.set(nameOf(member.parent), write.node);
      }
      if (target === root) return;
    }
    if (!this.origins.areKnown(target)) this.open.push(write);
  }

  /** The global that `target` is, or whose prototype it is, also through a `const`. */
  private builtInAt(target: ts.Expression): string | undefined {
    const node = unwrap(target);
    if (isMemberAccess(node)) {
      const owner = this.builtInAt(node.expression);
      if (owner === "globalThis") return literalKey(node);
      return literalKey(node) === "prototype" ? owner : undefined;
    }
    if (this.project.globalName(node) === "console") return "console";
    const variable = this.project.named(node);
    const alias = variable && ts.isVariableDeclaration(variable) && variable.initializer;
    return alias && alias.end < node.pos ? this.builtInAt(alias) : this.project.builtInName(node);
  }

  private fits({ key, method }: Write, type: ts.Type, object: object): boolean {
    const kind = kindOf(object);
    const expected = this.types.kindOf(type);
    const hasKey = key !== undefined && Object.hasOwn(object, key);
    // An array or a function can pass for a type that only lists some members.
    const passes = expected === "object" && hasKey && kind !== "bytes";
    const isOfKind = (expected === kind || passes) && this.types.hasShape(type, object);
    if (!isOfKind && expected !== undefined) return false;
    if (method !== undefined) return method in object && !isPlain(object);
    if (hasKey) return true;
    // Functions are handed around too freely for a vague type to count against them.
    if (kind === "function" && !isOfKind) return false;
    if (key === undefined) return true;
    if (kind === "array" || kind === "bytes") return /^\d+$/.test(key);
    const property = type.getProperty(key);
    return !property || (property.flags & ts.SymbolFlags.Optional) !== 0;
  }
}
