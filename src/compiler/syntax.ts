// Small questions about TypeScript's syntax tree.

import ts from "typescript";

const { SyntaxKind } = ts;

export type FunctionNode =
  ts.FunctionDeclaration | ts.MethodDeclaration | ts.ArrowFunction | ts.FunctionExpression;

/** Parentheses and type assertions, which change no value. */
export function isTransparent(
  node: ts.Node,
): node is ts.Expression & { readonly expression: ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  );
}

export function unwrap(expression: ts.Expression): ts.Expression {
  return isTransparent(expression) ? unwrap(expression.expression) : expression;
}

/** The outermost node that is still `node` but for parentheses and assertions. */
export function withWrappers(node: ts.Node): ts.Node {
  return isTransparent(node.parent) ? withWrappers(node.parent) : node;
}

/** Whether `node` leaves nothing behind in JavaScript. */
export function isTypeOnly(node: ts.Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === SyntaxKind.ImplementsKeyword;
  if (ts.isExpressionWithTypeArguments(node)) return false;
  return (
    ts.isTypeNode(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isTypeParameterDeclaration(node) ||
    hasModifier(node, SyntaxKind.DeclareKeyword)
  );
}

/** Calls `visit` on `node` and all below it but types. Returning false skips a node's children. */
export function walk(node: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  // No recursion, since this also sees code that is nested too deep and has yet to be refused.
  const pending = [node];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let next; (next = pending.pop());) {
    if (isTypeOnly(next) || visit(next) === false) continue;
    ts.forEachChild(next, collect);
    for (let child; (child = children.pop());) pending.push(child);
  }
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && !!ts.getModifiers(node)?.some((each) => each.kind === kind);
}

export function findTag(node: ts.Node, name: string): ts.JSDocTag | undefined {
  return ts.getJSDocTags(node).find((tag) => tag.tagName.text === name);
}

export function isReadonly(declaration: ts.Declaration): boolean {
  return (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly) !== 0;
}

export function isConst(declaration: ts.Node): boolean {
  return (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;
}

export function isWithin(node: ts.Node, ancestor: ts.Node): boolean {
  return ts.findAncestor(node, (each) => each === ancestor) !== undefined;
}

/** The statement of a module that declares `declaration`, unless that lies in a function or block. */
export function topLevelStatement(declaration: ts.Node): ts.Statement | undefined {
  let node = ts.isBindingElement(declaration)
    ? ts.walkUpBindingElementsAndPatterns(declaration)
    : declaration;
  if (ts.isVariableDeclaration(node)) node = node.parent.parent;
  return node.parent && ts.isSourceFile(node.parent) ? (node as ts.Statement) : undefined;
}

/** Whether `node` is both key and value, as in `{ node }`. */
export function isShorthand(node: ts.Node): boolean {
  return ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node;
}

/** Whether an identifier reads or writes a variable, as against naming a declaration or a member. */
export function isReference(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const parent = node.parent as ts.Node & Partial<Record<string, ts.Node>>;
  if (isShorthand(node)) return true;
  if (ts.isQualifiedName(parent)) return parent.left === node;
  return parent.name !== node && parent.propertyName !== node && parent.label !== node;
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment;
}

export function isIncrement(
  node: ts.Node,
): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return false;
  return node.operator === SyntaxKind.PlusPlusToken || node.operator === SyntaxKind.MinusMinusToken;
}

/** Whether `node` is assigned, incremented or deleted. */
export function isWritten(node: ts.Node): boolean {
  const outer = withWrappers(node);
  const { parent } = outer;
  if (isAssignment(parent)) return parent.left === outer;
  // A destructuring assignment's targets sit in array and object literals.
  if (ts.isArrayLiteralExpression(parent)) return isWritten(parent);
  if (ts.isSpreadElement(parent))
    return ts.isArrayLiteralExpression(parent.parent) && isWritten(parent.parent);
  if (ts.isObjectLiteralElementLike(parent) && !ts.isFunctionLike(parent))
    return isWritten(parent.parent);
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === outer;
  return isIncrement(parent) || ts.isDeleteExpression(parent);
}

export function isMemberAccess(
  node: ts.Node,
): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** The key of `a.key`, `a["key"]` or `a[0]`. */
export function literalKey(
  access: ts.PropertyAccessExpression | ts.ElementAccessExpression,
): string | undefined {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  const key = unwrap(access.argumentExpression);
  return ts.isStringLiteralLike(key) || ts.isNumericLiteral(key) ? key.text : undefined;
}

/** The function or the member of a class that `this` belongs to at `node`. */
export function ownerOfThis(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(
    node,
    (each) => ts.isClassElement(each) || (ts.isFunctionLike(each) && !ts.isArrowFunction(each)),
  );
}

export function operatorOf(node: ts.BinaryExpression | ts.PrefixUnaryExpression): string {
  const kind = ts.isBinaryExpression(node) ? node.operatorToken.kind : node.operator;
  return ts.tokenToString(kind) as string;
}

/** The function that a declaration declares, also by `const name = () => …`. */
export function functionOf(declaration: ts.Node | undefined): FunctionNode | undefined {
  if (!declaration) return undefined;
  if (ts.isFunctionDeclaration(declaration) || ts.isMethodDeclaration(declaration)) {
    return declaration;
  }
  if (!ts.isVariableDeclaration(declaration) || !declaration.initializer) return undefined;
  const value = unwrap(declaration.initializer);
  const isFunction = ts.isArrowFunction(value) || ts.isFunctionExpression(value);
  return isFunction && isConst(declaration) ? value : undefined;
}

/** The property or the index that a part of a destructuring takes, if it is simply one. */
export function keyOf(element: ts.BindingElement): string | undefined {
  const { parent, propertyName = element.name } = element;
  if (element.dotDotDotToken ?? element.initializer) return undefined;
  if (ts.isArrayBindingPattern(parent)) return String(parent.elements.indexOf(element));
  return "text" in propertyName ? propertyName.text : undefined;
}

export function nameOf(declaration: ts.Node): string {
  const name = ts.getNameOfDeclaration(declaration as ts.Declaration);
  return name && !ts.isComputedPropertyName(name) && "text" in name ? name.text : "default";
}

/** The comments before a declaration, even those that TypeScript gives to the code before it. */
export function commentsBefore(declaration: ts.Node): string {
  if (
    !ts.isVariableDeclaration(declaration) &&
    !ts.isClassElement(declaration) &&
    !ts.isFunctionDeclaration(declaration) &&
    !ts.isClassDeclaration(declaration)
  ) {
    return "";
  }
  const isInList = ts.isVariableDeclarationList(declaration.parent);
  const node = isInList ? declaration.parent.parent : declaration;
  return node.getSourceFile().text.slice(node.pos, node.getStart());
}

/** A mark on a class covers its methods and accessors. */
export function isMarkedNative(declaration: ts.Node): boolean {
  const isCode = ts.isMethodDeclaration(declaration) || ts.isAccessor(declaration);
  if (isCode && declaration.body && isMarkedNative(declaration.parent)) return true;
  // Only the last comment: a file's opening one may speak of the mark.
  return /\/\*\*(?:(?!\*\/)[^])*?(?<=[\s*])@native\b(?:(?!\*\/)[^])*\*\/(\s*\/\/.*)*\s*$/.test(
    commentsBefore(declaration),
  );
}

export function lineOf(node: ts.Node): number {
  return node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
}

export function awaitsAtTopLevel(file: ts.SourceFile): boolean {
  let found = false;
  walk(file, (node) => {
    found ||= ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && !!node.awaitModifier);
    return !ts.isFunctionLike(node);
  });
  return found;
}

/** Parses JavaScript that is not in the program, as a module: only there is `await` a keyword. */
export function parseScript(fileName: string, text: string): ts.SourceFile {
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  return ts.createSourceFile(fileName, `${text}\nexport {};`, options, true, ts.ScriptKind.JS);
}
