// Build-time code sees each declaration as it is first made. This finds one that the running
// program may have changed by the time it would have run that code itself.

import ts from "typescript";
import { shownPath, SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { isMemberAccess, isReference, lineOf, literalKey, nameOf, walk } from "../syntax.ts";
import type { Changes } from "./changes.ts";
import { codeOf, notKnown, type Needs } from "./dependencies.ts";
import { capturedState } from "./hidden-state.ts";
import { objectsIn } from "./objects.ts";

const MAX_QUOTED_LENGTH = 60;

/** The value could be worked out, but is not sure to be the one that the program would get. */
export class StaleError extends SourceError {}

export function quoted(node: ts.Node): string {
  const text = node.getText().replace(/\s+/g, " ");
  const shown = text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
  return `\`${shown}\` (${shownPath(node.getSourceFile().fileName)}:${lineOf(node)})`;
}

export class Staleness {
  private readonly patches = new Map<ts.Node, ts.Node | undefined>();
  private readonly captures = new Map<ts.Node, ts.Node | undefined>();
  private readonly unchanged = new Set<ts.Node>();

  constructor(
    private readonly project: Project,
    private readonly changes: Changes,
  ) {}

  /**
   * @param values of the declarations that have been evaluated; the rest had no part in the result.
   * @throws StaleError
   */
  check(expression: ts.Expression, needs: Needs, values: ReadonlyMap<ts.Node, unknown>): void {
    const refuse = (origin: ts.Node, subject: string, change: ts.Node | undefined): void => {
      if (!change) return;
      throw new StaleError(
        origin,
        notKnown(origin, `${subject} may be changed by ${quoted(change)}`),
      );
    };
    const used = [...needs].filter(([each]) => values.has(each) && !this.project.isLibrary(each));
    const code = used.flatMap(([each]) => codeOf(this.project, each));
    for (const part of [expression, ...code])
      refuse(expression, "a built-in that it uses", this.patchIn(part));

    for (const [declaration, origin] of used) {
      if (this.unchanged.has(declaration) || ts.isModuleDeclaration(declaration)) continue;
      const value = values.get(declaration);
      const subject = `\`${nameOf(declaration)}\``;
      this.changes.watchHolder(declaration, value);
      refuse(origin, subject, this.changes.within(value));
      const isMade = !ts.isFunctionDeclaration(declaration) && !ts.isClassDeclaration(declaration);
      if (isMade && !isWrittenOut(declaration) && holdsCode(value)) {
        for (const part of code) refuse(origin, `the state of ${subject}`, this.captureIn(part));
      }
      this.unchanged.add(declaration);
    }
  }

  private captureIn(code: ts.Node): ts.Node | undefined {
    if (!this.captures.has(code))
      this.captures.set(code, capturedState(this.project, code)?.parent);
    return this.captures.get(code);
  }

  /** Where the program replaces a built-in that `code` may use. */
  private patchIn(code: ts.Node): ts.Node | undefined {
    if (this.patches.has(code)) return this.patches.get(code);
    const { project, changes } = this;
    let patch: ts.Node | undefined;
    walk(code, (node) => {
      const global = isReference(node) && project.builtInName(node);
      if (global) patch ??= changes.writes.patchOf(global, undefined);
      if (isMemberAccess(node))
        patch ??= changes.writes.patchOf(project.builtInName(node.expression), literalKey(node));
    });
    this.patches.set(code, patch);
    return patch;
  }
}

function holdsCode(value: unknown): boolean {
  return [...objectsIn(value)].some(
    (each) =>
      typeof each === "function" ||
      Object.values(Object.getOwnPropertyDescriptors(ArrayBuffer.isView(each) ? {} : each)).some(
        ({ get }) => get,
      ),
  );
}

/** Whether no call has a part in making the value, so that it has captured no call's variables. */
function isWrittenOut(declaration: ts.Node): boolean {
  let hasCall = ts.isBindingElement(declaration);
  walk(declaration, (node) => {
    hasCall ||= ts.isCallExpression(node) || ts.isNewExpression(node);
    return !ts.isFunctionLike(node);
  });
  return !hasCall;
}
