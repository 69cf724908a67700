// The bundler renames a function or class whose name is taken, and one that names itself. In a
// program that can see such names, it is told to restore them all; this leaves only those that it
// did change, since each costs flash and RAM.

import ts from "typescript";
import type { Project } from "../project.ts";
import { isMemberAccess, keyOf, literalKey, parseScript, unwrap, walk } from "../syntax.ts";
import type { LiveCode } from "./live-code.ts";

/** Whether the program may read the `name` of a function or a class. */
export function readsFunctionNames(project: Project, live: LiveCode): boolean {
  const inspects = [...live.references.keys()].some((each) =>
    project.isLibraryItem(each, "engines/globals/inspect.ts", "inspect"),
  );
  let found = project.hasOpaqueModules || inspects;
  const mayBeFunction = (owner: ts.Node): boolean => {
    const type = project.checker.getApparentType(project.checker.getTypeAtLocation(owner));
    const declaration = type.getNonNullableType().getProperty("name")?.valueDeclaration;
    if (!declaration) return true;
    if (project.isBuiltIn(declaration))
      return (declaration.parent as ts.NamedDeclaration).name?.getText() !== "Error";
    // A function has a name, so it can pass for an interface, or a class that asks for no more.
    const isLoose = ts.isPropertySignature(declaration) || type.getProperties().length === 1;
    return isLoose && !project.isLibrary(declaration);
  };
  for (const file of project.userFiles) {
    walk(file, (node) => {
      if (isMemberAccess(node) && literalKey(node) === "name")
        found ||= mayBeFunction(node.expression);
      if (ts.isBindingElement(node) && keyOf(node) === "name") found ||= mayBeFunction(node.parent);
      return !found;
    });
  }
  return found;
}

/** The name that the language gives the function or class `node`, were it written at `place`. */
function naturalName(node: ts.Node, place: ts.Node): string | undefined {
  const own = (node as ts.FunctionExpression).name?.text;
  const { parent } = place;
  if (own !== undefined) return own;
  const isNamer =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isParameter(parent) ||
    ts.isBindingElement(parent);
  const name = isNamer
    ? parent.name
    : ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken
      ? parent.left
      : undefined;
  return name && ts.isIdentifier(name) ? name.text : undefined;
}

/** The ranges of a call of the bundler's `__name` that can go, if it changes nothing. */
function needlessParts(call: ts.CallExpression): [number, number][] {
  const [target, { text: name }] = call.arguments as unknown as [ts.Expression, ts.StringLiteral];
  if (ts.isIdentifier(target)) {
    return target.text === name && ts.isExpressionStatement(call.parent)
      ? [[call.getStart(), call.parent.end]]
      : [];
  }
  if (target.kind === ts.SyntaxKind.ThisKeyword) {
    const block = call.parent.parent.parent;
    const isNamed =
      ts.isClassStaticBlockDeclaration(block) && naturalName(block.parent, block.parent) === name;
    return isNamed && block.body.statements.length === 1 ? [[block.getStart(), block.end]] : [];
  }
  if (naturalName(unwrap(target), call) !== name) return [];
  return [
    [call.getStart(), target.getStart()],
    [target.end, call.end],
  ];
}

/** Blanks keep every line and column in place, and so the source map true. */
export function withoutNeedlessNaming(code: string): string {
  const ranges: [number, number][] = [];
  const file = parseScript("bundle.js", code);
  walk(file, (node) => {
    const isNaming =
      ts.isCallExpression(node) &&
      ts.isIdentifier(node.expression) &&
      node.expression.text === "__name";
    if (isNaming) ranges.push(...needlessParts(node));
  });
  let output = "";
  for (const [start, end] of ranges.sort(([a], [b]) => a - b)) {
    output += code.slice(output.length, start) + code.slice(start, end).replace(/[^\n]/g, " ");
  }
  return output + code.slice(output.length);
}
