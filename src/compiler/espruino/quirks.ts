// Rewrites the ES5 that Espruino rejects or runs wrongly as ES5 that it runs rightly.

import ts from "typescript";
import { hasSideEffects } from "../rewrite/expressions.ts";
import { isAssignment, isMemberAccess, isWritten, unwrap, withWrappers } from "../syntax.ts";
import { isTypedArrayName } from "./built-ins.ts";
import { earlyVariables, hoist, isScope } from "./hoisting.ts";
import { byteString, exactNumber, negativeZero } from "./literals.ts";

const { factory, SyntaxKind } = ts;

const SHIFT = /^(<<|>>>?)=?$/;
const OPERATORS = new Map<string | undefined, ts.BinaryOperator>();
for (let kind = SyntaxKind.FirstBinaryOperator; kind <= SyntaxKind.LastBinaryOperator; kind++) {
  OPERATORS.set(ts.tokenToString(kind), kind as ts.BinaryOperator);
}

/** The value that `expression` has now: the engine keeps some as references, and reads them late. */
function settled(expression: ts.Expression): ts.Expression {
  return factory.createElementAccessExpression(
    factory.createArrayLiteralExpression([expression]),
    0,
  );
}

function ifEqual(...[left, right, then, otherwise]: ts.Expression[]): ts.Expression {
  const test = factory.createStrictEquality(left, right);
  return factory.createConditionalExpression(test, undefined, then, undefined, otherwise);
}

function isValueUsed(expression: ts.Node): boolean {
  const outer = withWrappers(expression);
  const { parent } = outer;
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return false;
  if (ts.isForStatement(parent)) return parent.condition === outer;
  if (ts.isConditionalExpression(parent)) return parent.condition === outer || isValueUsed(parent);
  if (!ts.isBinaryExpression(parent)) return true;
  const operator = parent.operatorToken.getText();
  if (parent.left === outer) return operator !== ",";
  return [",", "&&", "||"].includes(operator) ? isValueUsed(parent) : true;
}

class Quirks {
  private temporaries: string[] = [];

  constructor(private readonly context: ts.TransformationContext) {}

  readonly visit = (original: ts.Node): ts.Node => {
    if (isScope(original)) return this.visitScope(original);
    const node = ts.visitEachChild(original, this.visit, this.context);
    const replacement = this.rewrite(node, original);
    return replacement ? ts.setSourceMapRange(replacement, original) : node;
  };

  private visitScope(scope: Parameters<typeof earlyVariables>[0]): ts.Node {
    const outer = this.temporaries;
    this.temporaries = [];
    const statements = scope.body.statements.map((each) => this.visit(each) as ts.Statement);
    const hoisted = hoist(statements, [...earlyVariables(scope), ...this.temporaries]);
    this.temporaries = outer;
    const body = factory.updateBlock(scope.body, hoisted);
    return ts.visitEachChild(scope, (child) => (child === scope.body ? body : child), this.context);
  }

  /** @returns an expression that stores `value`, and one that reads it back. */
  private keep(value: ts.Expression): [store: ts.Expression, load: ts.Expression] {
    const name = factory.createIdentifier(`$kept${this.temporaries.length}`);
    this.temporaries.push(name.text);
    return [factory.createAssignment(name, value), name];
  }

  private rewrite(node: ts.Node, original: ts.Node): ts.Node | undefined {
    if (ts.isStringLiteral(node)) return byteString(node.text);
    if (ts.isOmittedExpression(node)) return factory.createVoidZero();
    if (ts.isNumericLiteral(node)) {
      return ts.isPropertyAssignment(original.parent) && original.parent.name === original
        ? undefined
        : exactNumber(Number(node.text));
    }
    if (ts.isPrefixUnaryExpression(node) && original.getText() === "-0") return negativeZero();
    if (ts.isPostfixUnaryExpression(node)) {
      // The engine takes a slash after ++ or -- for the start of a regular expression.
      const after = original.getSourceFile().text.slice(original.end, original.end + 16);
      return /^[\s)]*\//.test(after) ? settled(node) : undefined;
    }
    if (ts.isBinaryExpression(node)) return this.binary(node, original as ts.BinaryExpression);
    if (ts.isElementAccessExpression(node)) return this.element(node, original as typeof node);
    // The engine's own methods are found only through an instance.
    if (ts.isPropertyAccessExpression(node) && !isWritten(original)) {
      const owner = (original as typeof node).expression.getText();
      if (owner !== "Array.prototype") return undefined;
      return factory.createPropertyAccessExpression(
        factory.createArrayLiteralExpression(),
        node.name,
      );
    }
    if (ts.isDoStatement(node) && ts.isEmptyStatement(node.statement)) {
      return factory.createDoStatement(factory.createBlock([]), node.expression);
    }
    if (ts.isNewExpression(node)) return this.view(node);
    if (ts.isSwitchStatement(node)) return this.choice(node, original as typeof node);
    return undefined;
  }

  /** The engine takes `default` only as the last clause, so the clause is chosen by number first. */
  private choice(node: ts.SwitchStatement, original: ts.SwitchStatement): ts.Node | undefined {
    const { clauses } = node.caseBlock;
    const fallback = clauses.findIndex(ts.isDefaultClause);
    const tests = original.caseBlock.clauses.filter(ts.isCaseClause);
    const isInOrder = fallback < 0 || fallback === clauses.length - 1;
    if (isInOrder && !tests.some((test) => hasSideEffects(test.expression))) return undefined;

    const [store, value] = this.keep(node.expression);
    const number = (index: number): ts.Expression => factory.createNumericLiteral(index + 1);
    const chosen = clauses.reduceRight(
      (otherwise, clause, index) =>
        ts.isCaseClause(clause)
          ? ifEqual(value, clause.expression, number(index), otherwise)
          : otherwise,
      number(fallback),
    );
    const numbered = clauses.map((each, i) => factory.createCaseClause(number(i), each.statements));
    return factory.createSwitchStatement(
      factory.createComma(store, chosen),
      factory.createCaseBlock(numbered),
    );
  }

  private element(
    node: ts.ElementAccessExpression,
    original: ts.ElementAccessExpression,
  ): ts.Expression | undefined {
    const index = original.argumentExpression;
    if (!hasSideEffects(index) || /^\w+(\+\+|--)$/.test(index.getText())) return undefined;
    // The engine also takes no comma between the brackets.
    const bare = unwrap(node.argumentExpression);
    const isList = ts.isBinaryExpression(bare) && bare.operatorToken.kind === SyntaxKind.CommaToken;
    const key = isList ? settled(node.argumentExpression) : node.argumentExpression;
    return factory.createElementAccessExpression(settled(node.expression), key);
  }

  /** A view of length 0 would span the rest of its buffer. */
  private view(node: ts.NewExpression): ts.Expression | undefined {
    const { expression, arguments: args } = node;
    if (!ts.isIdentifier(expression) || !isTypedArrayName(expression.text)) return undefined;
    if (args?.length !== 3) return undefined;
    const [store, length] = this.keep(args[2]);
    const made = factory.createNewExpression(expression, undefined, [args[0], args[1], store]);
    const subarray = factory.createPropertyAccessExpression(made, "subarray");
    const zero = factory.createNumericLiteral(0);
    const end = ifEqual(length, zero, zero, factory.createVoidZero());
    return factory.createCallExpression(subarray, undefined, [zero, end]);
  }

  private binary(node: ts.BinaryExpression, original: ts.BinaryExpression): ts.Node | undefined {
    const operator = original.operatorToken.getText();
    let { right } = node;
    // The engine shifts with C's operators, and an Arm core does not wrap the count.
    if (SHIFT.test(operator) && !(Number(original.right.getText()) < 32)) {
      right = factory.createBitwiseAnd(right, factory.createNumericLiteral(31));
    }
    // The engine reads the value back, which a typed array or a setter may have changed.
    const givesValue = isMemberAccess(node.left) && isValueUsed(original);
    if (
      isAssignment(original) &&
      (givesValue || (operator !== "=" && hasSideEffects(original.right)))
    ) {
      return this.assignment(node.left, operator, right, givesValue);
    }
    return right === node.right
      ? undefined
      : factory.createBinaryExpression(node.left, node.operatorToken, right);
  }

  /** Spells `target += value` out, since the engine reads the target after it works out the value. */
  private assignment(
    target: ts.Expression,
    operator: string,
    value: ts.Expression,
    givesValue: boolean,
  ): ts.Expression {
    const steps: ts.Expression[] = [];
    const once = (part: ts.Expression): ts.Expression => {
      if (part.kind === SyntaxKind.ThisKeyword) return part;
      const [store, load] = this.keep(part);
      steps.push(store);
      return load;
    };
    if (operator !== "=") {
      if (isMemberAccess(target)) {
        const owner = once(target.expression);
        target = ts.isPropertyAccessExpression(target)
          ? factory.createPropertyAccessExpression(owner, target.name)
          : factory.createElementAccessExpression(owner, once(target.argumentExpression));
      }
      const kind = OPERATORS.get(operator.slice(0, -1)) as ts.BinaryOperator;
      value = factory.createBinaryExpression(target, kind, value);
    }
    const [store, ...result] = givesValue ? this.keep(value) : [value];
    return [...steps, factory.createAssignment(target, store), ...result].reduce((left, right) =>
      factory.createComma(left, right),
    );
  }
}

/** All of the file's code must be inside functions. */
export const avoidQuirks: ts.TransformerFactory<ts.SourceFile> = (context) => (file) =>
  new Quirks(context).visit(file) as ts.SourceFile;
