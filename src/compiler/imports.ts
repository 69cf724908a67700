// Which imports make their module run. As under tsx, one whose names serve only as types does not.

import ts from "typescript";
import { isReference, isShorthand, walk } from "./syntax.ts";

function boundNames({ name, namedBindings }: ts.ImportClause): ts.Identifier[] {
  const names = name ? [name] : [];
  if (!namedBindings) return names;
  if (ts.isNamespaceImport(namedBindings)) return [...names, namedBindings.name];
  return [
    ...names,
    ...namedBindings.elements.filter((each) => !each.isTypeOnly).map((each) => each.name),
  ];
}

export class Imports {
  private readonly references = new Map<ts.SourceFile, ts.Identifier[]>();

  /** @param keepsUnused as `verbatimModuleSyntax` has it. */
  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly keepsUnused: (file: ts.SourceFile) => boolean,
  ) {}

  runsModule(statement: ts.ImportDeclaration | ts.ExportDeclaration): boolean {
    const file = statement.getSourceFile();
    const isVerbatim = this.keepsUnused(file) || /js$/.test(file.fileName);
    if (ts.isExportDeclaration(statement)) {
      const clause = statement.exportClause;
      const hasValue =
        !clause || !ts.isNamedExports(clause) || clause.elements.some((each) => !each.isTypeOnly);
      return !statement.isTypeOnly && (isVerbatim || hasValue);
    }
    const clause = statement.importClause;
    if (!clause) return true;
    if (clause.phaseModifier === ts.SyntaxKind.TypeKeyword) return false;
    return isVerbatim || boundNames(clause).some((name) => this.isUsedAsValue(name));
  }

  private isUsedAsValue(name: ts.Identifier): boolean {
    const symbol = this.checker.getSymbolAtLocation(name);
    return this.referencesIn(name.getSourceFile()).some((reference) => {
      if (reference.text !== name.text) return false;
      const { parent } = reference;
      if (ts.isExportSpecifier(parent) || ts.isExportAssignment(parent)) return true;
      if (isShorthand(reference))
        return this.checker.getShorthandAssignmentValueSymbol(parent) === symbol;
      return ts.isQualifiedName(parent) || this.checker.getSymbolAtLocation(reference) === symbol;
    });
  }

  private referencesIn(file: ts.SourceFile): ts.Identifier[] {
    const references = this.references.get(file) ?? [];
    if (this.references.has(file)) return references;
    this.references.set(file, references);
    walk(file, (node) => {
      if (ts.isExportDeclaration(node)) return !node.moduleSpecifier && !node.isTypeOnly;
      if (ts.isExportSpecifier(node) && !node.isTypeOnly)
        references.push((node.propertyName ?? node.name) as ts.Identifier);
      if (isReference(node)) references.push(node);
      return !ts.isImportDeclaration(node);
    });
    return references;
  }
}
