// The C functions. One TypeScript function has a version for each list of argument types that it gets.

import { posix } from "node:path";
import ts from "typescript";
import type { SourceError } from "../problems.ts";
import { isIntrinsic } from "../rewrite/live-code.ts";
import { findTag, functionOf, nameOf, type FunctionNode } from "../syntax.ts";
import { Cell, type Use } from "./cells.ts";
import { checkSignature } from "./check.ts";
import { isStatic, ownerOf } from "./classes.ts";
import { lowerFunction } from "./lowering/statements.ts";
import type { Model } from "./model.ts";
import type { State } from "./state.ts";
import {
  classify,
  describeType,
  isNumber,
  markedType,
  markerOf,
  nativeType,
  nothingIn,
  type NativeType,
} from "./types.ts";

export type Code = FunctionNode | ts.AccessorDeclaration;

export function codeOf(declaration: ts.Node | undefined): Code | undefined {
  return declaration && ts.isAccessor(declaration) ? declaration : functionOf(declaration);
}

/** What a function has done by the end of one of its top-level statements. */
export interface Step extends Pick<Lowered, "hasEffects" | "mayOverflow"> {
  /** Where the statement begins among the function's `lines`. */
  readonly line: number;
  readonly isLoop: boolean;
  readonly callees: readonly NativeFunction[];
}

/** What lowering a function found. */
export class Lowered {
  parameterNames: string[] = [];
  lines: string[] = [];
  /** With a place where each is called. */
  readonly callees = new Map<NativeFunction, ts.Node>();
  readonly states = new Set<State>();
  readonly refusals: SourceError[] = [];
  readonly warnings: SourceError[] = [];
  /** Why it cannot run in an interrupt handler. */
  readonly engineUses: SourceError[] = [];
  /** It runs, or may be handed, code of the user's that has no mark. */
  meetsInterpreted = false;
  /** It changes something that its caller could see, so it cannot be run again. */
  hasEffects = false;
  /** It throws where a version in doubles would go on. */
  mayOverflow = false;
  /** It takes memory or runs the engine, and so needs a hold on the heap. */
  allocates = false;
  steps: Step[] = [];
  /** Where it leaves the built-ins, or interpreted code, to do the work. */
  readonly engineCalls: ts.Node[] = [];

  /** @param time the model's, when it began. */
  constructor(readonly time?: number) {}
}

export interface NativeFunction {
  readonly declaration: ts.Declaration;
  readonly node: Code;
  readonly name: string;
  /** As a report shows it: `Class.method`, or `module.function`. */
  readonly spelling: string;
  /** The class of `this`. */
  readonly owner?: ts.ClassDeclaration;
  readonly parameters: readonly Cell[];
  readonly result: Cell;
  /** Written in C, in the bridge. */
  readonly isIntrinsic: boolean;
  /** Known to the port, by the name in its `@cname`. */
  readonly isExported: boolean;
  /** A last resort in doubles, for what the build did not foresee. It never widens state. */
  readonly isSpare: boolean;
  /** Of its variables, by declaration and then by the copy of the code that they are in. */
  readonly cells: Map<ts.Node, Map<string, Cell>>;
  /** It, or something that it calls, allocates. */
  mayCollect: boolean;
  lowered: Lowered;
}

export class Functions {
  /** Those that this pass has come to. */
  readonly reached = new Set<NativeFunction>();

  private readonly versions = new Map<ts.Node, Map<string, NativeFunction>>();
  private readonly uses = new Map<ts.Node, Use>();

  constructor(private readonly model: Model) {}

  /** Lowers a function, at most once in each pass, and only if what it depends on has changed. */
  reach(fn: NativeFunction): NativeFunction {
    if (this.reached.has(fn)) return fn;
    this.reached.add(fn);
    if (!this.isOutOfDate(fn)) {
      for (const callee of fn.lowered.callees.keys()) this.reach(callee);
      return fn;
    }
    fn.lowered = new Lowered(this.model.time);
    fn.lowered.hasEffects = fn.isIntrinsic;
    if (!fn.isIntrinsic) lowerFunction(this.model, fn);
    const { allocates, callees } = fn.lowered;
    if (allocates || [...callees.keys()].some((each) => each.mayCollect))
      this.model.update(fn, "mayCollect", true);
    return fn;
  }

  private isOutOfDate(fn: NativeFunction): boolean {
    const { time, callees, states } = fn.lowered;
    if (time === undefined) return true;
    const changed = (subject: object): boolean => this.model.changedSince(subject, time);
    const cellChanged = (cell: Cell): boolean =>
      [cell, cell.use, cell.demands, cell.shapes].some(changed) ||
      [...cell.members.values()].some(cellChanged);
    return (
      changed(this.model) ||
      [fn, ...callees.keys()].some(
        (each) => changed(each) || each.parameters.some(cellChanged) || cellChanged(each.result),
      ) ||
      [...states].some((state) => changed(state) || cellChanged(state.cell)) ||
      [...fn.cells.values()].some((copies) => [...copies.values()].some(cellChanged))
    );
  }

  useOf(parameter: ts.ParameterDeclaration): Use {
    let use = this.uses.get(parameter);
    if (!use) {
      const { project } = this.model;
      const type = this.model.typeAt(parameter);
      const marker = markerOf(project, parameter.type);
      const { kind } = marker ? markedType(marker) : classify(this.model, type);
      const isPlainInteger = kind === "integer" && !isOptional(parameter) && !nothingIn(type);
      use = { isReadExactly: !isPlainInteger, signMatters: false };
      this.uses.set(parameter, use);
    }
    return use;
  }

  /** How a parameter is held when it comes from outside native code. */
  declaredType(parameter: ts.ParameterDeclaration): NativeType {
    const type = nativeType(this.model, parameter.type, this.model.typeAt(parameter));
    // The port's strings are C's.
    return type.kind === "text" && findTag(parameter.parent, "cname")
      ? { kind: "printable" }
      : type;
  }

  /** How a parameter is held when native code gives it a value of type `given`. */
  typeFor(parameter: ts.ParameterDeclaration, given: NativeType): NativeType {
    const { project } = this.model;
    const marker = markerOf(project, parameter.type);
    // The library's Float says that it takes fractions too, not that integers are rare.
    const isOpen = marker === "Float" && project.isLibrary(parameter) && isNumber(given);
    if (marker && !isOpen && given.kind !== "void") return markedType(marker);
    const declared = classify(this.model, this.model.typeAt(parameter));
    return given.kind === "object" && declared.kind === "object" ? declared : given;
  }

  version(
    declaration: ts.Declaration,
    types: readonly NativeType[],
    isSpare: boolean = false,
  ): NativeFunction {
    const node = codeOf(declaration) as Code;
    const intrinsic = isIntrinsic(declaration) && this.model.project.isLibrary(declaration);
    const cName = ts
      .getTextOfJSDocComment(findTag(declaration, "cname")?.comment)
      ?.match(/^\w+/)?.[0];
    const isFixed = intrinsic || cName !== undefined;
    const actual = isFixed ? node.parameters.map((each) => this.declaredType(each)) : types;
    const key = isFixed ? "" : [isSpare, ...types.map(keyOf)].join();
    const versions = this.versions.get(declaration) ?? new Map<string, NativeFunction>();
    this.versions.set(declaration, versions);
    const known = versions.get(key);
    if (known) return known;

    checkSignature(node);
    const isMember = ts.isClassLike(node.parent);
    const snakeName = nameOf(declaration).replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    const name = intrinsic
      ? `pl_${snakeName}`
      : this.model.globalName(declaration, isMember ? ownerOf(node) : undefined);
    const fn: NativeFunction = {
      declaration,
      node,
      name: cName ?? name,
      spelling: `${isMember ? nameOf(ownerOf(node)) : posix.parse(node.getSourceFile().fileName).name}.${nameOf(declaration)}`,
      owner: isMember && !isStatic(node) ? ownerOf(node) : undefined,
      parameters: node.parameters.map((each, i) => this.parameterCell(each, actual[i], intrinsic)),
      result: this.resultCell(node, intrinsic),
      isIntrinsic: intrinsic,
      isExported: cName !== undefined,
      isSpare: isSpare && !isFixed,
      cells: new Map(),
      mayCollect: false,
      lowered: new Lowered(),
    };
    versions.set(key, fn);
    this.model.hasChanged = true;
    return fn;
  }

  private parameterCell(node: ts.ParameterDeclaration, type: NativeType, intrinsic: boolean): Cell {
    const marker = markerOf(this.model.project, node.type);
    const cell = new Cell(type, this.useOf(node));
    if (marker !== "Float" && type.kind !== "void") cell.mark(marker);
    cell.hasDeclaredClass = true;
    const declared = this.model.typeAt(node);
    if (!isOptional(node)) cell.declare(declared, classify(this.model, declared));
    if (intrinsic) {
      cell.needsDouble = true;
      cell.use.signMatters = type.kind === "float";
      if (!findTag(node.parent, "readsOnly")) cell.demands.add("written");
    }
    return cell;
  }

  resultCell(node: Code, intrinsic: boolean = false): Cell {
    const { project } = this.model;
    const type = this.returnType(node);
    const cell = new Cell(intrinsic ? nativeType(this.model, node.type, type) : undefined);
    cell.mark(markerOf(project, node.type));
    cell.declare(type, classify(this.model, type));
    if (!intrinsic) return cell;
    cell.needsDouble = true;
    if (cell.type.kind === "void") cell.nothing = "undefined";
    this.model.widen(cell, "int32");
    return cell;
  }

  private returnType(node: Code): ts.Type {
    const signature = this.model.project.checker.getSignatureFromDeclaration(node);
    return (signature as ts.Signature).getReturnType();
  }
}

export function isOptional({ questionToken, initializer }: ts.ParameterDeclaration): boolean {
  return !!(questionToken ?? initializer);
}

function keyOf(type: NativeType): string {
  if (type.kind === "record") return `${type.isTuple} ${type.keys}`;
  return isNumber(type) ? type.kind : describeType(type);
}

/** `start`, and all that it calls. */
export function closureOf(start: Iterable<NativeFunction>): NativeFunction[] {
  const reached = new Set(start);
  for (const fn of reached) for (const callee of fn.lowered.callees.keys()) reached.add(callee);
  return [...reached];
}
