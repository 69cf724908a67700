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
import { isBytes, isPlain, lineageOf, ownValue } from "./objects.ts";

interface Write {
  readonly node: ts.Node;
  readonly target: ts.Expression;
  /** The property that it sets, or the method that it calls. With neither, it may set any. */
  readonly key?: string;
  readonly method?: string;
}

type Kind = "bytes" | "array" | "function" | "object";

function kindOf(object: object): Kind {
  if (typeof object === "function") return "function";
  return isBytes(object) ? "bytes" : Array.isArray(object) ? "array" : "object";
}

const TYPE_FLAGS: Record<string, ts.TypeFlags | undefined> = {
  number: ts.TypeFlags.NumberLike,
  string: ts.TypeFlags.StringLike,
  boolean: ts.TypeFlags.BooleanLike,
};

/** False for a list of strings and an array of numbers, and the like. */
function mayHoldItemsOf(type: ts.Type, object: object): boolean {
  const item = Array.isArray(object) && object.length > 0 && type.getNumberIndexType();
  if (!item) return true;
  const { Any, Unknown, TypeParameter, Intersection, Object, NonPrimitive } = ts.TypeFlags;
  const fitting =
    TYPE_FLAGS[typeof object[0]] ??
    Object | NonPrimitive | ts.TypeFlags.BigIntLike | ts.TypeFlags.Null | ts.TypeFlags.Undefined;
  return (item.isUnion() ? item.types : [item]).some(
    ({ flags }) => flags & (fitting | Any | Unknown | TypeParameter | Intersection),
  );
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

  constructor(private readonly project: Project) {
    this.origins = new Origins(project);
    for (const file of project.userFiles) {
      walk(file, (node) => this.writesAt(node).forEach((write) => this.add(write)));
    }
  }

  /** A write that could be aimed at `object`. */
  to(object: object): ts.Node | undefined {
    for (const prototype of lineageOf(object)) {
      const name = (ownValue(prototype, "constructor") as { name?: string } | undefined)?.name;
      const write = this.ofInstances.get(name || "default");
      if (write) return write;
    }
    return this.open.find((write) => this.fits(write, object))?.node;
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

  private fits({ target, key, method }: Write, object: object): boolean {
    const { checker } = this.project;
    const declared = checker.getApparentType(checker.getTypeAtLocation(unwrap(target)));
    const type = declared.getNonNullableType();
    const kind = kindOf(object);
    const kinds = (type.isUnion() ? type.types : [type]).map((each) => this.kindOfType(each));
    // Any object can pass for a type that only lists some members.
    const isOfKind =
      (kinds.includes(kind) && mayHoldItemsOf(type, object)) || kinds.includes(undefined);
    if (method !== undefined) return isOfKind && method in object && !isPlain(object);
    if (key === undefined) return kind === "function" ? kinds.includes(kind) : isOfKind;
    if (Object.hasOwn(object, key))
      return isOfKind || (kind !== "bytes" && kinds.includes("object"));
    if (!isOfKind || (kind === "function" && !kinds.includes(kind))) return false;
    const property = type.getProperty(key);
    const mayBeAdded = !property || (property.flags & ts.SymbolFlags.Optional) !== 0;
    return kind === "array" || kind === "bytes" ? /^\d+$/.test(key) : mayBeAdded;
  }

  /** Undefined if it could be any kind. */
  private kindOfType(type: ts.Type): Kind | undefined {
    const isVague = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.NonPrimitive;
    if (
      type.flags & isVague ||
      type.getProperties().length + this.project.checker.getIndexInfosOfType(type).length === 0
    ) {
      if (type.getCallSignatures().length === 0) return undefined;
    }
    if (type.getProperty("byteLength")) return "bytes";
    if (this.project.checker.isArrayLikeType(type)) return "array";
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0)
      return "function";
    return type.getNumberIndexType() && !type.getStringIndexType() ? undefined : "object";
  }
}
