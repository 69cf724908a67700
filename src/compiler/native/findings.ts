// Gathers refusals and warnings from all that some functions call, and says each where the user can act.

import type ts from "typescript";
import { SourceError } from "../problems.ts";
import { isMarkedNative, nameOf } from "../syntax.ts";
import type { Lowered, NativeFunction } from "./functions.ts";
import type { Model } from "./model.ts";

export function findingsIn(
  { project }: Model,
  roots: readonly NativeFunction[],
  select: (lowered: Lowered) => readonly SourceError[],
): SourceError[] {
  const findings: SourceError[] = [];
  for (const root of roots) {
    // For a function of the library: the user's call that leads there.
    const reached = new Map<NativeFunction, { call: ts.Node; name: string } | undefined>([
      [root, undefined],
    ]);
    const reported = new Set<ts.Node>();
    for (const [fn, via] of reached) {
      for (const error of select(fn.lowered)) {
        if (via && reported.has(via.call)) break;
        if (via) reported.add(via.call);
        const isHelper = !isMarkedNative(fn.declaration) && fn !== root;
        const suffix = isHelper ? ` (\`${nameOf(root.declaration)}\` calls this)` : "";
        const [cause] = error.message.split(";");
        findings.push(
          via
            ? new SourceError(
                via.call,
                `\`${via.name}\` is for interpreted code, so call it there: ${cause}`,
              )
            : new SourceError(error.node, error.message + suffix),
        );
      }
      for (const [callee, call] of fn.lowered.callees) {
        const leavesUser = project.isLibrary(call)
          ? via
          : { call, name: nameOf(callee.declaration) };
        if (!reached.has(callee))
          reached.set(callee, project.isLibrary(callee.declaration) ? leavesUser : undefined);
      }
    }
  }
  // A helper's fault is said once, however many functions call it.
  const said = new Set<ts.Node>();
  return findings.filter(({ node }) => !said.has(node) && said.add(node));
}
