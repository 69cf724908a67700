import { isAbsolute, relative } from "node:path";
import type ts from "typescript";
import { UserError } from "../base/errors.ts";

const MAX_SHOWN = 20;
const MAX_EXCERPT_LENGTH = 160;

/** An error fails the build. A warning is shown, and the build goes on. */
export type Severity = "error" | "warning";

export interface Place {
  /** As the user would type it. */
  readonly file: string;
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
  readonly excerpt: string;
}

export interface Problem extends Partial<Place> {
  readonly severity: Severity;
  readonly message: string;
}

/** A fault at one place in the source. Throw it; `Problems.attempt` collects it. */
export class SourceError extends Error {
  constructor(
    readonly node: ts.Node,
    message: string,
  ) {
    super(message);
  }
}

export class BuildError extends UserError {
  /**
   * @param inputs the files in which a fix could be made.
   * @param problems all that was found, warnings too.
   */
  constructor(
    message: string,
    readonly inputs: readonly string[],
    readonly problems: readonly Problem[] = [],
  ) {
    super(message);
  }
}

/** A path as the user would type it. */
export function shownPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith("..") || isAbsolute(fromHere) ? path : fromHere;
}

function placeIn(file: ts.SourceFile, position: number): Place {
  const { line, character } = file.getLineAndCharacterOfPosition(position);
  const excerpt = file.text.slice(position - character, file.getLineEndOfPosition(position));
  return { file: shownPath(file.fileName), line: line + 1, column: character + 1, excerpt };
}

function formatProblem({ severity, message, file, line, column, excerpt }: Problem): string {
  const place = file === undefined ? "" : `${[file, line, column ?? []].flat().join(":")}: `;
  const label = severity === "warning" ? "warning: " : "";
  const source = excerpt ? `\n    ${excerpt.trim().slice(0, MAX_EXCERPT_LENGTH)}` : "";
  return `${place}${label}${message}${source}`.replace(/[^\P{Cc}\n\t]/gu, "?");
}

/** The first few, each with its line of source, safe for a terminal. */
export function formatProblems(problems: readonly Problem[]): string {
  const shown = problems.slice(0, MAX_SHOWN).map(formatProblem);
  const hidden = problems.length - shown.length;
  if (hidden > 0) shown.push(`... and ${hidden} more`);
  return shown.join("\n");
}

/** Collects a build's errors and warnings, so that the user sees them all at once. */
export class Problems {
  /** By their text, since a stage may pass one place many times. */
  private readonly found = new Map<string, Problem>();

  constructor(private readonly inputs: () => readonly string[]) {}

  get warnings(): Problem[] {
    return this.withSeverity("warning");
  }

  add(node: ts.Node, message: string): void {
    this.addAt(node.getSourceFile(), node.getStart(), message);
  }

  addAt(file: ts.SourceFile, position: number, message: string): void {
    this.report({ severity: "error", message, ...placeIn(file, position) });
  }

  addText(message: string): void {
    this.report({ severity: "error", message });
  }

  warn(node: ts.Node, message: string): void {
    const place = placeIn(node.getSourceFile(), node.getStart());
    this.report({ severity: "warning", message, ...place });
  }

  report(problem: Problem): void {
    this.found.set(formatProblem(problem), problem);
  }

  /** @returns undefined if `step` threw a SourceError. */
  attempt<Value>(step: () => Value): Value | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.add(error.node, error.message);
      return undefined;
    }
  }

  throwIfAny(): void {
    const errors = this.withSeverity("error");
    if (errors.length === 0) return;
    const message = `the build failed\n${formatProblems(errors)}`;
    throw new BuildError(message, this.inputs(), [...this.found.values()]);
  }

  private withSeverity(severity: Severity): Problem[] {
    return [...this.found.values()].filter((problem) => problem.severity === severity);
  }
}
