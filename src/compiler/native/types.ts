// The types that native code can hold, and how TypeScript's map to them.

import ts from "typescript";
import type { Project } from "../project.ts";
import { nameOf } from "../syntax.ts";
import type { Model } from "./model.ts";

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
  /** An object, a function or an array that stays in the engine, and is read in place. */
  | { readonly kind: "plain" | "list" }
  /** An object or a tuple that native code made, held by value. */
  | { readonly kind: "record"; readonly isTuple: boolean; readonly keys?: string }
  | { readonly kind: "array"; readonly class: ArrayClass }
  | { readonly kind: "view" }
  | { readonly kind: "object"; readonly ancestry: Ancestry }
  /** A union, a type parameter or a bigint: a value as the engine holds it, even undefined. */
  | { readonly kind: "any" }
  | { readonly kind: "void" };

export const ANY: NativeType = { kind: "any" };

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

/** The engine's class of a typed array or a DataView. */
export function bufferClass(type: Extract<NativeType, { kind: "array" | "view" }>): string {
  return type.kind === "array" ? type.class : "DataView";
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
  any: "a value of no single type",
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

function classifyObject(model: Model, type: ts.Type): NativeType {
  const { project } = model;
  const symbol = type.getSymbol();
  const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
  if (project.checker.isTupleType(type)) return { kind: "list" };
  if (type.getCallSignatures().length + type.getConstructSignatures().length > 0)
    return { kind: "plain" };
  const isMapped = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Mapped;
  if (isMapped && type.aliasSymbol?.name === "Readonly" && type.aliasTypeArguments)
    return classify(model, type.aliasTypeArguments[0]);
  if (symbol && declaration?.getSourceFile().isDeclarationFile && !isMapped) {
    if (isArrayClass(symbol.name)) return { kind: "array", class: symbol.name };
    if (symbol.name === "DataView") return { kind: "view" };
    if (LISTS.has(symbol.name) || project.checker.isArrayLikeType(type)) return { kind: "list" };
    if (/^Big(Int|Uint)64Array$/.test(symbol.name)) return ANY;
    if (project.isBuiltIn(declaration)) return { kind: "plain" };
  }
  if (declaration && ts.isClassLike(declaration)) {
    const isOurs = ts.isClassDeclaration(declaration) && ts.isSourceFile(declaration.parent);
    return isOurs ? { kind: "object", ancestry: [declaration] } : { kind: "plain" };
  }
  const isMethod = (node: ts.Node): boolean =>
    ts.isMethodSignature(node) || (ts.isMethodDeclaration(node) && ts.isClassLike(node.parent));
  const hasMethods = type.getProperties().some((each) => each.declarations?.some(isMethod));
  // If an object literal implements the user's interface, its methods are the engine's to call.
  const isOpen = (): boolean =>
    !!declaration &&
    !project.isLibrary(declaration) &&
    (model.classes.of([type]).length === 0 || model.classes.strangersTo([type]).length > 0);
  return hasMethods && !isOpen() ? { kind: "object", ancestry: [type] } : { kind: "plain" };
}

function classifyUnion(types: readonly NativeType[]): NativeType {
  const [first] = types;
  if (types.every((each) => each.kind === "object")) {
    return { kind: "object", ancestry: types.flatMap((each) => each.ancestry) };
  }
  if (types.every((each) => describeType(each) === describeType(first))) return first;
  if (types.every(({ kind }) => kind === "array" || kind === "list")) return { kind: "list" };
  return types.every(({ kind }) => kind === "plain" || kind === "object") ? { kind: "plain" } : ANY;
}

/** How a value of this type is held when it comes from interpreted code, undefined and null apart. */
export function classify(model: Model, declared: ts.Type): NativeType {
  const { TypeFlags: Flags } = ts;
  const bound = model.project.checker.getBaseConstraintOfType(declared) ?? declared;
  const isOpen = ({ flags }: ts.Type): boolean =>
    (flags & (Flags.Any | Flags.Unknown | Flags.Instantiable)) !== 0;
  if (partsOf(bound).some(isOpen)) return ANY;
  const type = bound.getNonNullableType();
  if (type.flags & (Flags.VoidLike | Flags.Never)) return { kind: "void" };
  if (type.flags & Flags.BooleanLike) return { kind: "boolean" };
  if (type.flags & Flags.NumberLike) return { kind: "integer" };
  if (type.flags & Flags.StringLike) return { kind: "text" };
  if (type.isUnion()) return classifyUnion(type.types.map((each) => classify(model, each)));
  if (type.isIntersection()) {
    const parts = type.types.map((each) => classify(model, each));
    return parts.find(({ kind }) => kind !== "plain" && kind !== "any") ?? parts[0];
  }
  // `{}` takes primitives too.
  const { checker } = model.project;
  if (
    type.getProperties().length === 0 &&
    checker.isTypeAssignableTo(checker.getNumberType(), type)
  )
    return ANY;
  return type.flags & Flags.Object ? classifyObject(model, type) : ANY;
}

/** As `classify`, unless the annotation says more. */
export function nativeType(
  model: Model,
  annotation: ts.TypeNode | undefined,
  type: ts.Type,
): NativeType {
  const marker = markerOf(model.project, annotation);
  return marker ? markedType(marker) : classify(model, type);
}
