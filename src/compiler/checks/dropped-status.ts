import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { callsGiving, discardedCalls } from "./discarded.ts";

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

/** An arrow function whose result goes to a caller that wants none, such as a timer. */
function isResultIgnored(project: Project, arrow: ts.ArrowFunction): boolean {
  const expected = project.checker.getContextualType(arrow)?.getNonNullableType();
  const [signature] = expected?.getCallSignatures() ?? [];
  return !!signature && (signature.getReturnType().flags & ts.TypeFlags.Void) !== 0;
}

export function checkDroppedStatus(project: Project, node: ts.Node): void {
  const isCallback =
    ts.isArrowFunction(node) && !ts.isBlock(node.body) && isResultIgnored(project, node);
  for (const { call } of isCallback ? callsGiving(node.body) : discardedCalls(node)) {
    if (!carriesStatus(project, project.checker.getTypeAtLocation(call))) continue;
    throw new SourceError(call, "this Status is dropped; check it, or put `void` before the call");
  }
}
