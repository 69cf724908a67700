// The part of an object's trail that goes through calls.

import ts from "typescript";
import { functionOf, hasModifier, isReference, unwrap, walk, withWrappers } from "../syntax.ts";
import {
  builtInCallee,
  calledMethod,
  callsPackage,
  CHANGING_METHOD,
  changesFirstArgument,
  COPYING_FUNCTION,
  GIVES_ITEM,
  GIVES_ITEMS,
  GIVES_ITSELF,
  GIVES_NOTHING,
  READING_FUNCTION,
  SEARCHES,
} from "./built-in-uses.ts";
import { childrenOf, classOf, isBytes, isPlain, lineageOf, objectsIn } from "./objects.ts";
import type { Trail } from "./trail.ts";

type Call = ts.CallExpression | ts.NewExpression;

function usesArguments(fn: ts.Node): boolean {
  let found = false;
  walk(fn, (node) => void (found ||= isReference(node) && node.text === "arguments"));
  return found;
}

/** The user's function that `expression` surely is. */
function knownFunction(
  { project }: Trail,
  expression: ts.Expression,
): ts.SignatureDeclaration | undefined {
  const node = unwrap(expression);
  const isInline = ts.isArrowFunction(node) || ts.isFunctionExpression(node);
  const fn = isInline ? node : functionOf(project.named(node));
  return fn?.body && !project.isLibrary(fn) && !usesArguments(fn) ? fn : undefined;
}

function pass(trail: Trail, fn: ts.SignatureDeclaration, index: number, object: object): void {
  const parameters = fn.parameters.filter(({ name }) => name.getText() !== "this");
  const last = parameters.at(-1);
  if (last?.dotDotDotToken && index >= parameters.length - 1) {
    trail.bind(last, trail.wrap(last, [object]));
  } else if (parameters[index]) {
    trail.bind(parameters[index], object);
  }
}

function followIntoBuiltIn(trail: Trail, call: Call, name: string, object: object): boolean {
  if (name === "Object.freeze" || name === "Object.seal") trail.follow(call, object);
  else if (name === "Object.values") trail.follow(call, trail.wrap(call, childrenOf(object)));
  else if (name === "Object.is") trail.identified.add(object);
  // A new view of a buffer can write to it.
  else if (classOf(object) === "ArrayBuffer" && ts.isNewExpression(call))
    trail.follow(call, object);
  else if (COPYING_FUNCTION.test(name))
    for (const child of childrenOf(object)) trail.lose(call, child);
  else if (!READING_FUNCTION.test(name)) return false;
  // `Uint8Array.from` and `JSON.stringify` show the items to a callback.
  else if (call.arguments?.some((each) => knownFunction(trail, each)))
    trail.lose(call, childrenOf(object));
  return true;
}

export function followArgument(trail: Trail, call: Call, argument: ts.Node, object: object): void {
  const { project } = trail;
  const args: readonly ts.Node[] = call.arguments ?? [];
  const index = args.indexOf(argument);
  if (index === 0 && changesFirstArgument(project, call)) {
    trail.change(call, object);
    return trail.lose(call, object);
  }
  if (followIntoBuiltIn(trail, call, builtInCallee(project, call), object)) return;
  if (callsPackage(project, call)) {
    for (const each of objectsIn(object)) if (typeof each !== "function") trail.change(call, each);
    return;
  }

  const isPlaced = !args.slice(0, index + 1).some(ts.isSpreadElement);
  const known = isPlaced && knownFunction(trail, call.expression);
  if (known) return pass(trail, known, index, object);

  const declared = project.checker.getResolvedSignature(call)?.declaration;
  const method = calledMethod(call) ?? "";
  if (project.isBuiltIn(declared)) {
    if (SEARCHES.has(method)) return void trail.identified.add(object);
    if (method === "set" && index === 0 && isBytes(object)) return;
  }
  // A method may be overridden, so the one that is declared is only the likeliest.
  trail.lose(argument, object);
  if (isPlaced && declared && ts.isFunctionLike(declared) && !project.isLibrary(declared)) {
    pass(trail, declared, index, object);
  }
}

/** Callbacks of arrays, maps and sets get items first, and the whole container last. */
function followIntoCallback(trail: Trail, call: Call, method: string, object: object): void {
  const [callback] = call.arguments ?? [];
  if (!callback || !/^(every|filter|find\w*|flatMap|forEach|map|reduce\w*|some|sort)$/.test(method))
    return;
  const fn = knownFunction(trail, callback);
  if (!fn) return trail.project.builtInName(callback) ? undefined : trail.lose(call, object);
  const takesTwoItems = method.startsWith("reduce") || method === "sort" || !Array.isArray(object);
  for (const item of childrenOf(object)) {
    // With a starting value, the first parameter is an item only if the callback returns one.
    if (!method.startsWith("reduce") || call.arguments?.length === 1) pass(trail, fn, 0, item);
    if (takesTwoItems) pass(trail, fn, 1, item);
  }
  pass(trail, fn, method.startsWith("reduce") ? 3 : 2, object);
}

export function followMethod(
  trail: Trail,
  call: Call,
  method: string | undefined,
  object: object,
): void {
  // `this` in a static method is followed with its class.
  if (typeof object === "function") return;
  if (classOf(object) === "RegExp") {
    if (/[gy]/.test((object as RegExp).flags)) trail.change(call, object);
    return;
  }
  const owner = [object, ...lineageOf(object)].find((each) => Object.hasOwn(each, method ?? ""));
  const code = owner && String(Object.getOwnPropertyDescriptor(owner, method ?? "")?.value);
  if (method === undefined || !code?.includes("[native code]")) {
    if (method === undefined && !isPlain(object)) trail.change(call, object);
    return trail.lose(call, object);
  }

  const items = childrenOf(object);
  followIntoCallback(trail, call, method, object);
  if (CHANGING_METHOD.test(method)) {
    trail.change(call, object);
    for (const result of [object, ...items]) trail.follow(call, result);
  } else if (GIVES_ITSELF.has(method)) trail.follow(call, object);
  else if (GIVES_ITEMS.has(method)) trail.follow(call, trail.wrap(call, items));
  else if (SEARCHES.has(method)) for (const item of items) trail.identified.add(item);
  else if (GIVES_ITEM.has(method)) {
    if (!method.startsWith("reduce") || call.arguments?.length === 1)
      for (const item of items) trail.follow(call, item);
  } else if (!GIVES_NOTHING.has(method)) trail.lose(call, items);
}

/** `fn` can return `object`. */
export function followResult(trail: Trail, fn: ts.SignatureDeclaration, object: object): void {
  const { project } = trail;
  const { parent } = withWrappers(fn);
  const isNamed = ts.isFunctionDeclaration(fn) || (functionOf(parent) === fn && !fn.name);
  const isDirect =
    !hasModifier(fn, ts.SyntaxKind.AsyncKeyword) && !(fn as ts.FunctionDeclaration).asteriskToken;
  const declaration = isNamed && !ts.isFunctionDeclaration(fn) ? (parent as ts.Declaration) : fn;
  const isInline = ts.isCallExpression(parent) && !fn.name;
  const isExposed = trail.holders
    .exportersOf(declaration)
    .some(({ module }) => isUsedWhole(trail, module));
  if (!isDirect || isExposed || !(isNamed || isInline)) trail.lose(fn, object);

  for (const use of isInline ? [fn] : project.usesOf(declaration)) {
    const outer = withWrappers(use);
    const call = outer.parent;
    const isCalled = ts.isCallExpression(call) && call.expression === outer;
    if (isCalled || project.isCallOf(call, "core/comptime.ts", "comptime"))
      trail.follow(call, object);
    else if (ts.isGetAccessor(fn)) trail.follow(use, object);
    else if (isMapping(trail, call)) trail.follow(call, trail.wrap(call, [object]));
    else trail.lose(use, object);
  }
}

function isMapping({ project }: Trail, call: ts.Node): boolean {
  if (!ts.isCallExpression(call) || calledMethod(call) !== "map") return false;
  return project.isBuiltIn(project.declarationOf(unwrap(call.expression)));
}

/** Whether a module is handed around, so that its functions can be called by no name. */
function isUsedWhole(trail: Trail, module: ts.Declaration): boolean {
  const uses = trail.holders.expressionsFor(module);
  return uses.some(({ parent }) => !ts.isPropertyAccessExpression(parent));
}
