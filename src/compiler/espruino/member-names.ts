// Espruino keeps every property name in RAM, four characters in the variable itself and the rest in
// further ones. So the members of the library's classes get short names.

import ts from "typescript";
import type { Project } from "../project.ts";

function isClassMember(node: ts.Node): boolean {
  const isParameter = ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent);
  return isParameter || (ts.isClassElement(node) && ts.isClassLike(node.parent));
}

/** Matches the names that no code can tell have changed, if there are any. */
export function renamableMembers(project: Project): RegExp | undefined {
  if (project.hasOpaqueModules) return undefined;
  const candidates = new Set<string>();
  const fixed = new Set<string>();

  for (const file of project.loaded.program.getSourceFiles()) {
    const isOurs = project.isLibrary(file) && !file.fileName.endsWith("/espruino/engine.ts");
    const visit = (node: ts.Node): void => {
      if (ts.isStringLiteralLike(node)) fixed.add(node.text);
      const { name } = node as ts.NamedDeclaration;
      if (name && ts.isIdentifier(name)) {
        // The fields of plain objects show in JSON and Object.keys, and so may all the user's.
        const isData = ts.isPropertySignature(node) || ts.isObjectLiteralExpression(node.parent);
        if (isClassMember(node)) (isOurs ? candidates : fixed).add(name.text);
        else if (isData || (!isOurs && ts.isTypeElement(node))) fixed.add(name.text);
      }
      ts.forEachChild(node, visit);
    };
    if (file.fileName.endsWith(".json")) {
      for (const word of file.text.match(/\w+/g) ?? []) fixed.add(word);
    } else {
      visit(file);
    }
  }
  const names = [...candidates].filter((name) => !fixed.has(name) && /^\w+$/.test(name));
  return names.length > 0 ? new RegExp(`^(${names.join("|")})$`) : undefined;
}
