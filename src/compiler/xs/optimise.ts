// Makes a script's bytecode shorter, and moves what it can of its top level into the build.
import { combine } from "./combine.ts";
import { change, without, type Instruction } from "./instructions.ts";
import {
  inScope,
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

export function optimise(all: readonly Instruction[]): Optimised {
  const instructions = without(all, new Set(all.filter(({ removed }) => removed)));
  try {
    return optimiseBundle(instructions);
  } catch (error) {
    if (!(error instanceof UnknownShape)) throw error;
    return { instructions, cells: [], functions: [], fixedFunctions: [] };
  }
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
