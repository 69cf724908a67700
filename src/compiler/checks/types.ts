import ts from "typescript";
import type { Project } from "../project.ts";
import { walk } from "../syntax.ts";
import { describeWrongPin } from "./wrong-pin.ts";

const MISMATCHES = new Set([2322, 2345, 2820]);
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
  // TypeScript goes on to suggest other types or options, and firmware has no choice of either.
  const [fact, suggestion] = text.split(" Do you need to ");
  if (!suggestion) return text;
  return `${fact} Firmware has ES2022, timers and a few web globals, and nothing else of Node or a browser.`;
}

/** The later stages recurse, and Node's stack must last. */
const MAX_DEPTH = 1000;

function tooDeepIn(node: ts.Node, depth: number): ts.Node | undefined {
  return depth > MAX_DEPTH ? node : ts.forEachChild(node, (child) => tooDeepIn(child, depth + 1));
}

export function checkDepth(project: Project): void {
  for (const file of project.userFiles) {
    const node = tooDeepIn(file, 0);
    if (!node) continue;
    project.problems.add(
      node,
      `this is nested over ${MAX_DEPTH} deep; split the expression or the chain of \`else if\``,
    );
  }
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
    if (file)
      project.problems.addAt(
        file,
        start,
        (MISMATCHES.has(diagnostic.code) && describeWrongPin(project, file, start)) ||
          describe(diagnostic),
      );
    else project.problems.addText(describe(diagnostic));
  }
}
