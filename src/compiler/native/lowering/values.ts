// Lowered expressions. Their code has no side effects but for throwing.

import type ts from "typescript";
import { cText } from "../c-text.ts";
import type { Cell } from "../cells.ts";
import type { Code } from "../functions.ts";
import type { Integer } from "../integers.ts";
import type { Ancestry, ArrayClass, NativeType, Nothing } from "../types.ts";

/** Where an array, a string or a record may have come from. */
export type Origin =
  | Cell
  | "flash"
  /** A subarray or a substring. */
  | "part"
  /** A DataView that in JavaScript would reach to the end of its buffer. */
  | "openEnded";

export interface Float {
  readonly kind: "float";
  /** As a double. */
  readonly code: string;
  /** As a C float, if that is exact. */
  readonly single?: string;
  /** What `Math.fround` makes of it, if single-precision arithmetic gives just that. */
  readonly rounded?: string;
  readonly literal?: number;
  /** The integers that it is the quotient of, for uses that can do without a double. */
  readonly quotient?: readonly [Integer, Integer];
}

export interface Text {
  readonly kind: "text";
  readonly code: string;
  readonly origins: readonly Origin[];
  readonly literal?: string;
  /** If it is one character long: that character's code. */
  readonly unit?: string;
  readonly choice?: { readonly index: string; readonly choices: readonly string[] };
}

export interface TypedArray {
  readonly kind: "array";
  readonly class: ArrayClass;
  readonly code: string;
  readonly origins: readonly Origin[];
  /** Evident from the source, which is enough for a warning. */
  readonly expectedLength?: number;
  /** This call made it, so no caller can see it change. */
  readonly isLocal?: boolean;
}

export interface View {
  readonly kind: "view";
  readonly code: string;
  readonly origins: readonly Origin[];
}

export interface List {
  readonly kind: "list";
  readonly code: string;
  readonly isLocal?: boolean;
  /** As an argument: it stands for all the rest. */
  readonly isRest?: boolean;
}

/** Any other object of the engine's. */
export interface Plain {
  readonly kind: "plain";
  readonly code: string;
  readonly isLocal?: boolean;
  /** If it is a function: what that returns. */
  readonly returns?: ts.Type;
}

export interface Instance {
  readonly kind: "object";
  readonly code: string;
  readonly ancestry: Ancestry;
}

/** Held member by member, unless something demands that it be real. */
export interface RecordValue {
  readonly kind: "record";
  /** The number of its list of keys. */
  readonly code: string;
  readonly isTuple: boolean;
  readonly members: ReadonlyMap<string, Value>;
  readonly shapes: readonly number[];
  readonly origins: readonly Origin[];
  /** The same numbers in flash, if all are constant. */
  readonly asTable?: () => TypedArray | undefined;
}

/** Known at build time, and inlined where it is called. */
export interface FunctionValue {
  readonly kind: "function";
  readonly code: string;
  readonly node: Code | ts.ConstructorDeclaration;
  readonly self?: Value;
  /** Its result goes into an array, and so need not fit 32 bits. */
  readonly fillsArray?: boolean;
}

type Simple<Kind extends string> = Kind extends string
  ? { readonly kind: Kind; readonly code: string }
  : never;

export type Numeric = Integer | Float;

export type Value = (
  | Numeric
  | Text
  | TypedArray
  | View
  | List
  | Plain
  | Instance
  | RecordValue
  | FunctionValue
  | Simple<"boolean" | "printable" | "int64" | "any" | "void" | "never">
) & {
  /** A condition that is true if there is no value after all, but `nothing`. */
  readonly absent?: string;
  readonly nothing?: Nothing;
  /** If that is either: the cell that would have to keep null and undefined apart. */
  readonly blurredIn?: Cell;
  /** For a constant bigint: how JavaScript spells it. */
  readonly bigint?: string;
};

export function nothingValue(nothing: Nothing): Value {
  return { kind: "void", code: "0", absent: "true", nothing };
}

export const UNDEFINED: Value = nothingValue("undefined");

/** What code gives that throws, or that this pass knows nothing about yet. */
export const NEVER: Value = { kind: "never", code: "0" };

export function boolean(code: string): Value {
  return { kind: "boolean", code };
}

export function constantText(literal: string): Text {
  const unit = literal.length === 1 ? String(literal.charCodeAt(0)) : undefined;
  return { kind: "text", code: `((pl_text)${cText(literal)})`, origins: ["flash"], literal, unit };
}

/** A condition that is true if the value is null or undefined, unless it never is. */
export function absenceOf(value: Value): string | undefined {
  return value.kind === "any" ? `pl_is_either(PL_SLOT(${value.code}))` : value.absent;
}

/** The value where it is known to be there. */
export function assumePresent(value: Value): Value {
  if (value.kind === "void") return NEVER;
  return value.absent ? { ...value, absent: undefined, nothing: undefined } : value;
}

export function typeOfValue(value: Exclude<Value, { kind: "function" }>): NativeType {
  switch (value.kind) {
    case "array":
      return { kind: "array", class: value.class };
    case "object":
      return { kind: "object", ancestry: value.ancestry };
    case "record":
      return { kind: "record", isTuple: value.isTuple, keys: [...value.members.keys()].join() };
    case "never":
      return { kind: "void" };
    default:
      return { kind: value.kind } as NativeType;
  }
}
