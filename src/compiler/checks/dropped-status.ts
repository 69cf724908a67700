import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { operatorOf, unwrap } from "../syntax.ts";

function isStatus(project: Project, type: ts.Type): boolean {
  const declaration = type.symbol?.valueDeclaration;
  const owner = declaration && ts.isEnumMember(declaration) ? declaration.parent : declaration;
  return project.isLibraryItem(owner, "core/status.ts", "Status");
}

/** A Status, a result that has one, or a promise of either. */
function carriesStatus(project: Project, type: ts.Type): boolean {
  const { checker } = project;
  const membersOf = (whole: ts.Type): ts.Type[] => (whole.isUnion() ? whole.types : [whole]);
  return membersOf(checker.getAwaitedType(type) ?? type).some((member) => {
    const field = member.isClass() ? undefined : member.getProperty("status");
    const types = field ? membersOf(checker.getTypeOfSymbol(field)) : [member];
    return types.some((each) => isStatus(project, each));
  });
}

function checkDiscarded(project: Project, expression: ts.Expression): void {
  const node = unwrap(expression);
  if (ts.isAwaitExpression(node)) return checkDiscarded(project, node.expression);
  if (ts.isConditionalExpression(node)) {
    checkDiscarded(project, node.whenTrue);
    checkDiscarded(project, node.whenFalse);
  } else if (ts.isBinaryExpression(node) && [",", "&&", "||", "??"].includes(operatorOf(node))) {
    checkDiscarded(project, node.right);
  } else if (ts.isCallExpression(node) && node.expression.kind !== ts.SyntaxKind.SuperKeyword) {
    if (!carriesStatus(project, project.checker.getTypeAtLocation(node))) return;
    throw new SourceError(node, "this Status is dropped; check it, or put `void` before the call");
  }
}

/** An arrow function whose result goes to a caller that wants none, such as a timer. */
function isResultIgnored(project: Project, arrow: ts.ArrowFunction): boolean {
  const expected = project.checker.getContextualType(arrow)?.getNonNullableType();
  const [signature] = expected?.getCallSignatures() ?? [];
  return !!signature && (signature.getReturnType().flags & ts.TypeFlags.Void) !== 0;
}

export function checkDroppedStatus(project: Project, node: ts.Node): void {
  if (ts.isExpressionStatement(node)) {
    checkDiscarded(project, node.expression);
  } else if (ts.isBinaryExpression(node) && operatorOf(node) === ",") {
    checkDiscarded(project, node.left);
  } else if (ts.isForStatement(node)) {
    for (const part of [node.initializer, node.incrementor]) {
      if (part && !ts.isVariableDeclarationList(part)) checkDiscarded(project, part);
    }
  } else if (ts.isArrowFunction(node) && !ts.isBlock(node.body) && isResultIgnored(project, node)) {
    checkDiscarded(project, node.body);
  }
}
