// What the language's own functions do to an object. One that is in no list is assumed to keep it.

import ts from "typescript";
import type { Project } from "../project.ts";
import { isMemberAccess, literalKey, unwrap, walk } from "../syntax.ts";

const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));

/** Methods that change their object. */
export const CHANGING_METHOD =
  /^(add|clear|copyWithin|delete|fill|next|pop|push|return|reverse|set|shift|sort|splice|throw|unshift|set(Big)?(Int|Uint|Float)\d+)$/;

/** Methods by what their result holds of their object: itself, an item, all items, or nothing. */
export const GIVES_ITSELF = words("subarray valueOf");
export const GIVES_ITEM = words("at find findLast get reduce reduceRight");
export const GIVES_ITEMS = words("concat filter slice values");
export const GIVES_NOTHING = words(
  "every findIndex findLastIndex flatMap forEach hasOwnProperty join map some toString",
);
/** Methods that compare their argument with each item. */
export const SEARCHES = words("has includes indexOf lastIndexOf");

/** Functions that change their first argument. */
export const CHANGING_FUNCTION =
  /^(Object|Reflect)\.(assign|definePropert(y|ies)|deleteProperty|set|setPrototypeOf)$/;
/** Functions that only look at their arguments. */
export const READING_FUNCTION =
  /^(Boolean|Number|String|structuredClone|JSON\.stringify|Array\.isArray|Object\.(keys|hasOwn|isFrozen)|(Math|String|console)\.\w+|\w+\d(Clamped)?Array(\.from|\.of)?)$/;
/** Functions that put the items of an argument in a new object, and keep nothing else of it. */
export const COPYING_FUNCTION = /^(Map|Set|Array\.from|Object\.(assign|entries|fromEntries))$/;

/** `Object.keys` or `Map`, if that is what `call` calls. */
export function builtInCallee(
  project: Project,
  { expression }: ts.NewExpression | ts.CallExpression,
): string {
  const callee = unwrap(expression);
  if (!isMemberAccess(callee)) return project.globalName(callee) ?? "";
  const owner = project.globalName(callee.expression);
  return owner ? `${owner}.${literalKey(callee)}` : "";
}

/** `push`, for `list.push(…)`. */
export function calledMethod(call: ts.NewExpression | ts.CallExpression): string | undefined {
  const callee = unwrap(call.expression);
  return isMemberAccess(callee) ? literalKey(callee) : undefined;
}

/** Whether `call` may change its first argument, as `Object.assign` and `[].push.call` do. */
export function changesFirstArgument(
  project: Project,
  call: ts.NewExpression | ts.CallExpression,
): boolean {
  if (CHANGING_FUNCTION.test(builtInCallee(project, call))) return true;
  if (!/^(call|apply|bind)$/.test(calledMethod(call) ?? "")) return false;
  const borrowed = unwrap((unwrap(call.expression) as ts.PropertyAccessExpression).expression);
  const isBuiltIn = isMemberAccess(borrowed) && project.isBuiltIn(project.declarationOf(borrowed));
  return !isBuiltIn || CHANGING_METHOD.test(literalKey(borrowed) ?? "set");
}

/** Whether `call` runs code that the build cannot read. */
export function callsPackage(
  project: Project,
  call: ts.NewExpression | ts.CallExpression,
): boolean {
  if (!project.hasOpaqueModules) return false;
  const declaration = project.checker.getResolvedSignature(call)?.declaration;
  if (!declaration) return true;
  return (
    declaration.getSourceFile().isDeclarationFile &&
    !project.isBuiltIn(declaration) &&
    !project.isLibrary(declaration)
  );
}

/** Whether working out `expression` calls anything but the language's own functions. */
export function callsUsersCode(project: Project, expression: ts.Expression): boolean {
  let found = false;
  walk(expression, (node) => {
    found ||=
      (ts.isCallExpression(node) || ts.isNewExpression(node)) && !builtInCallee(project, node);
    return !ts.isFunctionLike(node);
  });
  return found;
}
