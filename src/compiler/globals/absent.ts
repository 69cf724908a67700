// Globals that a script names and the engine lacks. One that is sure to be needed fails the build;
// one that may be is a warning; one that the code first asks about is its own business.

import ts from "typescript";
import { shownPath } from "../problems.ts";
import type { Project } from "../project.ts";
import {
  isMemberAccess,
  isWritten,
  literalKey,
  operatorOf,
  walk,
  withWrappers,
} from "../syntax.ts";
import { isProvided } from "./provided.ts";
import type { ScriptScan } from "./script-scan.ts";
import { sureCode } from "./sure-code.ts";

/** What the engine has of the language's globals and the timers. */
export type EngineGlobals = ReadonlySet<string>;

const NO_PARSER = "the image has no parser";
const NO_THREADS = "the firmware has one thread";
const REASONS: Readonly<Record<string, string | undefined>> = {
  eval: NO_PARSER,
  Function: NO_PARSER,
  Compartment: NO_PARSER,
  ModuleSource: NO_PARSER,
  "import()": "the image cannot load modules",
  Atomics: NO_THREADS,
  SharedArrayBuffer: NO_THREADS,
  Intl: "the image has no locale data",
  Buffer: "it is Node's; use a Uint8Array",
};
const OTHER_REASON =
  "firmware has nothing of Node or a browser; set it on `globalThis` first, or do without";

function isCalled(node: ts.Node): boolean {
  const { parent } = node;
  // The bundler writes `(0, object.member)()` for a call with no `this`.
  if (ts.isBinaryExpression(parent) && operatorOf(parent) === ",")
    return isCalled(withWrappers(parent));
  return (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression === node;
}

/** The usual way to find the global object before `globalThis`. Blanks keep the source map true. */
export function withoutGlobalLookups(code: string): string {
  const lookup = /(?<![\w$.'"`])(?:new )?Function\("return this;?"\)\(\)/g;
  return code.replace(lookup, (text) => "globalThis".padEnd(text.length));
}

/** The names that the script asks about before using them, or may itself define. */
function namesHandled({ file, globals }: ScriptScan): {
  tested: Set<string>;
  defined: Set<string>;
} {
  const tested = new Set<string>();
  const defined = new Set<string>();
  for (const { name, node } of globals) {
    if (isWritten(node)) defined.add(name);
    else if (
      (isMemberAccess(node) && !isCalled(node)) ||
      ts.isTypeOfExpression(withWrappers(node).parent)
    )
      tested.add(name);
  }
  walk(file, (node) => {
    // A polyfill may know the global object by any name.
    if (
      isMemberAccess(node) &&
      isWritten(node) &&
      /^_*(global\w*|root|self|window|g)\d*$/i.test(node.expression.getText())
    ) {
      defined.add(literalKey(node) ?? "");
    }
    if (!ts.isCallExpression(node) || node.arguments[0]?.getText() !== "globalThis") return;
    for (const argument of node.arguments.slice(1)) {
      if (ts.isStringLiteralLike(argument)) defined.add(argument.text);
      for (const { name } of ts.isObjectLiteralExpression(argument) ? argument.properties : []) {
        if (name && "text" in name) defined.add(name.text);
      }
    }
  });
  return { tested, defined };
}

function absentUses(scan: ScriptScan, present: EngineGlobals): { name: string; node: ts.Node }[] {
  const uses: { name: string; node: ts.Node }[] = scan.globals.filter(({ name, node }) => {
    // Reading a property that is not there is no fault, but calling it is.
    if (isMemberAccess(node) ? !isCalled(node) : ts.isTypeOfExpression(withWrappers(node).parent))
      return false;
    if (name === "Function") return isCalled(node);
    return !present.has(name) && !isProvided(name) && !name.startsWith("$");
  });
  walk(scan.file, (node) => {
    if (node.kind === ts.SyntaxKind.ImportKeyword && isCalled(node))
      uses.push({ name: "import()", node });
  });
  return uses;
}

export function checkAbsentGlobals(
  project: Project,
  scan: ScriptScan,
  present: EngineGlobals,
): void {
  const uses = absentUses(scan, present);
  if (uses.length === 0) return;
  const { tested, defined } = namesHandled(scan);
  const sure = sureCode(scan.file);
  const reported = new Set<string>();
  for (const { name, node } of uses) {
    const isSure = sure.has(node);
    const isGuarded =
      tested.has(name) ||
      ts.findAncestor(node, (each) => ts.isTryStatement(each) && !!each.catchClause);
    const origin = scan.originOf(node);
    if (defined.has(name) || !origin || (!isSure && isGuarded)) continue;
    const source = project.loaded.program.getSourceFile(origin.fileName);
    // The user cannot mend a package, and most have branches for other hosts.
    if ((!isSure && !source) || reported.has(`${isSure} ${name} ${origin.fileName}`)) continue;
    reported.add(`${isSure} ${name} ${origin.fileName}`);
    project.problems.report({
      severity: isSure ? "error" : "warning",
      message: `${name} is not available${isSure ? "" : ", so this throws if it runs"}: ${REASONS[name] ?? OTHER_REASON}`,
      file: shownPath(origin.fileName),
      line: origin.line,
      column: origin.column,
      excerpt: source?.text.split("\n")[origin.line - 1],
    });
  }
}
