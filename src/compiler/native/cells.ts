// A place that holds a value: a variable, a parameter, a field or a function's result.

import type ts from "typescript";
import { cType, RANGES, type Range, type Width } from "./integers.ts";
import { markedType, nothingIn, type Marker, type NativeType, type Nothing } from "./types.ts";

/** What later code needs of an array, a string or a record, and so of wherever that came from. */
export type Demand =
  | "written"
  /** It is all of its buffer, or of its string. */
  | "whole"
  /** Its length is asked for. */
  | "sized"
  /** It may outlive the block that made it. */
  | "lasting"
  /** It is an object of the engine's, with an identity: interpreted code gets it, or it changes. */
  | "real"
  /** It is a record that goes back to interpreted code, as a copy. */
  | "returned";

/** How a number is read. All versions of a function share this for each parameter. */
export interface Use {
  /** False for a parameter whose low 32 bits are all that matters. */
  isReadExactly: boolean;
  /** Something downstream can tell -0 from 0. */
  signMatters: boolean;
}

export class Cell {
  width: Width = "small";
  /** Declared `Uint32` or `Int53`, so stores are checked and never widen it. */
  hasFixedWidth = false;
  /** A fraction throws instead of turning it into a float. */
  staysWhole = false;
  isState = false;
  /** Of an object: a store is checked against the type, and never widens it. */
  hasDeclaredClass = false;
  holdsNegativeZero = false;
  /** Of a float: some value is not exact in single precision. */
  needsDouble = false;
  /** Storing any other nothing throws. */
  admits: Nothing | undefined = "either";
  nothing?: Nothing;
  /** Of a string in state: all that it can be. It is held as an index into these. */
  choices?: readonly string[];
  readonly demands = new Set<Demand>();
  /** Of a record: its members, and each list of keys that it can have, by number. */
  readonly members = new Map<string, Cell>();
  readonly shapes = new Set<number>();

  /** @param type `void` until something is stored. */
  constructor(
    public type: NativeType = { kind: "void" },
    readonly use: Use = { isReadExactly: true, signMatters: false },
  ) {}

  /** Holds the cell to what its annotation says. */
  mark(marker: Marker | undefined): this {
    if (!marker) return this;
    this.type = markedType(marker);
    this.hasFixedWidth = this.staysWhole = this.type.kind === "integer";
    if (this.hasFixedWidth) this.width = marker === "Uint32" ? "uint32" : "int64";
    return this;
  }

  /** Holds the cell to the nothing that its TypeScript type has. */
  declare(type: ts.Type, { kind }: NativeType): this {
    this.admits = kind === "any" ? "either" : nothingIn(type);
    return this;
  }

  get range(): Range {
    if (!this.use.isReadExactly) return RANGES.uint32;
    return RANGES[this.width === "small" ? "int32" : this.width];
  }

  get integerType(): string {
    return this.holdsNegativeZero ? "int64_t" : cType(this.range);
  }

  /** Whether it shows by a null pointer that it holds nothing, and so needs no flag for that. */
  get isPointer(): boolean {
    const isScalar = ["integer", "float", "boolean", "int64", "record"].includes(this.type.kind);
    return !isScalar && !this.choices;
  }
}
