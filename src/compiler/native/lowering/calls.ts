// Calls: of functions and methods, of built-ins, and of the library functions that the compiler knows.

import ts from "typescript";
import { lowestBit } from "../../../io/register.ts";
import {
  findTag,
  isMarkedNative,
  isWithin,
  nameOf,
  topLevelStatement,
  unwrap,
} from "../../syntax.ts";
import { refuse, unsupported } from "../check.ts";
import { isDecorated, type Member } from "../classes.ts";
import { codeOf, type Code } from "../functions.ts";
import { constantInteger } from "../integers.ts";
import { classify, markerOf } from "../types.ts";
import { bitwise, constantBits } from "./arithmetic.ts";
import { lowerArrayMethod } from "./array-methods.ts";
import type { Body } from "./body.ts";
import { lowerSuperCall } from "./construction.ts";
import { callInEngine } from "./engine-calls.ts";
import { isCollection, lowerForEach } from "./iteration.ts";
import { spreadItems, spreadLength, tupleOf } from "./literals.ts";
import { listOfElements, lowerListFactory } from "./lists.ts";
import { lowerNumberMethod, lowerTextFactory } from "./text-building.ts";
import { lowerArrayFactory } from "./buffers.ts";
import { lowerViewMethod } from "./data-view.ts";
import { elementPlace, lowerOwner } from "./elements.ts";
import { lowerBits, lowerExpression } from "./expressions.ts";
import { callValue, inline, lowerCriticalSection } from "./inlining.ts";
import { lowerConversion, lowerMath } from "./math.ts";
import {
  dispatch,
  failure,
  narrowedAt,
  staticDeclaration,
  superDeclaration,
  targetsOf,
} from "./members.ts";
import { lowerMessage } from "./messages.ts";
import { bitsAsInteger, toBits } from "./numbers.ts";
import { chain, memberOf } from "./places.ts";
import { convert, load, present } from "./storage.ts";
import { lowerTextMethod } from "./text.ts";
import { NEVER, typeOfValue, UNDEFINED, type Instance, type Value } from "./values.ts";

/** A longer literal of constants is passed as a table. */
const MAX_TUPLE_ARGUMENT = 4;

export function lowerCall(body: Body, call: ts.CallExpression, signMatters: boolean): Value {
  const { project, messages } = body.model;
  if (call.expression.kind === ts.SyntaxKind.SuperKeyword) return lowerSuperCall(body, call);
  const math = project.mathMember(call.expression);
  if (math !== undefined) return lowerMath(body, call, math, signMatters);
  const message = messages.of(call);
  if (message) return lowerMessage(body, call, message);
  const token = messages.stringToken(call);
  if (token !== undefined) return constantInteger(token);
  if (project.isCallOf(call, "core/comptime.ts", "staticAssert")) return UNDEFINED;
  if (project.isCallOf(call, "io/critical-section.ts", "criticalSection")) {
    return lowerCriticalSection(body, call);
  }
  if (project.isCallOf(call, "io/register.ts", "getField")) return lowerField(body, call, "get");
  if (project.isCallOf(call, "io/register.ts", "toField")) return lowerField(body, call, "to");
  return (
    lowerConversion(body, call, signMatters) ??
    lowerArrayFactory(body, call) ??
    lowerListFactory(body, call) ??
    lowerTextFactory(body, call) ??
    lowerOwnCall(body, call, signMatters)
  );
}

function lowerField(body: Body, call: ts.CallExpression, direction: "get" | "to"): Value {
  const [value, field] = call.arguments;
  const mask = body.model.constants.of(field)?.value;
  if (typeof mask !== "number") {
    refuse(field, "choose a field at run time; name it directly, as in `CTRL.MODE`");
  }
  const apply = (operator: string, left: Value, right: number): Value =>
    bitwise(operator, toBits(body, call, left), constantBits(right));
  const word = lowerBits(body, value);
  const shift = constantBits(lowestBit(mask));
  const moved =
    direction === "get"
      ? apply("&", bitwise(">>>", word, shift), mask >>> lowestBit(mask))
      : apply("&", bitwise("<<", word, shift), mask);
  return apply(">>>", moved, 0);
}

/** Lowers each argument only as exactly as one of `targets` reads it. */
export function lowerArguments(
  body: Body,
  call: ts.CallExpression | ts.NewExpression,
  targets: readonly Code[],
): Value[] {
  const all = call.arguments ?? [];
  const isSpread = all.some(ts.isSpreadElement);
  const isOpen = (each: ts.Node): boolean =>
    ts.isSpreadElement(each) && spreadLength(body, each) === undefined;
  const code =
    all.some(isOpen) && body.model.project.checker.getResolvedSignature(call)?.declaration;
  const rest = code ? code.parameters.length - 1 : all.length;
  // Such a function is inlined, and has no version to tell how it reads the rest.
  const takesFunction = targets.some(({ parameters }) =>
    parameters.some((each) => mayBeFunction(body, each)),
  );
  const values = all.slice(0, rest).flatMap((argument, i): Value[] => {
    if (ts.isSpreadElement(argument))
      return spreadItems(body, argument, spreadLength(body, argument) ?? unsupported(argument));
    const uses = targets.flatMap(({ parameters }) =>
      parameters[i] ? body.model.functions.useOf(parameters[i]) : [],
    );
    const isKnown = uses.length > 0 && !isSpread && !takesFunction;
    if (isKnown && uses.every((use) => !use.isReadExactly))
      return [bitsAsInteger(lowerBits(body, argument))];
    const value = lowerExpression(body, argument, !isKnown || uses.some((use) => use.signMatters));
    const isLong = value.kind === "record" && value.members.size > MAX_TUPLE_ARGUMENT;
    return [(isLong && value.asTable?.()) || value];
  });
  return code
    ? [...values, { ...listOfElements(body, call, all.slice(rest)), isRest: true }]
    : values;
}

/** One value for each parameter. */
export function byParameter(
  body: Body,
  node: ts.Node,
  { parameters }: ts.SignatureDeclaration,
  args: readonly Value[],
): Value[] {
  return parameters.map(({ dotDotDotToken }, i) => {
    const isPacked = args[i]?.kind === "list" && !!args[i].isRest;
    if (!dotDotDotToken && isPacked) unsupported(node);
    if (!dotDotDotToken) return args[i] ?? UNDEFINED;
    return isPacked ? { ...args[i], isRest: false } : tupleOf(body, node, "rest", args.slice(i));
  });
}

function mayBeFunction({ model }: Body, parameter: ts.ParameterDeclaration): boolean {
  const type = model.typeAt(parameter);
  if (type.getNonNullableType().getCallSignatures().length > 0) return true;
  return !markerOf(model.project, parameter.type) && classify(model, type).kind === "any";
}

/** Calls a function that is a value: one of native code's own, or one that the engine holds. */
function callStored(body: Body, call: ts.CallExpression, callee: Value, receiver?: Value): Value {
  const invoke = (there: Value): Value =>
    there.kind === "plain"
      ? callInEngine(body, call, there, receiver)
      : callValue(body, call, there, lowerArguments(body, call, []));
  return call.questionDotToken
    ? body.inCopy("held", () => chain(body, call, callee, invoke))
    : invoke(present(body, call, callee));
}

function lowerOwnCall(body: Body, call: ts.CallExpression, signMatters: boolean): Value {
  const { project } = body.model;
  const callee = unwrap(call.expression);
  const direct = (declaration: ts.Declaration, self?: Instance): Value => {
    const code = codeOf(declaration);
    if (!code?.body || ts.isAccessor(code)) {
      refuse(call, `call \`${callee.getText()}\`; call it from interpreted code`);
    }
    return callDeclaration(
      body,
      call,
      declaration,
      self,
      lowerArguments(body, call, [code]),
      signMatters,
    );
  };
  const named = project.named(callee);
  const isOfModule = named && !body.locals.has(named) && topLevelStatement(named);
  const isVariable = named && (ts.isVariableDeclaration(named) || ts.isBindingElement(named));
  const isStored = isVariable && !codeOf(named);
  if (isOfModule && !isStored && !project.isBuiltIn(named)) return direct(named);
  if (named || !ts.isPropertyAccessExpression(callee)) {
    if (!ts.isElementAccessExpression(callee))
      return callStored(body, call, lowerExpression(body, callee, false));
    const owner = body.copy(lowerOwner(body, callee));
    const held = (there: Value): Value =>
      callStored(body, call, elementPlace(body, callee, there).read(false), there);
    return ts.isOptionalChain(callee) ? chain(body, callee, owner, held) : held(owner);
  }
  const inherited = superDeclaration(body, callee);
  if (inherited) return direct(inherited, body.self as Instance);
  const member = staticDeclaration(body, callee);
  if (member) return direct(member);
  const receiver = lowerOwner(body, callee);
  const invoke = (value: Value): Value => lowerMethodCall(body, call, callee, value, signMatters);
  return ts.isOptionalChain(callee)
    ? chain(body, call, receiver, invoke)
    : invoke(present(body, callee, receiver));
}

function lowerMethodCall(
  body: Body,
  call: ts.CallExpression,
  callee: ts.PropertyAccessExpression,
  receiver: Value,
  signMatters: boolean,
): Value {
  const name = callee.name.text;
  if (receiver.kind === "never") return NEVER;
  if (receiver.kind === "text") return lowerTextMethod(body, call, receiver, name);
  if (receiver.kind === "integer" || receiver.kind === "float")
    return lowerNumberMethod(body, call, receiver, name);
  if (receiver.kind === "view") return lowerViewMethod(body, call, receiver, name);
  if (
    receiver.kind === "array" ||
    receiver.kind === "list" ||
    (receiver.kind === "record" && receiver.isTuple)
  ) {
    return lowerArrayMethod(body, call, callee.expression, receiver, name);
  }
  if (receiver.kind === "plain" && name === "forEach" && isCollection(body, callee.expression))
    return lowerForEach(body, call, callee.expression, receiver);
  if ((receiver.kind === "plain" || receiver.kind === "any") && !call.questionDotToken)
    return callInEngine(body, call, name, receiver);
  if (receiver.kind !== "object")
    return callStored(body, call, memberOf(body, callee, receiver, name).read(false), receiver);
  const object = narrowedAt(body, callee, receiver);
  const targets = targetsOf(body, callee, object, name);
  const isMethod = (member: Member | undefined): member is ts.MethodDeclaration =>
    !!member && ts.isMethodDeclaration(member);
  const other = [...targets.keys()].find((member) => member && !isMethod(member));
  const isBuiltIn =
    targets.has(undefined) &&
    body.model.project.declarationOf(callee)?.getSourceFile().isDeclarationFile;
  body.found.meetsInterpreted ||= !!other && !body.model.project.isLibrary(other);
  if (isBuiltIn) return callInEngine(body, call, name, object);
  if (other && body.model.project.isLibrary(call))
    refuse(call, `call a function that a field holds; make \`${name}\` a method`);
  if (other && [...targets.keys()].some(isMethod)) return callInEngine(body, call, name, object);
  if (other)
    return callStored(body, call, memberOf(body, callee, object, name).read(false), object);
  const args = lowerArguments(body, call, [...targets.keys()].filter(isMethod));
  return dispatch(body, call, object, targets, (member) => {
    if (member)
      return body.inCopy(`${member.pos}`, () =>
        callDeclaration(body, call, member, object, args, signMatters),
      );
    return call.questionDotToken ? UNDEFINED : failure(body, call);
  });
}

/** Calls the version of a function that takes these arguments. */
export function callDeclaration(
  body: Body,
  node: ts.Node,
  declaration: ts.Declaration,
  self: Instance | undefined,
  args: readonly Value[],
  signMatters: boolean,
): Value {
  const { model } = body;
  const { project, functions } = model;
  const code = codeOf(declaration) as Code;
  if (args.some(({ kind }) => kind === "never")) return NEVER;
  const isUnmarked = !isMarkedNative(declaration) && !project.isLibrary(declaration);
  // The library's own way of saying that what calls this must stay interpreted.
  const isKeptBack = project.isLibrary(declaration) && !!findTag(declaration, "interpreted");
  body.found.meetsInterpreted ||= isUnmarked || isKeptBack || isDecorated(code);
  if (isDecorated(code)) {
    refuse(
      node,
      `call \`${nameOf(code)}\`, which a decorator may replace; move its work to a method without one`,
    );
  }
  const given = body.inCopy(`${code.pos}`, () => byParameter(body, node, code, args));
  const held = given.filter((each) => each.kind !== "function");
  if (held.length < given.length) {
    if (isWithin(node, code)) refuse(node, "pass a function on in a recursion; write a loop");
    return inline(body, node, { kind: "function", code: "", node: code, self }, args);
  }
  const types = held.map((each, i) =>
    functions.useOf(code.parameters[i]).isReadExactly
      ? functions.typeFor(code.parameters[i], typeOfValue(each))
      : ({ kind: "integer" } as const),
  );
  const isAsUsual = project.isLibrary(declaration) && !types.some(({ kind }) => kind === "float");
  const fn = functions.version(declaration, types, body.fn.isSpare && !isAsUsual);
  const list = given.map((each, i) =>
    convert(body, (ts.isCallExpression(node) && node.arguments[i]) || node, each, fn.parameters[i]),
  );
  if (signMatters) model.update(fn.result.use, "signMatters", true);
  body.found.callees.set(functions.reach(fn), node);

  const text = `${fn.name}(${[...(self && fn.owner ? [self.code] : []), ...list].join(", ")})`;
  if (fn.result.type.kind === "void") body.emit(`${text};`);
  const name =
    fn.result.type.kind === "void"
      ? ""
      : body.declare(model.cTypes.of(fn.result), fn.name.replace(/^pl_|.*__/, ""), text);
  return load(body, fn.result, name, signMatters);
}
