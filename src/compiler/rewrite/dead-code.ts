// Takes out what LiveCode did not reach.

import ts from "typescript";
import type { Project } from "../project.ts";
import { hasModifier, isTypeOnly, nameOf, walk } from "../syntax.ts";
import type { Edits } from "./edits.ts";
import type { LiveCode } from "./live-code.ts";

function declaredNames(statement: ts.Statement): ts.Declaration[] {
  if (ts.isClassDeclaration(statement)) return [statement];
  if (ts.isFunctionDeclaration(statement)) return statement.body ? [statement] : [];
  if (!ts.isVariableStatement(statement)) return [];
  const declarations: ts.Declaration[] = [];
  for (const declaration of statement.declarationList.declarations) {
    walk(declaration, (node) => {
      const declares = node === declaration || ts.isBindingElement(node);
      if (declares && ts.isIdentifier((node as ts.BindingElement).name)) {
        declarations.push(node as ts.Declaration);
      }
      return declares || ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node);
    });
  }
  return declarations;
}

/**
 * A dead declaration keeps its name, so that imports still resolve; the bundler then drops it.
 * @param valueOf what a name stands for now, if it has moved elsewhere.
 */
export function removeDeadCode(
  project: Project,
  live: LiveCode,
  edits: Edits,
  valueOf: (declaration: ts.Declaration) => string | undefined,
): void {
  for (const methods of live.unusedMethods.values()) {
    for (const method of methods) edits.replace(method, ";");
  }
  for (const file of project.files) {
    for (const statement of file.statements) {
      // The bundler would drop an import whose uses are all folded, dead or native.
      if (
        ts.isImportDeclaration(statement) &&
        !(project.importedModule(statement) ?? ".json").endsWith(".json")
      ) {
        edits.insert(file, statement.getStart(), `import ${statement.moduleSpecifier.getText()};`);
      }
      if (live.statements.has(statement) || isTypeOnly(statement)) continue;
      const declarations = declaredNames(statement);
      if (declarations.length === 0) continue;

      const isDefault = hasModifier(statement, ts.SyntaxKind.DefaultKeyword);
      const isExported = hasModifier(statement, ts.SyntaxKind.ExportKeyword);
      const stubs = declarations.map((declaration) => {
        const name = nameOf(declaration).replace(/^default$/, "$default");
        const exported = isDefault ? `${name} as default` : name;
        const stub = `var ${name} = ${valueOf(declaration) ?? "void 0"};`;
        return isExported ? `${stub} export { ${exported} };` : stub;
      });
      edits.replace(statement, stubs.join(" "));
    }
  }
}
