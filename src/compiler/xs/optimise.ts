// Makes a script's bytecode shorter, and moves what it can of its top level into the build.
import { change, type Instruction } from "./instructions.ts";
import {
  inScope,
  operandOf,
  Scopes,
  splitFunctions,
  UnknownShape,
  type ScriptFunction,
  type Variable,
} from "./scopes.ts";
import { isArrow, TopLevelPass, usesContext, type Removals, type TopLevel } from "./top-level.ts";

export interface Optimised extends TopLevel {
  readonly instructions: Instruction[];
}

const USES_THIS = /^((get|set)_)?this$|^target$|super/;
const MAX_PARAMETERS = 8;
/** How XS gives an array literal its elements, between a `get_local` and a `pop`. */
const SIZES_ARRAY =
  /^integer_[12] set_property:length pop get_local_[12] dub get_property:fill call run_1 pop$/;

export function optimise(all: readonly Instruction[]): Optimised {
  const instructions = without(all, new Set(all.filter(({ removed }) => removed)));
  try {
    return optimiseBundle(instructions);
  } catch (error) {
    if (!(error instanceof UnknownShape)) throw error;
    return { instructions, cells: [], functions: [], fixedFunctions: [] };
  }
}

/** A branch to an instruction that is left out goes to the next. */
function without(
  instructions: readonly Instruction[],
  dropped: ReadonlySet<Instruction>,
): Instruction[] {
  const successors = new Map<Instruction, Instruction | undefined>();
  const kept: Instruction[] = [];
  for (const instruction of [...instructions].reverse()) {
    if (!dropped.has(instruction)) kept.push(instruction);
    successors.set(instruction, kept.at(-1));
  }
  for (const instruction of kept) instruction.target &&= successors.get(instruction.target);
  return kept.reverse();
}

const withInner = (fn: ScriptFunction): ScriptFunction[] => [fn, ...fn.inner.flatMap(withInner)];

/** A bundle is one arrow function, called at once. Nothing changes until all is understood. */
function optimiseBundle(instructions: readonly Instruction[]): Optimised {
  const [main, ...others] = splitFunctions(instructions).inner;
  if (!main || others.length > 0 || !isArrow(main) || main.following[0].op !== "call") {
    throw new UnknownShape();
  }
  const scopes = new Scopes(main);
  const functions = withInner(main);
  const unreachable = functions
    .flatMap(({ body }) => body)
    .filter((each) => !scopes.variablesOf.has(each));
  const removals: Removals = { instructions: new Set(unreachable), variables: new Set() };
  const next = new Map(instructions.map((instruction, at) => [instruction, instructions[at + 1]]));

  const topLevel = new TopLevelPass(
    main,
    scopes,
    removals,
    (each) => next.get(each) as Instruction,
  );
  for (const fn of functions.slice(1)) captureLess(fn, removals.instructions);
  topLevel.finish();
  for (const fn of functions) renumber(fn, scopes, removals);
  const added = instructions.flatMap((each) => [each, topLevel.additions.get(each) ?? []].flat());
  return {
    ...topLevel.result,
    instructions: combine(without(added, removals.instructions), scopes),
  };
}

/** An arrow function need not keep a `this` that it never uses, nor any function an empty environment. */
function captureLess(fn: ScriptFunction, dropped: Set<Instruction>): void {
  if (isArrow(fn) && !usesContext(fn, USES_THIS)) {
    const unneeded = /^(retrieve_target|retrieve_this|store_arrow)$/;
    for (const each of [...fn.body, ...fn.closing]) if (unneeded.test(each.op)) dropped.add(each);
  }
  if (fn.closing.some((each) => each.op.startsWith("store") && !dropped.has(each))) return;
  const retrieve = fn.body.filter(({ op }) => op.startsWith("retrieve"));
  for (const each of [...fn.closing, ...retrieve]) dropped.add(each);
}

/** Closes the gaps that removed variables leave. */
function renumber(fn: ScriptFunction, scopes: Scopes, removals: Removals): void {
  const setCount = (instruction: Instruction, count: number): void => {
    const bytes = count > 0xff ? 2 : 1;
    change(instruction, instruction.op.replace(/[12]$/, String(bytes)), count, bytes);
  };
  const keptIn = (variables: readonly Variable[]): number =>
    variables.filter((each) => !removals.variables.has(each)).length;
  const indexes = new Map(scopes.declaredIn(fn).map((each) => [each, keptIn(inScope(each))]));

  for (const instruction of fn.body) {
    const { op } = instruction;
    const variables = scopes.variablesOf.get(instruction) ?? [];
    if (/^(reserve|retrieve|unwind)_[12]$/.test(op)) {
      const count = op.startsWith("reserve") ? Math.max(0, ...indexes.values()) : keptIn(variables);
      setCount(instruction, count);
      if (count === 0 && !op.startsWith("retrieve")) removals.instructions.add(instruction);
    } else if (variables.length === 0) {
      continue;
    } else if (keptIn(variables) === 0 || op.startsWith("refresh_local")) {
      if (/^(new|refresh)_/.test(op)) removals.instructions.add(instruction);
    } else if (/_[12]$/.test(op)) {
      setCount(instruction, indexes.get(variables[0]) as number);
    }
  }
}

/** Puts one instruction in the place of several that nothing branches between. */
function combine(instructions: readonly Instruction[], scopes: Scopes): Instruction[] {
  const targets = new Set(instructions.map(({ target }) => target));
  const dropped = new Set<Instruction>();
  const variableOf = (instruction: Instruction | undefined): Variable | undefined =>
    instruction && scopes.variablesOf.get(instruction)?.[0];

  for (const [at, first] of instructions.entries()) {
    if (dropped.has(first)) continue;
    const following = (count: number): Instruction[] => {
      const run = instructions.slice(at + 1, at + 1 + count);
      const entered = run.findIndex((each) => targets.has(each));
      return entered < 0 ? run : run.slice(0, entered);
    };
    const drop = (run: readonly Instruction[]): void => run.forEach((each) => dropped.add(each));
    const [second] = following(1);

    if (first.op === "new_local") {
      const run = [first, ...following(4 * MAX_PARAMETERS)];
      const declared = run.findIndex(({ op }) => op !== "new_local");
      const assignment = (i: number): Instruction[] =>
        run.slice(declared + 3 * i, declared + 3 * i + 3);
      const takesArgument = ([value, store, pop]: Instruction[], i: number): boolean =>
        pop?.op === "pop" &&
        value.op === "argument" &&
        operandOf(value) === i &&
        store.op === "var_local_1" &&
        variableOf(store) === variableOf(run[i]);
      let count = 0;
      while (count < declared && takesArgument(assignment(count), count)) drop(assignment(count++));
      if (count === 0) continue;
      drop(run.slice(1, count));
      change(first, "parameters", count, 1);
    } else if (second?.op === "pop" && /^set_(local|closure)_/.test(first.op)) {
      first.op = first.op.replace("set", "pull");
      drop([second]);
    } else if (second?.op === "pop" && /^(let|var|const)_local_1$/.test(first.op)) {
      // Only an assignment looks at the mark that says that a variable is constant.
      const isAssigned = variableOf(first)?.uses.some(({ op }) => /^(set|pull)_/.test(op));
      if (first.op.startsWith("const") && isAssigned) continue;
      first.op = "take_local";
      drop([second]);
    } else if (
      variableOf(first)?.declaration.op === "new_temporary" &&
      first.op.startsWith("get_")
    ) {
      const run = following(9);
      const shape = run.map(({ op, name }) => (name ? `${op}:${name}` : op)).join(" ");
      if (!SIZES_ARRAY.test(shape) || instructions[at - 2]?.op !== "array") continue;
      change(second, "size_array", operandOf(second), 2);
      drop(run.slice(1));
    }
  }
  return without(instructions, dropped);
}
