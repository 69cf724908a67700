// A promise that nothing waits for is usually a missing `await`.

import ts from "typescript";
import type { Project } from "../project.ts";
import { functionOf, isTypeOnly, unwrap, walk } from "../syntax.ts";
import { discardedCalls } from "./discarded.ts";

const CONTINUATIONS = new Set(["then", "catch", "finally"]);

function isPromise({ checker }: Project, call: ts.Node): boolean {
  const type = checker.getTypeAtLocation(call);
  return (type.isUnion() ? type.types : [type]).some((each) => each.symbol?.name === "Promise");
}

function loopsForEver(task: ts.Node): boolean {
  let found = false;
  walk(task, (node) => {
    found ||= ts.isForStatement(node) && !node.condition;
    found ||= ts.isWhileStatement(node) && node.expression.kind === ts.SyntaxKind.TrueKeyword;
    return node === task || !ts.isFunctionLike(node);
  });
  return found;
}

function endsModule(statement: ts.Node): boolean {
  const { parent } = statement;
  if (!ts.isSourceFile(parent)) return false;
  return parent.statements.every(
    (each) => each.pos <= statement.pos || ts.isFunctionDeclaration(each) || isTypeOnly(each),
  );
}

/** The forms that start a task on purpose: `main();`, an endless one, or one written in place. */
function startsTask(project: Project, call: ts.CallExpression, statement: ts.Node): boolean {
  const callee = unwrap(call.expression);
  if (ts.isArrowFunction(callee) || ts.isFunctionExpression(callee)) return true;
  if (ts.isPropertyAccessExpression(callee) && CONTINUATIONS.has(callee.name.text)) return true;
  const task = functionOf(project.declarationOf(callee));
  return !!task && !project.isLibrary(task) && (endsModule(statement) || loopsForEver(task));
}

export function checkDroppedPromise(project: Project, node: ts.Node): void {
  for (const { call, isAwaited } of discardedCalls(node)) {
    if (isAwaited || !isPromise(project, call) || startsTask(project, call, node)) continue;
    const name = unwrap(call.expression).getText().replace(/\s+/g, "");
    project.problems.warn(
      call,
      `the promise from \`${name}\` is dropped, so nothing waits for it; ` +
        "put `await` before the call, or `void` if it is to run on its own",
    );
  }
}
