// The functions of a script, and the variable that each of their instructions means.
import type { Instruction } from "./instructions.ts";

export interface Variable {
  /** A `new_…` instruction, or the `retrieve` that brings it in from an outer function. */
  readonly declaration: Instruction;
  /** The one declared before it and still in scope. Instructions count from the first, which is 1. */
  readonly below: Variable | undefined;
  readonly uses: Instruction[];
  /** The same variable in the inner functions that capture it. */
  readonly captures: Variable[];
  /** Where it goes out of scope, if that is before its function ends. */
  readonly unwinds: Instruction[];
}

export interface ScriptFunction {
  /** In the outer function: the instruction that makes it, and the `code` that precedes its body. */
  readonly opening: Instruction;
  readonly code: Instruction;
  /** Also there, after the body: `environment`, a `store` for each capture, `store_arrow`, `pop`. */
  readonly closing: readonly Instruction[];
  /** What the outer function does with it next. */
  readonly following: readonly Instruction[];
  /** Without the bodies of inner functions. */
  readonly body: readonly Instruction[];
  readonly inner: readonly ScriptFunction[];
}

/** The script is of a shape that cannot be shown safe to change. */
export class UnknownShape extends Error {}

const DECLARES = /^new_(local|closure|temporary)$/;
const INDEXED = /^(\w+_(local|closure|private)|store)_[12]$/;
const ENDS_FLOW = /^(end(_\w+)?|return|throw|rethrow|branch_[124])$/;

export const operandOf = ({ operand }: Instruction): number =>
  operand.readUIntLE(0, operand.length);

/** The functions that `instructions` make themselves, and what is left without their bodies. */
export function splitFunctions(
  instructions: readonly Instruction[],
): Pick<ScriptFunction, "body" | "inner"> {
  const body: Instruction[] = [];
  const inner: ScriptFunction[] = [];
  for (let at = 0; at < instructions.length; at++) {
    const code = instructions[at];
    body.push(code);
    if (!code.op.startsWith("code_")) continue;
    const end = instructions.indexOf(code.target as Instruction, at);
    if (end < 0) throw new UnknownShape();
    let closed = end;
    if (instructions[end].op === "environment") while (instructions[closed++].op !== "pop");
    inner.push({
      opening: instructions[at - 1],
      code,
      closing: instructions.slice(end, closed),
      following: instructions.slice(closed, closed + 2),
      ...splitFunctions(instructions.slice(at + 1, end)),
    });
    at = end - 1;
  }
  return { body, inner };
}

export class Scopes {
  /** What each instruction declares, uses or unwinds. One that can never run is not here. */
  readonly variablesOf = new Map<Instruction, readonly Variable[]>();

  constructor(outermost: ScriptFunction) {
    this.add(outermost);
  }

  declaredIn({ body }: ScriptFunction): Variable[] {
    return body.flatMap((instruction) =>
      (this.variablesOf.get(instruction) ?? []).filter((each) => each.declaration === instruction),
    );
  }

  private add(fn: ScriptFunction): void {
    this.follow(fn.body);
    for (const inner of fn.inner.filter(({ code }) => this.variablesOf.has(code))) {
      this.add(inner);
      const retrieve = inner.body.find(({ op }) => /^retrieve_[12]$/.test(op));
      const received = (retrieve && this.variablesOf.get(retrieve)) ?? [];
      const given = inner.closing.flatMap((store) => this.variablesOf.get(store) ?? []);
      if (given.length !== received.length) throw new UnknownShape();
      given.forEach((variable, i) => variable.captures.push(received[i]));
    }
  }

  /** Follows every path, since one that leaves a block early unwinds its variables by itself. */
  private follow(body: readonly Instruction[]): void {
    const positions = new Map(body.map((instruction, at) => [instruction, at]));
    const lastAt = new Map<number, Variable | undefined>();
    const paths: [at: number | undefined, last: Variable | undefined][] = [[0, undefined]];
    for (const [at, last] of paths) {
      if (at === undefined || at >= body.length) throw new UnknownShape();
      if (lastAt.has(at)) {
        if (lastAt.get(at) !== last) throw new UnknownShape();
        continue;
      }
      lastAt.set(at, last);
      const instruction = body[at];
      const after = this.step(instruction, last);
      if (instruction.target) paths.push([positions.get(instruction.target), after]);
      if (!ENDS_FLOW.test(instruction.op)) paths.push([at + 1, after]);
    }
  }

  /** Gives the last variable in scope after `instruction`. */
  private step(instruction: Instruction, last: Variable | undefined): Variable | undefined {
    const { op } = instruction;
    const variables: Variable[] = [];
    this.variablesOf.set(instruction, variables);
    if (DECLARES.test(op) || /^retrieve_[12]$/.test(op)) {
      for (let count = DECLARES.test(op) ? 1 : operandOf(instruction); count > 0; count--) {
        last = { declaration: instruction, below: last, uses: [], captures: [], unwinds: [] };
        variables.push(last);
      }
    } else if (/^unwind_[12]$/.test(op)) {
      for (let count = operandOf(instruction); count > 0; count--, last = last.below) {
        if (!last) throw new UnknownShape();
        last.unwinds.push(instruction);
        variables.push(last);
      }
    } else if (INDEXED.test(op)) {
      const variable = inScope(last).at(-operandOf(instruction));
      if (!variable) throw new UnknownShape();
      variable.uses.push(instruction);
      variables.push(variable);
    }
    return last;
  }
}

/** From `last` down to the first. */
export function inScope(last: Variable | undefined): Variable[] {
  const variables: Variable[] = [];
  for (; last; last = last.below) variables.push(last);
  return variables;
}

/** A variable, and its captures at every depth. */
export function withCaptures(variable: Variable): Variable[] {
  return [variable, ...variable.captures.flatMap(withCaptures)];
}
