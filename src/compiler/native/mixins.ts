// Which classes a mixin could be applied to: those that the user's code has as values.

import ts from "typescript";
import type { Project } from "../project.ts";
import {
  isMemberAccess,
  isReference,
  literalKey,
  operatorOf,
  walk,
  withWrappers,
} from "../syntax.ts";

/** As against constructing it, extending it, testing for it or reading a member of it. */
function isUsedAsValue(use: ts.Node): boolean {
  const outer = withWrappers(use);
  const { parent } = outer;
  if (ts.isNewExpression(parent) || isMemberAccess(parent)) return parent.expression !== outer;
  if (ts.isBinaryExpression(parent)) return !/^(instanceof|[!=]==?)$/.test(operatorOf(parent));
  return !ts.isHeritageClause(parent.parent);
}

/** Undefined if it could be any, as in `mixin(driver.constructor)`. */
export function classesAsValues(project: Project): ts.ClassDeclaration[] | undefined {
  const values = new Set<ts.Declaration>();
  let mayBeAny = false;
  for (const file of project.userFiles) {
    walk(file, (node) => {
      if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
      if (isMemberAccess(node) && literalKey(node) === "constructor") {
        const { parent } = withWrappers(node);
        mayBeAny ||= ts.isCallExpression(parent) || ts.isHeritageClause(parent.parent);
      }
      const named = (isReference(node) || isMemberAccess(node)) && project.named(node);
      if (named && isUsedAsValue(node)) values.add(named);
      return true;
    });
  }
  for (const value of values) {
    for (const [, member] of ts.isSourceFile(value) ? project.exportsOf(value) : [])
      values.add(member);
  }
  return mayBeAny ? undefined : [...values].filter(ts.isClassDeclaration);
}
