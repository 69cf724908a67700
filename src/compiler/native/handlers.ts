// Finds the functions that may be installed as interrupt handlers.

import ts from "typescript";
import type { LiveCode } from "../rewrite/live-code.ts";
import { nameOf, withWrappers } from "../syntax.ts";
import type { Entry } from "./entries.ts";
import { closureOf, type NativeFunction } from "./functions.ts";
import type { Model } from "./model.ts";

const HANDLER_METHOD = /^handle(Interrupt|Edge|Tick)$/;

export interface Handler {
  readonly fn: NativeFunction;
  /** If not, it is only used as a value that the build cannot follow. */
  readonly isCertain: boolean;
}

/** @returns undefined for a use that does not install it, and false where there is no telling. */
function installs({ project }: Model, reference: ts.Expression): boolean | undefined {
  const outer = withWrappers(reference) as ts.Expression;
  const { parent } = outer;
  if (ts.isCallExpression(parent) && parent.expression === outer) return undefined;
  const expected = project.checker.getContextualType(outer);
  const parts = expected?.isUnion() ? expected.types : [];
  if (parts.some((part) => part.getProperties().some(({ name }) => HANDLER_METHOD.test(name))))
    return true;
  const taker =
    ts.isCallExpression(parent) && project.checker.getResolvedSignature(parent)?.declaration;
  return taker && taker.getSourceFile().isDeclarationFile ? undefined : false;
}

export function handlersAmong(model: Model, live: LiveCode, entries: readonly Entry[]): Handler[] {
  return entries.flatMap(({ declaration, versions: [fn] }): Handler[] => {
    const [first, ...rest] = fn.parameters;
    const isWord =
      first?.type.kind === "integer" && first.integerType !== "int64_t" && !first.nothing;
    if (fn.isIntrinsic || (first && !isWord) || rest.length > 0) return [];
    if (fn.owner) return HANDLER_METHOD.test(nameOf(declaration)) ? [{ fn, isCertain: true }] : [];
    const uses = (live.references.get(declaration) ?? []).map((each) => installs(model, each));
    const isStatic = ts.isClassElement(declaration);
    if (uses.includes(true)) return [{ fn, isCertain: true }];
    const isPossible =
      uses.includes(false) ||
      live.exposures.has(declaration) ||
      (isStatic && !first && fn.result.type.kind === "void");
    const isSafe = closureOf([fn]).every(({ lowered }) => lowered.engineUses.length === 0);
    return isPossible && isSafe ? [{ fn, isCertain: false }] : [];
  });
}
