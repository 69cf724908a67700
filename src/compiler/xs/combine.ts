// Puts quicker instructions, most of them port/opcodes.h's, in the place of XS's usual sequences.
import { change, without, type Instruction } from "./instructions.ts";
import { operandOf, type Scopes, type Variable } from "./scopes.ts";

/** Enough for any of the sequences. */
const LONGEST_RUN = 32;

/** How XS gives an array literal its elements. */
const SIZES_ARRAY =
  /^array set_local_\d get_local_\d integer_[12] set_property:length pop get_local_\d dub get_property:fill call run_1 pop /;
/** One step of `for of`, up to where it has the element. */
const TAKES_STEP = new RegExp(
  "^true pull_local_1 get_local_1 get_local_1 call run_1 check_instance set_local_1 " +
    "get_property:done set_local_1 branch_if_\\d (reset_\\w+ )?true pull_local_1 get_local_1 " +
    "get_property:value false pull_local_1 ",
);

class Combiner {
  readonly dropped = new Set<Instruction>();
  /** Instructions that are new, by the one that they follow. */
  readonly added = new Map<Instruction, Instruction[]>();
  private readonly targets: Set<Instruction | undefined>;

  constructor(
    private readonly instructions: readonly Instruction[],
    private readonly scopes: Scopes,
  ) {
    this.targets = new Set(instructions.map(({ target }) => target));
  }

  combineAt(at: number): void {
    const { op } = this.instructions[at];
    if (op === "new_local") this.takeParameters(this.runFrom(at));
    else if (op === "array") this.sizeArray(this.runFrom(at));
    else if (op === "true") this.takeStep(at);
    else if (op === "dub") this.getMethod(this.runFrom(at, 3));
    else this.popAtOnce(this.runFrom(at, 2));
  }

  /** As far as nothing branches into it. */
  private runFrom(at: number, length = LONGEST_RUN): Instruction[] {
    const run = this.instructions.slice(at, at + length);
    const entered = run.findIndex((each, i) => i > 0 && this.targets.has(each));
    return entered < 0 ? run : run.slice(0, entered);
  }

  private drop(instructions: readonly Instruction[]): void {
    for (const each of instructions) this.dropped.add(each);
  }

  private variableOf(instruction: Instruction): Variable | undefined {
    return this.scopes.variablesOf.get(instruction)?.[0];
  }

  private takeParameters(run: readonly Instruction[]): void {
    const declared = run.findIndex(({ op }) => op !== "new_local");
    let count = 0;
    for (; count < declared; count++) {
      const assignment = run.slice(declared + 3 * count, declared + 3 * count + 3);
      const [value, store] = assignment;
      if (shapeOf(assignment) !== "argument var_local_1 pop " || operandOf(value) !== count) break;
      if (this.variableOf(store) !== this.variableOf(run[count])) break;
      this.drop(assignment);
    }
    if (count === 0) return;
    this.drop(run.slice(1, count));
    change(run[0], "parameters", count, 1);
  }

  private sizeArray(run: readonly Instruction[]): void {
    if (!SIZES_ARRAY.test(shapeOf(run))) return;
    if (this.variableOf(run[2])?.declaration.op !== "new_temporary") return;
    change(run[3], "size_array", operandOf(run[3]), 2);
    this.drop(run.slice(4, 12));
  }

  /** The sequence stays, for the last step and for other iterators. */
  private takeStep(at: number, run = this.runFrom(at)): void {
    const steps = TAKES_STEP.exec(shapeOf(run))?.[0].trim().split(" ").length ?? Infinity;
    const [first, done, iterator, next] = run;
    const target = this.instructions.at(at + steps);
    if (!target || this.variableOf(iterator)?.declaration.op !== "new_temporary") return;
    const index = operandOf(iterator);
    if (operandOf(next) !== index + 1 || operandOf(done) !== index + 2) return;

    const reset = run.slice(0, steps).filter(({ op }) => op.startsWith("reset_"));
    const [opening, ...rest] = [
      ...reset.map((each) => ({ ...each })),
      change({ ...first }, "next_element", index, 1),
      { ...change({ ...first }, "branch_1", 0, 1), target },
      { ...first },
    ];
    Object.assign(first, opening);
    this.added.set(first, rest);
    this.targets.add(target);
    this.drop(reset);
  }

  private getMethod([first, ...rest]: readonly Instruction[]): void {
    if (rest.map(({ op }) => op).join() === "get_property,call") first.op = "get_method";
  }

  private popAtOnce([first, second]: readonly (Instruction | undefined)[]): void {
    if (!first || second?.op !== "pop") return;
    if (first.op === "void") return this.drop([first]);
    // Only an assignment looks at the mark that says that a variable is constant.
    const isAssigned = (): boolean =>
      !!this.variableOf(first)?.uses.some(({ op }) => /^(set|pull)_/.test(op));
    if (/^set_(local|closure)_/.test(first.op)) first.op = first.op.replace("set", "pull");
    else if (/^(let|var)_local_1$/.test(first.op)) first.op = "take_local";
    else if (first.op === "const_local_1" && !isAssigned()) first.op = "take_local";
    else return;
    this.drop([second]);
  }
}

const shapeOf = (run: readonly Instruction[]): string =>
  run
    .map(({ op, name }) => (name && op.endsWith("property") ? `${op}:${name} ` : `${op} `))
    .join("");

export function combine(instructions: readonly Instruction[], scopes: Scopes): Instruction[] {
  const combiner = new Combiner(instructions, scopes);
  for (const [at, instruction] of instructions.entries()) {
    if (!combiner.dropped.has(instruction)) combiner.combineAt(at);
  }
  const all = instructions.flatMap((each) => [each, ...(combiner.added.get(each) ?? [])]);
  return without(all, combiner.dropped);
}
