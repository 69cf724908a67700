// Node defines a class's fields, and the bundler assigns them. This mends where the two differ.

import ts from "typescript";
import type { Project } from "../project.ts";
import { hasModifier, isTypeOnly, nameOf, walk } from "../syntax.ts";
import type { Edits } from "./edits.ts";

/** A class has these already, and they are read-only. */
const READ_ONLY_STATICS = ["name", "length"];

function writableStatic(name: string): string {
  const descriptor = "{ value: void 0, writable: true, enumerable: true, configurable: true }";
  return `static { ({}).constructor.defineProperty(this, "${name}", ${descriptor}); } `;
}

/** @param isNative whether a field lives in C, behind an accessor that must stay. */
export function defineFields(
  project: Project,
  edits: Edits,
  isNative: (field: ts.PropertyDeclaration) => boolean,
): void {
  if (!project.loaded.definesFields) return;
  for (const file of project.userFiles) {
    walk(file, (node) => {
      if (isTypeOnly(node)) return false;
      if (!ts.isPropertyDeclaration(node) || ts.isPrivateIdentifier(node.name)) return true;
      const { AbstractKeyword, AccessorKeyword, DeclareKeyword, StaticKeyword } = ts.SyntaxKind;
      const isOther = [AbstractKeyword, AccessorKeyword, DeclareKeyword].some((kind) =>
        hasModifier(node, kind),
      );
      if (isOther || ts.getDecorators(node) || isNative(node) || edits.covers(node.name))
        return true;
      if (hasModifier(node, StaticKeyword) && READ_ONLY_STATICS.includes(nameOf(node))) {
        edits.insert(file, node.getStart(), writableStatic(nameOf(node)));
      }
      const last = node.type ?? node.questionToken ?? node.name;
      if (!node.initializer) edits.insert(file, last.end, " = void 0;");
      return true;
    });
  }
}
