// What is known of the native part of a program. Lowering is repeated until this stops changing:
// a store can widen a variable that an earlier pass has already used.

import { posix } from "node:path";
import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { classOf, primitiveLiteral, type Table } from "../constants/literal.ts";
import type { Encoder } from "../logging/encoders.ts";
import type { MessageCalls } from "../logging/message-calls.ts";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { isIntrinsic } from "../rewrite/live-code.ts";
import {
  findTag,
  functionOf,
  isConst,
  isReadonly,
  lineOf,
  nameOf,
  type FunctionNode,
} from "../syntax.ts";
import { Names } from "./c-text.ts";
import { checkSignature, checkState } from "./check.ts";
import { Classes, ownerOf } from "./classes.ts";
import {
  contains,
  cType,
  joinWidths,
  RANGES,
  widthOf,
  type Range,
  type Width,
} from "./integers.ts";
import { markerOf, nativeType, type NativeType } from "./types.ts";

/** A place that holds a value: a variable, a parameter, a field or a function's result. */
export class Cell {
  width: Width = "small";
  /** Declared `Uint32` or `Int53`, so stores are checked and never widen it. */
  hasFixedWidth = false;
  /** False for a parameter whose low 32 bits are all that matters. */
  isReadExactly = true;
  /** Something downstream can tell -0 from 0. */
  signMatters = false;
  holdsNegativeZero = false;
  /** Native code stores into the array that it holds. */
  isWrittenThrough = false;

  constructor(readonly type: NativeType) {}

  get range(): Range {
    if (!this.isReadExactly) return RANGES.uint32;
    return RANGES[this.width === "small" ? "int32" : this.width];
  }

  get integerType(): string {
    return this.holdsNegativeZero ? "int64_t" : cType(this.range);
  }
}

/** A module variable or a field that lives in C. */
export interface State {
  readonly declaration: ts.VariableDeclaration | ts.PropertyDeclaration | ts.ParameterDeclaration;
  readonly name: string;
  readonly cell: Cell;
  readonly isMutable: boolean;
  readonly initialValue?: number;
}

export interface Struct {
  readonly name: string;
  readonly fields: State[];
}

export interface NativeFunction {
  readonly declaration: ts.Declaration;
  readonly node: FunctionNode;
  readonly name: string;
  readonly owner?: ts.ClassDeclaration;
  readonly parameters: readonly Cell[];
  readonly result: Cell;
  /** Written in C, in the bridge. */
  readonly isIntrinsic: boolean;
  /** Known to the port, by the name in its `@cname`. */
  readonly isExported: boolean;
  readonly callees: Set<NativeFunction>;
  parameterNames: string[];
  body: string[];
}

type Flag = "isReadExactly" | "signMatters" | "holdsNegativeZero" | "isWrittenThrough";

export class Model {
  readonly classes: Classes;
  readonly functions = new Map<ts.Node, NativeFunction>();
  readonly variables = new Map<ts.Node, State>();
  readonly fields = new Map<ts.Node, State>();
  readonly structs = new Map<ts.Node, Struct>();
  readonly tables = new Map<object, { name: string; table: Table }>();
  readonly encoders = new Map<string, Encoder>();
  /** The token of each file that a check can fail in. */
  readonly fileTokens: number[] = [];
  hasChanged = false;

  private readonly locals = new Map<ts.Node, Cell>();
  private readonly names = new Names();

  constructor(
    readonly project: Project,
    readonly constants: Constants,
    readonly messages: MessageCalls,
  ) {
    this.classes = new Classes(project);
  }

  raise(cell: Cell, flag: Flag): void {
    this.hasChanged ||= !cell[flag];
    cell[flag] = true;
  }

  widen(cell: Cell, width: Width): void {
    const joined = cell.hasFixedWidth ? cell.width : joinWidths(cell.width, width);
    this.hasChanged ||= joined !== cell.width;
    cell.width = joined;
  }

  site(node: ts.Node): string {
    const token = this.messages.tokens.add(node, this.project.portablePath(node));
    if (!this.fileTokens.includes(token)) this.fileTokens.push(token);
    return `PL_AT(${this.fileTokens.indexOf(token)}, ${lineOf(node)})`;
  }

  knownLocal(declaration: ts.Node): Cell | undefined {
    return this.locals.get(declaration);
  }

  local(declaration: ts.Node, type: NativeType, annotation?: ts.TypeNode): Cell {
    const cell = this.locals.get(declaration) ?? this.newCell(type, annotation);
    this.locals.set(declaration, cell);
    return cell;
  }

  typeOf(declaration: ts.Declaration & { readonly type?: ts.TypeNode }): NativeType {
    const type = this.project.checker.getTypeAtLocation(declaration);
    return nativeType(this.project, declaration, declaration.type, type);
  }

  private newCell(type: NativeType, annotation: ts.TypeNode | undefined): Cell {
    const cell = new Cell(type);
    const marker = markerOf(this.project, annotation);
    cell.hasFixedWidth = marker === "Uint32" || marker === "Int53";
    if (cell.hasFixedWidth) cell.width = marker === "Uint32" ? "uint32" : "int64";
    return cell;
  }

  private globalName(declaration: ts.Node, owner?: ts.Node): string {
    const scope = owner ? nameOf(owner) : posix.parse(declaration.getSourceFile().fileName).name;
    return this.names.global(scope, nameOf(declaration));
  }

  function(declaration: ts.Declaration): NativeFunction {
    const known = this.functions.get(declaration);
    if (known) return known;

    const { checker } = this.project;
    const node = functionOf(declaration) as FunctionNode;
    const signature = checker.getSignatureFromDeclaration(node) as ts.Signature;
    const resultType = (): NativeType =>
      nativeType(this.project, node.type ?? node, node.type, signature.getReturnType());
    checkSignature(node, resultType);
    const intrinsic = isIntrinsic(declaration) && this.project.isLibrary(declaration);
    const parameters = node.parameters.map((parameter) => {
      const cell = this.newCell(this.typeOf(parameter), parameter.type);
      cell.isReadExactly = cell.type.kind !== "integer";
      cell.isWrittenThrough = intrinsic;
      return cell;
    });
    const result = this.newCell(resultType(), node.type);
    if (intrinsic) this.widen(result, "int32");

    const owner = ts.isMethodDeclaration(node) ? ownerOf(node) : undefined;
    const cName = ts
      .getTextOfJSDocComment(findTag(declaration, "cname")?.comment)
      ?.match(/^\w+/)?.[0];
    const snakeName = nameOf(declaration).replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    const fn: NativeFunction = {
      declaration,
      node,
      name: cName ?? (intrinsic ? `pl_${snakeName}` : this.globalName(declaration, owner)),
      owner,
      parameters,
      result,
      isIntrinsic: intrinsic,
      isExported: cName !== undefined,
      callees: new Set(),
      parameterNames: [],
      body: [],
    };
    this.functions.set(declaration, fn);
    this.hasChanged = true;
    return fn;
  }

  /** A function that is also called from outside native code, with values that nothing predicts. */
  entry(declaration: ts.Declaration): NativeFunction {
    const fn = this.function(declaration);
    for (const cell of fn.parameters) this.widen(cell, "int32");
    this.raise(fn.result, "signMatters");
    return fn;
  }

  encoder(encoder: Encoder): NativeFunction[] {
    this.encoders.set(encoder.name, encoder);
    return encoder.steps.map((step) => this.entry(this.project.libraryItem(encoder.file, step)));
  }

  struct(owner: ts.ClassLikeDeclaration): Struct {
    const root = this.classes.root(owner);
    const struct = this.structs.get(root) ?? { name: this.globalName(root), fields: [] };
    this.structs.set(root, struct);
    return struct;
  }

  variable(use: ts.Node, declaration: ts.VariableDeclaration): State {
    const state =
      this.variables.get(declaration) ?? this.newState(use, declaration, !isConst(declaration));
    this.variables.set(declaration, state);
    return state;
  }

  field(use: ts.Node, declaration: ts.PropertyDeclaration | ts.ParameterDeclaration): State {
    let state = this.fields.get(declaration);
    if (!state) {
      state = this.newState(use, declaration, !isReadonly(declaration));
      const { fields } = this.struct(ownerOf(declaration));
      // The suffix keeps it clear of the engine's macros, and of a sibling class's field.
      const name = `${new Names().local(nameOf(declaration))}_${fields.length}`;
      fields.push((state = { ...state, name }));
      this.fields.set(declaration, state);
    }
    return state;
  }

  private newState(use: ts.Node, declaration: State["declaration"], isMutable: boolean): State {
    const type = checkState(use, declaration, () => this.typeOf(declaration));
    const cell = this.newCell(type, declaration.type);
    cell.signMatters = true;
    const initial = declaration.initializer && this.constants.of(declaration.initializer)?.value;
    const isScalar = typeof initial === "number" || typeof initial === "boolean";
    const initialValue = isScalar ? Number(initial) : undefined;
    if (initialValue !== undefined) {
      const range = { min: initialValue, max: initialValue };
      if (
        !Number.isSafeInteger(initialValue) ||
        Object.is(initialValue, -0) ||
        (cell.hasFixedWidth && !contains(cell.range, range))
      ) {
        throw new SourceError(
          declaration,
          `native code uses this, and cannot hold ${primitiveLiteral(initialValue)} in it`,
        );
      }
      this.widen(cell, widthOf(range));
    }
    this.hasChanged = true;
    const name = ts.isVariableDeclaration(declaration) ? this.globalName(declaration) : "";
    return { declaration, name, cell, isMutable, initialValue };
  }

  /** The C name of a build-time array, which goes to flash. */
  table(identity: object, table: Table, wish: string = classOf(table)): string {
    const entry = this.tables.get(identity) ?? { name: this.names.global("table", wish), table };
    this.tables.set(identity, entry);
    return entry.name;
  }
}
