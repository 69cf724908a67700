// A program may declare a global itself, as for a polyfill of its own. Its types then hold.

import ts from "typescript";
import { nameOf } from "../syntax.ts";

function namesIn(statement: ts.Statement): string[] {
  return ts.isVariableStatement(statement)
    ? statement.declarationList.declarations.map(nameOf)
    : [nameOf(statement)];
}

function globalStatements(file: ts.SourceFile): readonly ts.Statement[] {
  if (!ts.isExternalModule(file)) return file.statements;
  return file.statements.flatMap((statement) => {
    const isGlobal =
      ts.isModuleDeclaration(statement) && statement.flags & ts.NodeFlags.GlobalAugmentation;
    return isGlobal ? (statement.body as ts.ModuleBlock).statements : [];
  });
}

/** The text of `ours` without the globals that the user's `files` declare too. */
export function withoutRedeclared(ours: ts.SourceFile, files: readonly ts.SourceFile[]): string {
  const theirs = files
    .filter((file) => !file.fileName.includes("/node_modules/"))
    .flatMap(globalStatements)
    .filter((statement) => ts.isVariableStatement(statement) || ts.isClassDeclaration(statement))
    .flatMap(namesIn);
  const isKept = (statement: ts.Statement): boolean => !theirs.includes(namesIn(statement)[0]);
  if (ours.statements.every(isKept)) return ours.text;
  return ours.statements
    .filter(isKept)
    .map((statement) => statement.getFullText())
    .join("");
}
