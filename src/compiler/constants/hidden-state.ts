// State that no property of a value shows: variables of a class or namespace, and of a closure.

import ts from "typescript";
import type { Project } from "../project.ts";
import {
  hasModifier,
  isConst,
  isMemberAccess,
  isReadonly,
  isReference,
  isWritten,
  walk,
  withWrappers,
} from "../syntax.ts";
import { CHANGING_METHOD } from "./built-in-uses.ts";

/** The whole of `table[i].x`, given `table`. */
function accessChain(node: ts.Node): ts.Node {
  const outer = withWrappers(node);
  const { parent } = outer;
  return isMemberAccess(parent) && parent.expression === outer ? accessChain(parent) : outer;
}

function isCalled(node: ts.Node): boolean {
  return ts.isCallExpression(node.parent) && node.parent.expression === node;
}

/** The expression that plainly writes into the object that `reference` names, if there is one. */
export function evidentWrite(reference: ts.Node): ts.Node | undefined {
  const chain = accessChain(reference);
  if (chain === withWrappers(reference)) return undefined;
  const callsChanger =
    ts.isPropertyAccessExpression(chain) &&
    isCalled(chain) &&
    CHANGING_METHOD.test(chain.name.text);
  return callsChanger || isWritten(chain) ? chain.parent : undefined;
}

/** A variable that a class holds: a static field that is not `readonly`. */
export function variableWithin(declaration: ts.Declaration): ts.Declaration | undefined {
  if (!ts.isClassDeclaration(declaration)) return undefined;
  return declaration.members.find(
    (member) =>
      ts.isPropertyDeclaration(member) &&
      hasModifier(member, ts.SyntaxKind.StaticKeyword) &&
      !isReadonly(member),
  );
}

function handsOnObject({ checker }: Project, reference: ts.Node): boolean {
  const chain = accessChain(reference);
  if (isCalled(chain)) return false;
  const type = checker.getTypeAtLocation(chain);
  const objectLike = ts.TypeFlags.Object | ts.TypeFlags.Any | ts.TypeFlags.Unknown;
  return (type.isUnion() ? type.types : [type]).some((each) => each.flags & objectLike);
}

/** A callback of the language's own methods is done with when they return. */
function outlivesCall(project: Project, fn: ts.Node): boolean {
  const { parent } = withWrappers(fn);
  return (
    !ts.isCallExpression(parent) || !project.isBuiltIn(project.declarationOf(parent.expression))
  );
}

/** Where a function made by `code` may change a variable that it has captured. */
export function capturedState(project: Project, code: ts.Node): ts.Node | undefined {
  let found: ts.Node | undefined;
  walk(code, (node) => {
    const variable = !found && isReference(node) && project.declarationOf(node);
    const scope = variable && ts.findAncestor(variable.parent, ts.isFunctionLike);
    if (!variable || !scope || ts.isFunctionLike(variable) || ts.isClassLike(variable)) return;
    const closure = ts.findAncestor(node, (each) =>
      each === scope ? "quit" : ts.isFunctionLike(each) && outlivesCall(project, each),
    );
    if (!closure) return;
    const isReassigned = !isConst(variable) && isWritten(node);
    if (isReassigned || evidentWrite(node) || handsOnObject(project, node)) found = node;
  });
  return found;
}
