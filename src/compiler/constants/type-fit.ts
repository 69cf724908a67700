// Whether an object that the build has could be behind an expression of some type.

import ts from "typescript";
import { isBytes, isObject, ownValue } from "./objects.ts";

const { TypeFlags } = ts;

export type Kind = "bytes" | "array" | "function" | "object";

const VAGUE = TypeFlags.Any | TypeFlags.Unknown | TypeFlags.NonPrimitive;
const OPEN = VAGUE | TypeFlags.Instantiable | TypeFlags.Intersection;
const PRIMITIVES: Record<string, ts.TypeFlags | undefined> = {
  number: TypeFlags.NumberLike,
  string: TypeFlags.StringLike,
  boolean: TypeFlags.BooleanLike,
};

export function kindOf(object: object): Kind {
  if (typeof object === "function") return "function";
  return isBytes(object) ? "bytes" : Array.isArray(object) ? "array" : "object";
}

function membersOf(type: ts.Type): ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

function mayHold(type: ts.Type | undefined, value: unknown): boolean {
  const flags = PRIMITIVES[typeof value];
  return (
    !type ||
    !flags ||
    membersOf(type).some((each) => each.flags & (flags | OPEN | TypeFlags.Object))
  );
}

export class TypeFit {
  constructor(private readonly checker: ts.TypeChecker) {}

  /** What `node` may be, but for null and undefined. */
  typesOf(node: ts.Node): ts.Type[] {
    const { checker } = this;
    return membersOf(checker.getApparentType(checker.getTypeAtLocation(node)).getNonNullableType());
  }

  /** Undefined if it could be any kind. */
  kindOf(type: ts.Type): Kind | undefined {
    const { checker } = this;
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0)
      return "function";
    const isEmpty = type.getProperties().length + checker.getIndexInfosOfType(type).length === 0;
    if (type.flags & VAGUE || isEmpty) return undefined;
    if (type.getProperty("byteLength")) return "bytes";
    if (checker.isArrayLikeType(type)) return "array";
    return type.getNumberIndexType() && !type.getStringIndexType() ? undefined : "object";
  }

  /** Whether `object` could pass for a `type` of its own kind, going by its members alone. */
  hasShape(type: ts.Type, object: object): boolean {
    if (Array.isArray(object)) return mayHold(type.getNumberIndexType(), object[0]);
    if (kindOf(object) !== "object") return true;
    const isNeeded = ({ flags, name }: ts.Symbol): boolean =>
      !(flags & ts.SymbolFlags.Optional) && !/^(__@|#)/.test(name);
    return (
      type.getProperties().every((property) => !isNeeded(property) || property.name in object) &&
      Object.keys(object).every((key) => mayHold(type.getStringIndexType(), ownValue(object, key)))
    );
  }

  isReadonlyArray(type: ts.Type): boolean {
    return this.kindOf(type) === "array" && !type.getProperty("push");
  }

  /** The arrays in `value` that `node`, which holds it, hands on as read-only ones. */
  readonlyArraysIn(node: ts.Node, value: unknown): Set<object> {
    const { checker } = this;
    const arrays = new Set<object>();
    const seen = new Set<object>();
    const visit = (object: unknown, declared: ts.Type | undefined): void => {
      if (!isObject(object) || !declared || isBytes(object) || seen.has(object)) return;
      seen.add(object);
      const type = declared.getNonNullableType();
      if (Array.isArray(object) && membersOf(type).every((each) => this.isReadonlyArray(each)))
        arrays.add(object);
      for (const key of Object.keys(object)) {
        const property = isObject(ownValue(object, key)) ? type.getProperty(key) : undefined;
        visit(
          ownValue(object, key),
          property ? checker.getTypeOfSymbol(property) : type.getNumberIndexType(),
        );
      }
    };
    const wanted = ts.isExpression(node) ? checker.getContextualType(node) : undefined;
    // What is passed as `any` can become a list that is open to writes.
    visit(
      value,
      wanted && wanted.flags & TypeFlags.Any ? undefined : checker.getTypeAtLocation(node),
    );
    return arrays;
  }
}
