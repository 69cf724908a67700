// When an integer does not fit, a function starts again in doubles, unless it has changed something.

import { closureOf, type NativeFunction, type Step } from "./functions.ts";

function has(flag: "hasEffects" | "mayOverflow", step: Step): boolean {
  return step[flag] || closureOf(step.callees).some(({ lowered }) => lowered[flag]);
}

/** The line from which on it has effects, if it has any and they come after a loop that may overflow. */
export function pointOfNoReturn({ lowered: { steps } }: NativeFunction): number | undefined {
  const first = steps.findIndex((step) => has("hasEffects", step));
  // Being ready to start again takes time, which only a loop makes up for.
  const isWorthIt =
    first > 0 &&
    steps.slice(0, first).some(({ isLoop }) => isLoop) &&
    has("mayOverflow", steps[first - 1]);
  return isWorthIt ? steps[first].line : undefined;
}

export function mayRetry(fn: NativeFunction): boolean {
  const closure = closureOf([fn]);
  if (closure.some(({ lowered }) => lowered.hasEffects)) return pointOfNoReturn(fn) !== undefined;
  return closure.some(({ lowered }) => lowered.mayOverflow);
}
