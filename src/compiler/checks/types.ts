import ts from "typescript";
import type { Project } from "../project.ts";
import { walk } from "../syntax.ts";

const CANNOT_FIND_NAME = new Set([2304, 2580, 2584, 2591]);

const UNUSED = new Set([6133, 6138, 6192, 6196]);

/** Of all that can be unused, only a variable is an error: the rest is simply left out. */
function isHarmless({ code, file, start = 0 }: ts.Diagnostic): boolean {
  if (!UNUSED.has(code) || !file) return false;
  let isVariable = false;
  walk(file, (node) => {
    if (ts.isVariableDeclaration(node))
      isVariable ||= node.name.pos <= start && start < node.name.end;
    return node.pos <= start && start < node.end;
  });
  return !isVariable;
}

function describe(diagnostic: ts.Diagnostic): string {
  const text = ts.flattenDiagnosticMessageText(diagnostic.messageText, "\n");
  if (!CANNOT_FIND_NAME.has(diagnostic.code)) return text;
  // TypeScript goes on to suggest Node's or the browser's types, and firmware has neither.
  const fact = text.replace(/\. Do you need.*/s, ".");
  return fact.includes("'console'") ? `${fact} Firmware logs with purslane/log.` : fact;
}

/** Type errors in the user's files, unused variables and switch fall-through among them. */
export function checkTypes(project: Project): void {
  const { program } = project.loaded;
  const files = project.userFiles;
  const syntactic = files.flatMap((file) => program.getSyntacticDiagnostics(file));
  const diagnostics =
    syntactic.length > 0
      ? syntactic
      : files.flatMap((file) => program.getSemanticDiagnostics(file));
  for (const diagnostic of diagnostics.filter((each) => !isHarmless(each))) {
    const { file, start = 0 } = diagnostic;
    if (file) project.problems.addAt(file, start, describe(diagnostic));
    else project.problems.addText(describe(diagnostic));
  }
}
