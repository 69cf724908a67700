// The parts of a script that run whenever it starts, unless it has failed before them.

import ts from "typescript";
import { operatorOf, unwrap, walk } from "../syntax.ts";

const SHORT_CIRCUIT = /^(&&|\|\||\?\?)=?$/;

function mayLeave(statement: ts.Node): boolean {
  let found = false;
  walk(statement, (node) => {
    found ||= ts.isReturnStatement(node) || (ts.isBreakStatement(node) && !!node.label);
    return !ts.isFunctionLike(node);
  });
  return found;
}

/** The children of `node` that run whenever it does. */
function sureChildren(node: ts.Node): readonly (ts.Node | undefined)[] {
  if (ts.isFunctionLike(node) || ts.isOptionalChain(node))
    return [ts.isOptionalChain(node) ? node.expression : undefined];
  if (ts.isBlock(node)) {
    const last = node.statements.findIndex(mayLeave);
    return last < 0 ? node.statements : node.statements.slice(0, last + 1);
  }
  if (ts.isTryStatement(node)) return node.catchClause ? [] : [node.tryBlock];
  if (ts.isConditionalExpression(node)) return [node.condition];
  if (ts.isForStatement(node)) return [node.initializer, node.condition];
  if (ts.isIfStatement(node) || ts.isSwitchStatement(node) || ts.isWhileStatement(node))
    return [node.expression];
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return [node.expression];
  if (ts.isBinaryExpression(node) && SHORT_CIRCUIT.test(operatorOf(node))) return [node.left];
  if (ts.isDoStatement(node) || ts.isBindingElement(node) || ts.isPropertyDeclaration(node))
    return [];
  const children: ts.Node[] = [];
  ts.forEachChild(node, (child) => void children.push(child));
  return children;
}

/** What the names at the top level stand for. The bundler has made each unique. */
function definitionsIn(file: ts.SourceFile): Map<string, ts.Node> {
  const definitions = new Map<string, ts.Node>();
  for (const statement of file.statements) {
    if (ts.isFunctionDeclaration(statement) && statement.name)
      definitions.set(statement.name.text, statement);
    for (const { name, initializer } of ts.isVariableStatement(statement)
      ? statement.declarationList.declarations
      : []) {
      if (ts.isIdentifier(name) && initializer) definitions.set(name.text, initializer);
    }
  }
  walk(file, (node) => {
    const isAssignment = ts.isBinaryExpression(node) && operatorOf(node) === "=";
    if (isAssignment && ts.isIdentifier(node.left)) definitions.delete(node.left.text);
  });
  return definitions;
}

/** The body that runs when `callee` is called or constructed, if that is plain. */
function bodyOf(
  callee: ts.Node | undefined,
  definitions: Map<string, ts.Node>,
  hops: number = 0,
): ts.Node | undefined {
  const node = callee && unwrap(callee as ts.Expression);
  if (!node || hops > 8) return undefined;
  if (ts.isIdentifier(node)) return bodyOf(definitions.get(node.text), definitions, hops + 1);
  if (ts.isClassLike(node)) return node.members.find(ts.isConstructorDeclaration)?.body;
  // The bundler's wrappers: of a CommonJS module, and to restore a name.
  if (ts.isCallExpression(node) && /^__(commonJS|name)$/.test(node.expression.getText())) {
    const [wrapped] = node.arguments;
    return bodyOf(
      ts.isObjectLiteralExpression(wrapped) ? wrapped.properties[0] : wrapped,
      definitions,
      hops + 1,
    );
  }
  const fn = node as ts.Node as ts.FunctionLikeDeclaration;
  return ts.isFunctionLike(node) && !fn.asteriskToken ? fn.body : undefined;
}

export function sureCode(file: ts.SourceFile): Set<ts.Node> {
  const definitions = definitionsIn(file);
  const sure = new Set<ts.Node>([file]);
  for (const node of sure) {
    const isCall =
      (ts.isCallExpression(node) && !node.questionDotToken) || ts.isNewExpression(node);
    const body = isCall ? bodyOf(node.expression, definitions) : undefined;
    for (const child of [...sureChildren(node), body]) if (child) sure.add(child);
  }
  return sure;
}
