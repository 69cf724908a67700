// The typescript-to-lua plugin that gives shared code JavaScript's meaning.

import ts from "typescript";
import lua from "typescript-to-lua";
import { transformArithmetic } from "./arithmetic.ts";
import {
  checkIncrement,
  needsOwnAssignment,
  transformAssignment,
  transformAssignmentStatement,
} from "./assignments.ts";
import { importHelpers, refuse, type Context } from "./lua-tree.ts";
import { checkLogicalAssignment, testedIfCondition, transformLogical } from "./truthiness.ts";
import { checkIterated, checkMember, transformNew } from "./typed-arrays.ts";

const { SyntaxKind: Kind } = ts;

/** Every kind of expression that can give a number or a string. */
const EXPRESSION_KINDS = [
  Kind.AsExpression,
  Kind.BinaryExpression,
  Kind.CallExpression,
  Kind.ConditionalExpression,
  Kind.ElementAccessExpression,
  Kind.Identifier,
  Kind.NonNullExpression,
  Kind.NoSubstitutionTemplateLiteral,
  Kind.NumericLiteral,
  Kind.ParenthesizedExpression,
  Kind.PostfixUnaryExpression,
  Kind.PrefixUnaryExpression,
  Kind.PropertyAccessExpression,
  Kind.SatisfiesExpression,
  Kind.StringLiteral,
  Kind.TaggedTemplateExpression,
  Kind.TemplateExpression,
  Kind.TypeAssertionExpression,
];

/** typescript-to-lua reads `a?.b.length` as a field, which strings and arrays do not have. */
function checkOptionalLength(context: Context, node: ts.Expression): void {
  if (!ts.isPropertyAccessChain(node) || node.name.text !== "length") return;
  refuse(context, node, "in Lua, length would be nil after ?.; test for undefined first");
}

function check(context: Context, node: ts.Expression): void {
  checkIncrement(context, node);
  checkLogicalAssignment(context, node);
  const member = ts.isCallExpression(node) ? node.expression : node;
  if (ts.isPropertyAccessExpression(member)) checkMember(context, member);
}

function transformExpression(context: Context, node: ts.Expression): lua.Expression {
  check(context, node);
  const value = needsOwnAssignment(context, node)
    ? transformAssignment(context, node)
    : (transformArithmetic(context, node) ??
      (ts.isBinaryExpression(node) ? transformLogical(context, node) : undefined) ??
      context.superTransformExpression(node));
  return testedIfCondition(context, node, value);
}

/** typescript-to-lua translates an assignment or increment here without visiting it. */
function transformStatement(context: Context, node: ts.ExpressionStatement): lua.Statement[] {
  const { expression } = node;
  check(context, expression);
  if (!needsOwnAssignment(context, expression)) return context.superTransformStatements(node);
  return transformAssignmentStatement(context, expression);
}

/** Its own `local State = State or {}` would read, and then fill, a global of the user's. */
function transformEnum(context: Context, node: ts.EnumDeclaration): lua.Statement[] {
  const statements = context.superTransformStatements(node);
  const [first] = statements;
  if (first && lua.isVariableDeclarationStatement(first))
    first.right = [lua.createTableExpression()];
  return statements;
}

/** @param isShared false for a file that is written for Lua and wants its operators. */
export function javaScriptSemantics(isShared: (path: string) => boolean): lua.Plugin {
  const applies = (context: Context): boolean => isShared(context.sourceFile.fileName);
  const visitExpression = (node: ts.Expression, context: Context): lua.Expression => {
    checkOptionalLength(context, node);
    return applies(context)
      ? transformExpression(context, node)
      : context.superTransformExpression(node);
  };

  const visitors: lua.Visitors = {
    ...Object.fromEntries(EXPRESSION_KINDS.map((kind) => [kind, visitExpression])),
    [Kind.ExpressionStatement]: (node, context) =>
      applies(context) ? transformStatement(context, node) : context.superTransformStatements(node),
    [Kind.EnumDeclaration]: (node, context) => transformEnum(context, node),
    [Kind.NewExpression]: (node, context) => transformNew(context, node),
    [Kind.ForOfStatement]: (node, context) => {
      checkIterated(context, node.expression);
      return context.superTransformStatements(node);
    },
    [Kind.SourceFile]: (node, context) => {
      const [file] = context.superTransformNode(node) as [lua.File];
      file.statements.unshift(...importHelpers(context));
      return file;
    },
  };
  return { visitors };
}
