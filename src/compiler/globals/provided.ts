// The globals that the library supplies, each only to a program that names it.

import ts from "typescript";
import { isLibraryFile, libraryFileName } from "../program.ts";
import type { Project } from "../project.ts";
import type { Edits } from "../rewrite/edits.ts";
import { isMemberAccess, isReference, keyOf, literalKey, walk } from "../syntax.ts";

/** By the global's name: the file in engines/globals, and the export if it has another name. */
const PROVIDERS = new Map<string | undefined, readonly [file: string, name?: string]>(
  Object.entries({
    console: ["console.ts"],
    TextEncoder: ["text-coding.ts"],
    TextDecoder: ["text-coding.ts"],
    atob: ["base64.ts"],
    btoa: ["base64.ts"],
    queueMicrotask: ["scheduling.ts"],
    performance: ["scheduling.ts"],
    structuredClone: ["structured-clone.ts"],
    AbortController: ["abort.ts"],
    // What rewritten calls of the console use.
    $console__send: ["long-text.ts", "sendTexts"],
    $console__plain: ["inspect-text.ts", "plainText"],
    $console__value: ["format.ts", "valueText"],
    $console__values: ["format.ts", "valuesText"],
    $console__converted: ["format.ts", "converted"],
    $console__format: ["format.ts", "format"],
  } as const),
);

function pathOf(file: string): string {
  return `engines/globals/${file}`;
}

export function isProvided(name: string): boolean {
  return PROVIDERS.has(name);
}

/** The modules that `program` may turn out to need. A package could need any. */
export function providersFor(program: ts.Program, hasPackages: boolean): string[] {
  const names = new Set(hasPackages ? PROVIDERS.keys() : []);
  for (const file of program.getSourceFiles()) {
    if (file.isDeclarationFile || isLibraryFile(file.fileName)) continue;
    walk(
      file,
      (node) => void ((ts.isIdentifier(node) || ts.isStringLiteral(node)) && names.add(node.text)),
    );
  }
  const wanted = [...PROVIDERS].filter(([name]) => names.has(name));
  return [...new Set(wanted.map(([, [file]]) => libraryFileName(pathOf(file))))];
}

/** `name`, if `node` is that global: also as `globalThis.name`, or in a pattern that takes it from there. */
export function globalAt(project: Project, node: ts.Node): string | undefined {
  if (isReference(node)) return project.globalName(node);
  if (isMemberAccess(node))
    return project.globalName(node.expression) === "globalThis" ? literalKey(node) : undefined;
  const source = ts.isBindingElement(node) && node.parent.parent.initializer;
  return source && project.globalName(source) === "globalThis" ? keyOf(node) : undefined;
}

export interface Need {
  readonly declaration: ts.Declaration;
  /** The user's code that has the need, if that is known. */
  readonly use?: ts.Node;
}

export class ProvidedGlobals {
  private readonly installed = new Set<string>();

  /** @param needs where to put the declarations that must stay. */
  constructor(
    private readonly project: Project,
    private readonly edits: Edits,
    private readonly needs: Need[],
  ) {}

  /** Installs the global that `node` names, if it names one of ours. */
  notice(node: ts.Node): void {
    const text = ts.isIdentifier(node)
      ? node.text
      : isMemberAccess(node)
        ? literalKey(node)
        : ts.isBindingElement(node)
          ? keyOf(node)
          : undefined;
    if (!PROVIDERS.has(text) || this.project.isLibrary(node)) return;
    if (globalAt(this.project, node) === text) this.install(text as string, node);
  }

  install(global: string, use?: ts.Node): void {
    const [file, name = global] = PROVIDERS.get(global) as [string, string?];
    const declaration = this.project.libraryItem(pathOf(file), name);
    this.needs.push({ declaration, use });
    if (this.installed.has(global)) return;
    this.installed.add(global);
    const source = declaration.getSourceFile();
    this.edits.insert(source, source.end, `globalThis.${global} = ${name};`);
  }
}
