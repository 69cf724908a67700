// The types that native code can hold, and how TypeScript's map to them.

import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { nameOf } from "../syntax.ts";

export const ELEMENTS = {
  Int8Array: { c: "int8_t", min: -128, max: 127 },
  Uint8Array: { c: "uint8_t", min: 0, max: 255 },
  Int16Array: { c: "int16_t", min: -32768, max: 32767 },
  Uint16Array: { c: "uint16_t", min: 0, max: 65535 },
  Int32Array: { c: "int32_t", min: -(2 ** 31), max: 2 ** 31 - 1 },
  Uint32Array: { c: "uint32_t", min: 0, max: 2 ** 32 - 1 },
} as const;

export type ArrayClass = keyof typeof ELEMENTS;

/** `text`, `float` and `int64` are opaque: they can be logged or passed on, and nothing else. */
export type NativeType =
  | { readonly kind: "integer" }
  | { readonly kind: "boolean" | "text" | "float" | "int64" | "void" }
  | { readonly kind: "array"; readonly class: ArrayClass }
  | { readonly kind: "object"; readonly class: ts.ClassDeclaration };

const MARKERS = {
  Uint32: "integer",
  Int53: "integer",
  Float: "float",
  Int64: "int64",
  Printable: "text",
} as const;

export function isArrayClass(name: string): name is ArrayClass {
  return Object.hasOwn(ELEMENTS, name);
}

export function isOpaque({ kind }: NativeType): boolean {
  return kind === "text" || kind === "float" || kind === "int64";
}

export function describeType(type: NativeType): string {
  if (type.kind === "array") return type.class;
  if (type.kind === "object") return nameOf(type.class);
  const names = { integer: "number", text: "string", float: "Float", int64: "Int64" };
  return names[type.kind as keyof typeof names] ?? type.kind;
}

/** The alias from core/types.ts that an annotation names. The checker sees only `number` there. */
export function markerOf(
  project: Project,
  annotation: ts.TypeNode | undefined,
): keyof typeof MARKERS | undefined {
  if (!annotation || !ts.isTypeReferenceNode(annotation)) return undefined;
  const alias = project.symbolOf(annotation.typeName)?.declarations?.[0];
  if (!alias || !ts.isTypeAliasDeclaration(alias)) return undefined;
  const name = alias.name.text;
  return project.isLibraryItem(alias, "core/types.ts", name)
    ? (name as keyof typeof MARKERS)
    : markerOf(project, alias.type);
}

function classify(type: ts.Type): NativeType | undefined {
  if (type.flags & (ts.TypeFlags.Void | ts.TypeFlags.Never)) return { kind: "void" };
  if (type.flags & ts.TypeFlags.BooleanLike) return { kind: "boolean" };
  if (type.flags & ts.TypeFlags.NumberLike) return { kind: "integer" };
  if (type.flags & ts.TypeFlags.StringLike) return { kind: "text" };
  if (type.isIntersection()) return type.types.map(classify).find(Boolean);
  if (type.isUnion()) {
    const [first, ...rest] = type.types.map(classify);
    const agree = first && !("class" in first) && rest.every((each) => each?.kind === first.kind);
    return agree ? first : undefined;
  }
  const { name = "", valueDeclaration } = type.getSymbol() ?? {};
  if (valueDeclaration && ts.isClassDeclaration(valueDeclaration)) {
    const isOurs =
      ts.isSourceFile(valueDeclaration.parent) && !valueDeclaration.parent.isDeclarationFile;
    return isOurs ? { kind: "object", class: valueDeclaration } : undefined;
  }
  return isArrayClass(name) ? { kind: "array", class: name } : undefined;
}

/** @throws SourceError at `node` if native code cannot hold the type. */
export function nativeType(
  project: Project,
  node: ts.Node,
  annotation: ts.TypeNode | undefined,
  type: ts.Type,
): NativeType {
  const marker = markerOf(project, annotation);
  const result = marker ? { kind: MARKERS[marker] } : classify(type);
  if (result) return result;
  throw new SourceError(
    node,
    `native code cannot hold a value of type ${project.checker.typeToString(type)}; use a number, ` +
      "a boolean, an enum, an integer typed array of up to 32 bits, or an instance of a class",
  );
}
