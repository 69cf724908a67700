// The types that native code can hold, and how TypeScript's map to them.

import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { nameOf } from "../syntax.ts";

export const ELEMENTS = {
  Int8Array: { c: "int8_t", bytes: 1, range: { min: -128, max: 127 } },
  Uint8Array: { c: "uint8_t", bytes: 1, range: { min: 0, max: 255 } },
  Uint8ClampedArray: { c: "uint8_t", bytes: 1, range: { min: 0, max: 255 } },
  Int16Array: { c: "int16_t", bytes: 2, range: { min: -32768, max: 32767 } },
  Uint16Array: { c: "uint16_t", bytes: 2, range: { min: 0, max: 65535 } },
  Int32Array: { c: "int32_t", bytes: 4, range: { min: -(2 ** 31), max: 2 ** 31 - 1 } },
  Uint32Array: { c: "uint32_t", bytes: 4, range: { min: 0, max: 2 ** 32 - 1 } },
  Float32Array: { c: "float", bytes: 4, range: undefined },
  Float64Array: { c: "double", bytes: 8, range: undefined },
} as const;

export type ArrayClass = keyof typeof ELEMENTS;

/** An object is an instance of one of these: a class or a subclass, or whatever fits an interface. */
export type Ancestry = readonly (ts.ClassDeclaration | ts.Type)[];

export type NativeType =
  | { readonly kind: "integer" }
  | { readonly kind: "float" }
  | { readonly kind: "boolean" }
  | { readonly kind: "text" }
  /** These can be logged or passed on, and nothing else. */
  | { readonly kind: "printable" | "int64" }
  /** An object or an array that stays in the engine, and is read in place. */
  | { readonly kind: "plain" | "list" }
  /** An object or a tuple that native code made, held by value. */
  | { readonly kind: "record"; readonly isTuple: boolean; readonly keys?: string }
  | { readonly kind: "array"; readonly class: ArrayClass }
  | { readonly kind: "view" }
  | { readonly kind: "object"; readonly ancestry: Ancestry }
  | { readonly kind: "void" };

/** What stands in for a value that is not there. */
export type Nothing = "undefined" | "null" | "either";

export function joinNothing(a: Nothing | undefined, b: Nothing | undefined): Nothing | undefined {
  return a && b && a !== b ? "either" : (a ?? b);
}

const MARKERS = {
  Uint32: "integer",
  Int53: "integer",
  Float: "float",
  Int64: "int64",
  Printable: "printable",
} as const;

export type Marker = keyof typeof MARKERS;

export function isArrayClass(name: string | undefined): name is ArrayClass {
  return Object.hasOwn(ELEMENTS, name ?? "");
}

export function isNumber({ kind }: { readonly kind: string }): boolean {
  return kind === "integer" || kind === "float";
}

export function isClass(part: Ancestry[number]): part is ts.ClassDeclaration {
  return "members" in part && "kind" in part;
}

const DESCRIPTIONS: Readonly<Record<string, string | undefined>> = {
  integer: "a number",
  float: "a number",
  text: "a string",
  printable: "a Printable",
  int64: "an Int64",
  plain: "a plain object",
  list: "a plain array",
  view: "a DataView",
  void: "undefined",
};

export function describeType(type: NativeType | { readonly kind: "never" | "function" }): string {
  if (type.kind === "array") return `${type.class.startsWith("I") ? "an" : "a"} ${type.class}`;
  if (type.kind === "record") return type.isTuple ? "an array literal" : "an object literal";
  if (type.kind === "object") return `an instance of ${ancestryName(type.ancestry)}`;
  return DESCRIPTIONS[type.kind] ?? `a ${type.kind}`;
}

export function ancestryName(ancestry: Ancestry): string {
  const nameOfPart = (part: Ancestry[number]): string =>
    isClass(part) ? nameOf(part) : ((part.aliasSymbol ?? part.getSymbol())?.name ?? "a class");
  return ancestry.map(nameOfPart).join(" or ");
}

/** The alias from core/types.ts that an annotation names. The checker sees only `number` there. */
export function markerOf(project: Project, annotation: ts.Node | undefined): Marker | undefined {
  if (annotation && ts.isUnionTypeNode(annotation)) {
    const isNothing = (part: ts.Node): boolean => /^(undefined|null)$/.test(part.getText());
    const [first, ...rest] = annotation.types.filter((part) => !isNothing(part));
    return rest.length === 0 ? markerOf(project, first) : undefined;
  }
  if (!annotation || !ts.isTypeReferenceNode(annotation)) return undefined;
  const alias = project.symbolOf(annotation.typeName)?.declarations?.[0];
  if (!alias || !ts.isTypeAliasDeclaration(alias)) return undefined;
  const name = alias.name.text;
  return project.isLibraryItem(alias, "core/types.ts", name)
    ? (name as Marker)
    : markerOf(project, alias.type);
}

export function markedType(marker: Marker): NativeType {
  return { kind: MARKERS[marker] };
}

function partsOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** Which of null and undefined a type admits. */
export function nothingIn(type: ts.Type): Nothing | undefined {
  return partsOf(type)
    .map(({ flags }): Nothing | undefined =>
      flags & ts.TypeFlags.Null ? "null" : flags & ts.TypeFlags.VoidLike ? "undefined" : undefined,
    )
    .reduce(joinNothing, undefined);
}

/** The strings of a type such as `"idle" | "busy"`. */
export function choicesIn(type: ts.Type): string[] | undefined {
  const parts = partsOf(type.getNonNullableType());
  const choices = parts.flatMap((part) => (part.isStringLiteral() ? [part.value] : []));
  return choices.length === parts.length && choices.length < 256 ? choices : undefined;
}

const LISTS = new Set(["Array", "ReadonlyArray", "ArrayLike"]);

function classifyObject(project: Project, type: ts.Type): NativeType | undefined {
  const symbol = type.getSymbol();
  const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
  if (project.checker.isTupleType(type)) return { kind: "list" };
  if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return undefined;
  const isMapped = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Mapped;
  if (symbol && declaration?.getSourceFile().isDeclarationFile && !isMapped) {
    if (isArrayClass(symbol.name)) return { kind: "array", class: symbol.name };
    if (symbol.name === "DataView") return { kind: "view" };
    if (LISTS.has(symbol.name)) return { kind: "list" };
    if (project.loaded.program.isSourceFileDefaultLibrary(declaration.getSourceFile())) {
      return undefined;
    }
  }
  if (declaration && ts.isClassLike(declaration)) {
    const isOurs = ts.isClassDeclaration(declaration) && ts.isSourceFile(declaration.parent);
    return isOurs ? { kind: "object", ancestry: [declaration] } : undefined;
  }
  const isMethod = (node: ts.Node): boolean =>
    ts.isMethodSignature(node) || (ts.isMethodDeclaration(node) && ts.isClassLike(node.parent));
  const hasMethods = type.getProperties().some((each) => each.declarations?.some(isMethod));
  return hasMethods ? { kind: "object", ancestry: [type] } : { kind: "plain" };
}

function classifyUnion(types: readonly (NativeType | undefined)[]): NativeType | undefined {
  const [first] = types;
  if (types.every((each) => each?.kind === "object")) {
    return { kind: "object", ancestry: types.flatMap((each) => each.ancestry) };
  }
  if (first && types.every((each) => each && describeType(each) === describeType(first))) {
    return first;
  }
  const isIndexed = types.every((each) => each?.kind === "array" || each?.kind === "list");
  return isIndexed ? { kind: "list" } : undefined;
}

/** How a value of this type is held when it comes from interpreted code, undefined and null apart. */
export function classify(project: Project, declared: ts.Type): NativeType | undefined {
  const { checker } = project;
  if (declared.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return undefined;
  const type = (checker.getBaseConstraintOfType(declared) ?? declared).getNonNullableType();
  if (type.flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Never)) return { kind: "void" };
  if (type.flags & ts.TypeFlags.BooleanLike) return { kind: "boolean" };
  if (type.flags & ts.TypeFlags.NumberLike) return { kind: "integer" };
  if (type.flags & ts.TypeFlags.StringLike) return { kind: "text" };
  if (type.isUnion()) return classifyUnion(type.types.map((each) => classify(project, each)));
  if (type.isIntersection()) {
    const parts = type.types.map((each) => classify(project, each));
    return parts.find((each) => each && each.kind !== "plain") ?? parts[0];
  }
  return type.flags & ts.TypeFlags.Object ? classifyObject(project, type) : undefined;
}

/** @throws SourceError at `node` if native code cannot hold the type. */
export function nativeType(
  project: Project,
  node: ts.Node,
  annotation: ts.TypeNode | undefined,
  type: ts.Type,
): NativeType {
  const marker = markerOf(project, annotation);
  const result = marker ? markedType(marker) : classify(project, type);
  if (result) return result;
  const advice =
    type.getNonNullableType().getCallSignatures().length > 0
      ? "call a function by its name, or raise a Signal for interpreted code"
      : "use one kind of number, boolean, string, array, plain object or instance of a class";
  throw new SourceError(
    node,
    `native code cannot hold a value of type ${project.checker.typeToString(type)}; ${advice}`,
  );
}
