// The script's top level runs once, so what it makes can be made by the build. Its variables become
// cells at fixed addresses. Its functions then capture nothing, and become objects in flash.
import { change, type Instruction } from "./instructions.ts";
import {
  operandOf,
  withCaptures,
  type Scopes,
  type ScriptFunction,
  type Variable,
} from "./scopes.ts";

export interface PreparedFunction {
  readonly name: string | undefined;
  /** The instruction that precedes its body. */
  readonly code: Instruction;
  readonly kind: "plain" | "async" | "constructor";
}

export interface TopLevel {
  /** The name of each cell. */
  readonly cells: (string | undefined)[];
  readonly functions: PreparedFunction[];
  /** Those that are only ever called, which nothing can tell apart or change. */
  readonly fixedFunctions: PreparedFunction[];
}

/** What the passes of optimise.ts decide to leave out. */
export interface Removals {
  readonly instructions: Set<Instruction>;
  readonly variables: Set<Variable>;
}

const CELL_OPS: Readonly<Record<string, string | undefined>> = {
  get: "get_cell",
  set: "set_cell",
  pull: "set_cell",
  let: "init_cell",
  var: "init_cell",
  const: "init_cell",
};
const KINDS: Readonly<Record<string, PreparedFunction["kind"] | undefined>> = {
  function: "plain",
  async_function: "async",
  constructor_function: "constructor",
};
/** These write into the function that they are given. */
const WRITES_FUNCTION = /^(new_property_at|new_private_[12]|to_instance)$/;
const NAMES_FUNCTION = 1;

const verbOf = ({ op }: Instruction): string => op.split("_")[0];

/** Whether it, or an arrow function within it, has an instruction that matches. */
export function usesContext(fn: ScriptFunction, pattern: RegExp): boolean {
  return (
    fn.body.some(({ op }) => pattern.test(op)) ||
    fn.inner.some((inner) => isArrow(inner) && usesContext(inner, pattern))
  );
}

export const isArrow = ({ closing }: ScriptFunction): boolean =>
  closing.some(({ op }) => op === "store_arrow");

export class TopLevelPass {
  readonly result: TopLevel = { cells: [], functions: [], fixedFunctions: [] };
  /** Instructions that are new, by the one that each follows. */
  readonly additions = new Map<Instruction, Instruction>();
  private readonly repeated = new Set<Instruction>();
  private readonly cells: Variable[];

  constructor(
    private readonly main: ScriptFunction,
    private readonly scopes: Scopes,
    private readonly removals: Removals,
    private readonly nextOf: (instruction: Instruction) => Instruction,
  ) {
    const { body } = main;
    const positions = new Map(body.map((instruction, at) => [instruction, at]));
    for (const [at, { target }] of body.entries()) {
      for (let i = (target && positions.get(target)) ?? Infinity; i <= at; i++)
        this.repeated.add(body[i]);
    }
    this.cells = scopes.declaredIn(main).filter((variable) => this.canBeCell(variable));
    for (const variable of this.cells) this.remove(variable);
  }

  /** Call once captures that are not needed have been removed. */
  finish(): void {
    const constants = new Set(this.main.inner.map((fn) => this.prepare(fn)));
    for (const variable of this.cells.filter((each) => !constants.has(each))) {
      const index = this.result.cells.push(variable.declaration.name) - 1;
      for (const use of usesOf(variable)) {
        if (verbOf(use) === "pull") this.additions.set(use, change({ ...use }, "pop"));
        change(use, CELL_OPS[verbOf(use)] as string, index, 2);
      }
    }
  }

  private canBeCell(variable: Variable): boolean {
    const { declaration, unwinds } = variable;
    if (declaration.op !== "new_closure" || this.repeated.has(declaration)) return false;
    // A cell lasts for ever. A block's variable must not, unless it is a class's own.
    const { body } = this.main;
    const lifetime =
      unwinds.length > 0 && body.slice(body.indexOf(declaration), body.indexOf(unwinds[0]));
    if (lifetime && !lifetime.some(({ op }) => op === "class")) return false;
    const uses = usesOf(variable);
    const verbs = new Set(uses.map(verbOf));
    if (verbs.has("const") && (verbs.has("set") || verbs.has("pull"))) return false;
    return uses.every((use) => use.op.includes("_closure_") && CELL_OPS[verbOf(use)]);
  }

  private remove(variable: Variable): void {
    for (const each of withCaptures(variable)) {
      this.removals.variables.add(each);
      for (const use of each.uses) if (verbOf(use) === "store") this.removals.instructions.add(use);
    }
  }

  /** Gives the variable that it has made needless, if any. */
  private prepare(fn: ScriptFunction): Variable | undefined {
    const { opening, code, closing, following } = fn;
    const kind = KINDS[opening.op];
    const captures = closing.some((each) => !this.removals.instructions.has(each));
    if (!kind || captures || this.repeated.has(opening) || !this.scopes.variablesOf.has(code))
      return;
    const [next, second] = following;
    if (WRITES_FUNCTION.test(next.op) || second?.op === "set_home") return;
    if (usesContext(fn, /super|^begin_strict_|^current$/)) return;

    const isNamedNext =
      next.op === "name" || (next.op === "new_property" && operandOf(second) & NAMES_FUNCTION);
    const prepared = { name: opening.name ?? (isNamedNext ? next.name : undefined), code, kind };
    const variable = this.declaredAs(next, second);
    const reads = variable ? usesOf(variable).filter((use) => use !== next) : [opening];
    const isFixed = variable && reads.every((read) => this.nextOf(read).op === "call");
    const index = (isFixed ? this.result.fixedFunctions : this.result.functions).push(prepared) - 1;

    // What is left of its making serves the table of lines, and jumps over the body.
    this.additions.set(opening, { ...opening, removed: true });
    code.op = code.op.replace("archive", "skip");
    for (const read of reads) change(read, isFixed ? "fixed_object" : "prepared_object", index, 2);
    if (!variable) return;
    for (const instruction of [opening, next, second]) this.removals.instructions.add(instruction);
    this.remove(variable);
    return variable;
  }

  /** The variable of a function declaration, which is hoisted, if nothing else assigns to it. */
  private declaredAs(store: Instruction, after: Instruction | undefined): Variable | undefined {
    const [variable] = this.scopes.variablesOf.get(store) ?? [];
    if (verbOf(store) !== "var" || after?.op !== "pop" || variable.unwinds.length > 0) return;
    const isOnlyRead = usesOf(variable).every(
      (use) => use === store || /^get_(local|closure)/.test(use.op),
    );
    return isOnlyRead ? variable : undefined;
  }
}

/** At every depth, apart from being captured. */
function usesOf(variable: Variable): Instruction[] {
  return withCaptures(variable).flatMap(({ uses }) =>
    uses.filter((use) => verbOf(use) !== "store"),
  );
}
