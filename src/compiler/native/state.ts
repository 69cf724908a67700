// The module variables and fields that live in C, because native code uses them.

import ts from "typescript";
import { primitiveLiteral } from "../constants/literal.ts";
import { SourceError } from "../problems.ts";
import { isConst, isReadonly, nameOf } from "../syntax.ts";
import { Names } from "./c-text.ts";
import { Cell } from "./cells.ts";
import { checkState, refuse } from "./check.ts";
import { isField, isStatic, ownerOf, type Field } from "./classes.ts";
import { mayBeReadEarly } from "./early-reads.ts";
import { contains, widthOf } from "./integers.ts";
import type { Model } from "./model.ts";
import { ANY, choicesIn, joinNothing, markerOf, nativeType, nothingIn } from "./types.ts";
import type { Write } from "./writes.ts";

export interface State {
  readonly declaration: ts.VariableDeclaration | ts.BindingElement | Field;
  /** For a lasting part of a constant, such as `board.led`: the keys that lead there. */
  readonly path: readonly string[];
  readonly name: string;
  readonly cell: Cell;
  readonly isMutable: boolean;
  /** What a variable holds from the start, with no help from interpreted code. */
  readonly initialValue?: number;
  /** A constructor may let native code see it while it is still undefined. */
  readonly isSeenEarly?: boolean;
  /** An interrupt handler uses it, so it may change at any time. */
  isShared: boolean;
}

export interface Struct {
  readonly name: string;
  readonly fields: State[];
}

export class States {
  readonly variables: State[] = [];
  readonly fields = new Map<ts.Node, State>();
  /** By the topmost class. */
  readonly structs = new Map<ts.Node, Struct>();

  constructor(private readonly model: Model) {}

  get all(): State[] {
    return [...this.variables, ...this.fields.values()];
  }

  struct(owner: ts.ClassLikeDeclaration): Struct {
    const root = this.model.classes.root(owner);
    const struct = this.structs.get(root) ?? { name: this.model.globalName(root), fields: [] };
    this.structs.set(root, struct);
    return struct;
  }

  /** A module variable or a static field; with a path, `use` is the expression for that part. */
  variable(use: ts.Node, declaration: State["declaration"], path: readonly string[] = []): State {
    const known = this.variables.find(
      (each) => each.declaration === declaration && each.path.join() === path.join(),
    );
    if (known) return known;
    const isMutable = isField(declaration) ? !isReadonly(declaration) : !isConst(declaration);
    const owner = isField(declaration) ? ownerOf(declaration) : undefined;
    const { classes, project } = this.model;
    const mayHide = ({ node, target }: Write): boolean =>
      project.declarationOf(node) === declaration && project.named(target) !== owner;
    if (
      owner &&
      isMutable &&
      classes.hasSubclasses(owner) &&
      classes.writes.of(nameOf(declaration)).some(mayHide)
    ) {
      refuse(
        use,
        "use a static field that a subclass could hide; assign it only by its own class's name",
      );
    }
    const cell = path.length > 0 ? this.newCell(use) : this.declaredCell(use, declaration);
    const initial = path.length > 0 ? undefined : this.initialValue(declaration, cell);
    const initialValue = cell.nothing || cell.type.kind === "float" ? undefined : initial;
    if (
      initial === undefined &&
      cell.type.kind !== "any" &&
      !this.model.project.isLibrary(declaration)
    ) {
      cell.nothing ??= "undefined";
    }
    const name = this.model.globalName(declaration, owner);
    const state = { declaration, path, name, cell, isMutable, initialValue, isShared: false };
    this.variables.push(state);
    return state;
  }

  field(use: ts.Node, declaration: Field): State {
    let state = this.fields.get(declaration);
    if (state) return state;
    const cell = this.declaredCell(use, declaration);
    this.initialValue(declaration, cell);
    const isSeenEarly = mayBeReadEarly(this.model, declaration);
    if (isSeenEarly && cell.type.kind !== "any")
      cell.nothing = joinNothing(cell.nothing, "undefined");
    const { fields } = this.struct(ownerOf(declaration));
    // The suffix keeps it clear of the engine's macros, and of a sibling class's field.
    const name = `${new Names().local(nameOf(declaration))}_${fields.length}`;
    const isMutable = !isReadonly(declaration);
    state = { declaration, path: [], name, cell, isMutable, isSeenEarly, isShared: false };
    fields.push(state);
    this.fields.set(declaration, state);
    return state;
  }

  private declaredCell(use: ts.Node, declaration: State["declaration"]): Cell {
    const { project, fractions } = this.model;
    const annotation = ts.isBindingElement(declaration) ? undefined : declaration.type;
    const cell = this.newCell(declaration, annotation);
    checkState(use, declaration, cell.type);
    cell.staysWhole ||= project.isLibrary(declaration);
    const isFractional = isField(declaration)
      ? fractions.reachField(declaration)
      : fractions.reach(declaration);
    if (cell.type.kind === "integer" && !cell.staysWhole && isFractional) {
      cell.type = { kind: "float" };
    }
    return cell;
  }

  private newCell(typed: ts.Node, annotation?: ts.TypeNode): Cell {
    const { project } = this.model;
    const type = this.model.typeAt(typed);
    // Only the engine's own form can tell null from undefined.
    const cell = new Cell(
      nothingIn(type) === "either" ? ANY : nativeType(this.model, annotation, type),
    );
    cell.mark(markerOf(project, annotation));
    cell.use.signMatters = cell.needsDouble = cell.isState = cell.hasDeclaredClass = true;
    cell.declare(type, cell.type);
    if (cell.type.kind !== "any") cell.nothing = cell.admits;
    if (cell.type.kind === "text") cell.choices = choicesIn(type);
    // An array that is not there yet is empty, but anything else would be a null pointer.
    const isBuffer = cell.type.kind === "array" || cell.type.kind === "view";
    if (cell.isPointer && !isBuffer && cell.type.kind !== "any") cell.nothing ??= "undefined";
    if (cell.type.kind === "object") this.model.candidates(cell.type.ancestry);
    this.model.hasChanged = true;
    return cell;
  }

  /** Makes room for a constant that the declaration starts with. */
  private initialValue(declaration: State["declaration"], cell: Cell): number | undefined {
    const initializer = ts.isBindingElement(declaration) ? undefined : declaration.initializer;
    const initial = initializer && this.model.constants.of(initializer)?.value;
    if (cell.type.kind === "any") return undefined;
    if (typeof initial !== "number" && typeof initial !== "boolean") return undefined;
    const value = Number(initial);
    const range = { min: value, max: value };
    const isWhole = Number.isSafeInteger(value) && !Object.is(value, -0);
    if (cell.staysWhole && (!isWhole || (cell.hasFixedWidth && !contains(cell.range, range)))) {
      throw new SourceError(
        declaration,
        `native code uses this, and cannot hold ${primitiveLiteral(value)} in it; declare it a Float`,
      );
    }
    if (isWhole) this.model.widen(cell, widthOf(range));
    else cell.type = { kind: "float" };
    return value;
  }
}

/** The class whose instances each have this, unless there is only one of it. */
export function instanceOwner({ declaration }: State): ts.ClassDeclaration | undefined {
  return isField(declaration) && !isStatic(declaration) ? ownerOf(declaration) : undefined;
}

/** Whether C holds it together with the engine's object. */
export function hasOwner({ cell }: State): boolean {
  const { kind } = cell.type;
  return /^(array|view|any)$/.test(kind) || (kind === "text" && !cell.choices);
}
