// Whether the running program could change what a `const` holds.

import ts from "typescript";
import type { Project } from "../project.ts";
import {
  findTag,
  functionOf,
  hasModifier,
  isConst,
  isMemberAccess,
  isReadonly,
  isTransparent,
  isWritten,
  walk,
  withWrappers,
} from "../syntax.ts";

const CHANGING_METHODS = new Set(
  "add clear copyWithin delete fill pop push reverse set shift sort splice unshift".split(" "),
);
const BUILD_TIME_CALLS = ["comptime", "staticAssert"];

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
    CHANGING_METHODS.has(chain.name.text);
  return callsChanger || isWritten(chain) ? chain.parent : undefined;
}

function holdsObject(project: Project, node: ts.Node): boolean {
  const type = project.checker.getTypeAtLocation(node);
  const objectLike = ts.TypeFlags.Object | ts.TypeFlags.Any | ts.TypeFlags.Unknown;
  return (type.isUnion() ? type.types : [type]).some((each) => each.flags & objectLike);
}

function mayChange(project: Project, reference: ts.Node): boolean {
  const chain = accessChain(reference);
  if (isCalled(chain)) {
    const method = project.declarationOf(chain)?.getSourceFile();
    return !method || !project.loaded.program.isSourceFileDefaultLibrary(method);
  }
  const { parent } = chain;
  const isOnlyRead = ts.isForOfStatement(parent) || ts.isSpreadElement(parent);
  return !isOnlyRead && holdsObject(project, chain);
}

function isPromisedConstant(project: Project, node: ts.Expression): boolean {
  if (ts.isAssertionExpression(node) && ts.isConstTypeReference(node.type)) return true;
  if (isTransparent(node)) return isPromisedConstant(project, node.expression);
  return isBuildTimeCall(project, node);
}

function isBuildTimeCall(project: Project, node: ts.Node): boolean {
  if (!ts.isCallExpression(node)) return false;
  const callee = project.named(node.expression);
  return (
    BUILD_TIME_CALLS.some((name) => project.isLibraryItem(callee, "core/comptime.ts", name)) ||
    (!!callee && !!findTag(callee, "comptime"))
  );
}

/** A use of the object in `declaration` that changes it, or hands it to code that could. */
export function findModification(
  project: Project,
  declaration: ts.Declaration,
): ts.Node | undefined {
  if (functionOf(declaration) || !holdsObject(project, declaration)) return undefined;
  const initializer = ts.isVariableDeclaration(declaration) && declaration.initializer;
  const isPromised = initializer && isPromisedConstant(project, initializer);

  for (const node of project.mentionsOf(declaration)) {
    const isMember = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
    const reference = isMember ? node.parent : node;
    const write = evidentWrite(reference);
    if (write) return write;
    if (isPromised || ts.findAncestor(node, (each) => isBuildTimeCall(project, each))) continue;
    if (mayChange(project, reference)) return accessChain(reference).parent;
  }
  return undefined;
}

/** A variable that a class or a namespace holds: a static field, or a `let`. */
export function variableWithin(declaration: ts.Declaration): ts.Declaration | undefined {
  if (!ts.isClassDeclaration(declaration) && !ts.isModuleDeclaration(declaration)) return undefined;
  let found: ts.Declaration | undefined;
  walk(declaration, (node) => {
    const isField = ts.isPropertyDeclaration(node);
    const isStatic = isField && hasModifier(node, ts.SyntaxKind.StaticKeyword);
    if (isStatic ? !isReadonly(node) : ts.isVariableDeclaration(node) && !isConst(node)) {
      found ??= node as ts.Declaration;
    }
    return !ts.isFunctionLike(node) && !ts.isClassStaticBlockDeclaration(node);
  });
  return found;
}
