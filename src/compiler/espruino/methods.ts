// TypeScript lowers each method to `Name.prototype.method = function`. Gathering a class's methods
// in one Object.assign takes a twentieth off the firmware.

import ts from "typescript";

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

export const gatherMethods: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  function visit(original: ts.Node): ts.Node {
    const node = ts.visitEachChild(original, visit, context);
    return ts.isBlock(node) ? factory.updateBlock(node, gathered(node.statements)) : node;
  }
  return visit(file) as ts.SourceFile;
};
