// Makes the classes that TypeScript has lowered take less of Espruino's storage and RAM.

import ts from "typescript";
import { isReference, unwrap } from "../syntax.ts";

const { factory } = ts;

/** Fewer would come out longer. */
const LEAST_METHODS = 2;

interface Method {
  readonly prototype: ts.Expression;
  readonly property: ts.PropertyAssignment;
}

function methodOf(statement: ts.Statement): Method | undefined {
  if (!ts.isMethodDeclaration(ts.getOriginalNode(statement))) return undefined;
  if (!ts.isExpressionStatement(statement) || !ts.isBinaryExpression(statement.expression)) {
    return undefined;
  }
  const { left, right } = statement.expression;
  // A static method's owner is a bare name, and a computed name is an element access.
  if (!ts.isPropertyAccessExpression(left) || !ts.isPropertyAccessExpression(left.expression)) {
    return undefined;
  }
  return {
    prototype: left.expression,
    property: factory.createPropertyAssignment(left.name, right),
  };
}

function gathered(statements: readonly ts.Statement[]): readonly ts.Statement[] {
  const methods = statements.flatMap((statement) => methodOf(statement) ?? []);
  if (methods.length < LEAST_METHODS) return statements;
  const assign = factory.createCallExpression(
    factory.createPropertyAccessExpression(factory.createIdentifier("Object"), "assign"),
    undefined,
    [methods[0].prototype, factory.createObjectLiteralExpression(methods.map((m) => m.property))],
  );
  const first = statements.find(methodOf);
  return statements.flatMap((statement) => {
    if (statement === first) return factory.createExpressionStatement(assign);
    return methodOf(statement) ? [] : statement;
  });
}

/** One Object.assign for each class is shorter than `Name.prototype.method =` for each method. */
export const gatherMethods: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  function visit(original: ts.Node): ts.Node {
    const node = ts.visitEachChild(original, visit, context);
    return ts.isBlock(node) ? factory.updateBlock(node, gathered(node.statements)) : node;
  }
  return visit(file) as ts.SourceFile;
};

/** The statements of `var Name = (function (_super) { ... })(Base)`, without the function. */
function opened(statement: ts.Statement, context: ts.TransformationContext): ts.Statement[] {
  const declarations = ts.isVariableStatement(statement) && statement.declarationList.declarations;
  if (!declarations || declarations.length !== 1) return [statement];
  const { name, initializer } = declarations[0];
  if (!initializer?.getFullText().trimStart().startsWith("/** @class */")) return [statement];
  const call = unwrap(initializer);
  if (!ts.isCallExpression(call) || !ts.isFunctionExpression(call.expression)) return [statement];

  const { body, parameters } = call.expression;
  const members = body.statements.slice(0, -1);
  // Any other name that the function declares could clash with one outside it.
  const declared = members.filter((member) => !ts.isExpressionStatement(member));
  if (declared.length !== 1 || !ts.isFunctionDeclaration(declared[0])) return [statement];
  const innerName = declared[0].name?.text ?? "";
  // TypeScript numbers a nameless class that it has had to change, as for a `??` in a method.
  const isOwnName = [name.getText(), `_${name.getText()}`].includes(innerName);
  if (!isOwnName && !/^class_\d+$/.test(innerName)) return [statement];

  const base = `$baseOf${name.getText()}`;
  const renames = new Map([[innerName, name.getText()]]);
  if (parameters.length > 0) renames.set(parameters[0].name.getText(), base);
  function rename(node: ts.Node): ts.Node {
    const isName = isReference(node) || (ts.isIdentifier(node) && node.parent === declared[0]);
    if (isName && renames.has(node.text)) return factory.createIdentifier(renames.get(node.text)!);
    // A class within this one has a `_super` of its own.
    const rebinds =
      ts.isFunctionLike(node) && node.parameters.some((p) => renames.has(p.getText()));
    if (rebinds) isSimple = false;
    return ts.visitEachChild(node, rename, context);
  }
  let isSimple = true;
  const renamed = members.map((member) => rename(member) as ts.Statement);
  if (!isSimple) return [statement];
  const bases = call.arguments.map((value) =>
    factory.createVariableStatement(undefined, [
      factory.createVariableDeclaration(base, undefined, undefined, value),
    ]),
  );
  return [...bases, ...renamed];
}

/** Espruino gives each function a copy of its list of scopes, which for a method is then empty. */
export const flattenClasses: ts.TransformerFactory<ts.SourceFile> = (context) => (file) =>
  factory.updateSourceFile(
    file,
    file.statements.flatMap((statement) => opened(statement, context)),
  );
