// A bundled script, parsed again to see which globals it names and where they came from.

import { resolve } from "node:path";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import ts from "typescript";
import type { Bundle } from "../bundle.ts";
import { fileNameOf } from "../program.ts";
import { isMemberAccess, isReference, literalKey, parseScript, walk } from "../syntax.ts";

export interface Origin {
  readonly fileName: string;
  /** From 1. */
  readonly line: number;
  readonly column: number;
}

export interface GlobalUse {
  readonly name: string;
  readonly node: ts.Expression;
}

function isDeclared(name: ts.Identifier): boolean {
  const { parent } = name;
  const declares =
    ts.isVariableDeclaration(parent) ||
    ts.isParameter(parent) ||
    ts.isBindingElement(parent) ||
    ts.isFunctionDeclaration(parent) ||
    ts.isFunctionExpression(parent) ||
    ts.isClassLike(parent) ||
    ts.isImportClause(parent) ||
    ts.isImportSpecifier(parent) ||
    ts.isNamespaceImport(parent);
  return declares && parent.name === name;
}

/** The names that `file` declares, in any scope. */
export function declaredNames(file: ts.SourceFile): Set<string> {
  const names = new Set<string>();
  walk(file, (node) => void (ts.isIdentifier(node) && isDeclared(node) && names.add(node.text)));
  return names;
}

export class ScriptScan {
  readonly file: ts.SourceFile;
  /** By a bare name, or as a member of `globalThis`. */
  readonly globals: GlobalUse[] = [];
  private readonly map: TraceMap;

  constructor(
    { code, sourceMap }: Bundle,
    private readonly root: string,
  ) {
    this.file = parseScript("bundle.js", code);
    this.map = new TraceMap(sourceMap);
    // The bundler gives no variable the name of a global that is used, so scopes do not matter.
    const declared = declaredNames(this.file);
    walk(this.file, (node) => {
      if (isReference(node) && !declared.has(node.text))
        this.globals.push({ name: node.text, node });
      const name =
        isMemberAccess(node) && node.expression.getText() === "globalThis" && literalKey(node);
      if (name) this.globals.push({ name, node });
    });
  }

  originOf(node: ts.Node): Origin | undefined {
    const { line, character } = this.file.getLineAndCharacterOfPosition(node.getStart());
    const place = originalPositionFor(this.map, { line: line + 1, column: character });
    if (place.source === null) return undefined;
    // A source map names its sources by URL.
    const fileName = fileNameOf(resolve(this.root, decodeURIComponent(place.source)));
    return { fileName, line: place.line, column: place.column + 1 };
  }
}
