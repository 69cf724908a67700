import { isAbsolute, relative } from "node:path";
import type ts from "typescript";
import { UserError } from "../base/errors.ts";

const MAX_SHOWN = 20;
const MAX_EXCERPT_LENGTH = 160;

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
  /** @param inputs the files in which a fix could be made. */
  constructor(
    message: string,
    readonly inputs: readonly string[],
  ) {
    super(message);
  }
}

/** A path as the user would type it. */
export function shownPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith("..") || isAbsolute(fromHere) ? path : fromHere;
}

/** Collects a build's errors, so that the user sees them all at once. */
export class Problems {
  private readonly messages = new Set<string>();

  constructor(private readonly inputs: () => readonly string[]) {}

  add(node: ts.Node, message: string): void {
    this.addAt(node.getSourceFile(), node.getStart(), message);
  }

  addAt(file: ts.SourceFile, position: number, message: string): void {
    const { line, character } = file.getLineAndCharacterOfPosition(position);
    const text = file.text.slice(position - character, file.getLineEndOfPosition(position));
    const excerpt = text.trim().slice(0, MAX_EXCERPT_LENGTH);
    this.addText(
      `${shownPath(file.fileName)}:${line + 1}:${character + 1}: ${message}\n    ${excerpt}`,
    );
  }

  addText(message: string): void {
    this.messages.add(message.replace(/[^\P{Cc}\n\t]/gu, "?"));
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
    if (this.messages.size === 0) return;
    const shown = [...this.messages].slice(0, MAX_SHOWN);
    const hidden = this.messages.size - shown.length;
    if (hidden > 0) shown.push(`... and ${hidden} more`);
    throw new BuildError(`the build failed\n${shown.join("\n")}`, this.inputs());
  }
}
