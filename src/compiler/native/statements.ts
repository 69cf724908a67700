// Lowers statements and whole functions.

import ts from "typescript";
import { isConst, isTypeOnly, keyOf, nameOf, unwrap } from "../syntax.ts";
import { Body } from "./body.ts";
import { bare } from "./c-text.ts";
import { refuse, unsupported } from "./check.ts";
import { lowerCondition, lowerEffects, lowerExpression } from "./expressions.ts";
import { clamp } from "./integers.ts";
import { lowerJump, lowerLabeled, lowerLoop, lowerSwitch, type JumpTarget } from "./loops.ts";
import type { Cell, Model, NativeFunction } from "./model.ts";
import { memberPlace } from "./places.ts";
import { nativeType, type NativeType } from "./types.ts";
import { cellType, VOID, type Value } from "./values.ts";

/** Where `return`, `break` and `continue` lead from here. */
export interface Flow {
  readonly result: Cell;
  leave(value: string | undefined): void;
  readonly targets: readonly JumpTarget[];
}

export function lowerFunction(model: Model, fn: NativeFunction): void {
  const body = new Body(model, fn);
  fn.parameterNames = fn.node.parameters.map((parameter, i) => {
    const name = body.names.local(nameOf(parameter));
    body.locals.set(parameter, { name, cell: fn.parameters[i] });
    return name;
  });
  const leave = (value: string | undefined): void =>
    body.emit(value === undefined ? "return;" : `return ${value};`);
  const flow = { result: fn.result, leave, targets: [] };
  fn.body = body.capture(() => lowerFunctionBody(body, fn.node.body as ts.ConciseBody, flow)).lines;
}

function lowerFunctionBody(body: Body, node: ts.ConciseBody, flow: Flow): void {
  if (!ts.isBlock(node)) return lowerReturn(body, node, flow);
  for (const statement of node.statements) lowerStatement(body, statement, flow);
  // JavaScript would give undefined, as after a switch that misses a value.
  const last = node.statements.at(-1);
  if (flow.result.type.kind !== "void" && !(last && ts.isReturnStatement(last))) {
    body.emit(`pl_fail(PL_UNDEFINED | ${body.model.site(node)});`);
  }
}

/** The statement's C, without braces of its own. */
export function linesOf(body: Body, node: ts.Statement | undefined, flow: Flow): string[] {
  const statements = !node ? [] : ts.isBlock(node) ? node.statements : [node];
  return body.capture(() => statements.forEach((each) => lowerStatement(body, each, flow))).lines;
}

export function lowerStatement(body: Body, node: ts.Statement, flow: Flow): void {
  if (isTypeOnly(node) || ts.isEmptyStatement(node)) return;
  if (ts.isBlock(node)) return body.emitBlock("", linesOf(body, node, flow));
  if (ts.isVariableStatement(node)) return lowerVariables(body, node.declarationList);
  if (ts.isExpressionStatement(node)) return lowerWholeEffects(body, node.expression);
  if (ts.isReturnStatement(node)) return lowerReturn(body, node.expression, flow);
  if (ts.isIfStatement(node)) return lowerIf(body, node, flow);
  if (ts.isSwitchStatement(node)) return lowerSwitch(body, node, flow);
  if (ts.isIterationStatement(node, false)) return lowerLoop(body, node, flow);
  if (ts.isLabeledStatement(node)) return lowerLabeled(body, node, flow);
  if (ts.isBreakOrContinueStatement(node)) return lowerJump(body, node, flow);
  unsupported(node);
}

export function lowerWholeEffects(body: Body, expression: ts.Expression): void {
  body.whole(expression, () => lowerEffects(body, expression));
}

function lowerIf(body: Body, node: ts.IfStatement, flow: Flow): void {
  const { expression, thenStatement, elseStatement } = node;
  const known = body.model.constants.of(expression);
  if (known) {
    const taken = known.value ? thenStatement : elseStatement;
    return taken && lowerStatement(body, taken, flow);
  }
  const condition = body.whole(expression, () => lowerCondition(body, expression));
  body.emitBranch(
    condition,
    linesOf(body, thenStatement, flow),
    linesOf(body, elseStatement, flow),
  );
}

function lowerReturn(body: Body, expression: ts.Expression | undefined, flow: Flow): void {
  const { result } = flow;
  if (!expression || result.type.kind === "void") {
    if (expression) lowerWholeEffects(body, expression);
    return flow.leave(undefined);
  }
  const value = body.whole(expression, () => lowerExpression(body, expression, result.signMatters));
  flow.leave(body.convert(expression, value, result));
}

export function lowerVariables(body: Body, list: ts.VariableDeclarationList): void {
  if ((list.flags & ts.NodeFlags.BlockScoped) === 0)
    refuse(list, "use `var`; use `let` or `const`");
  for (const declaration of list.declarations) {
    const { name, initializer } = declaration;
    if (ts.isObjectBindingPattern(name) && initializer) {
      body.whole(initializer, () => declareMembers(body, name, initializer));
    } else if (!isFolded(body, name)) {
      declareLocal(
        body,
        declaration,
        (signMatters) =>
          initializer &&
          body.whole(initializer, () => lowerExpression(body, initializer, signMatters)),
      );
    }
  }
}

/** Whether every use of what `name` declares is replaced by its value. */
function isFolded(body: Body, name: ts.BindingName): boolean {
  if (ts.isIdentifier(name)) return body.model.constants.of(name) !== undefined;
  return name.elements.every((each) => ts.isOmittedExpression(each) || isFolded(body, each.name));
}

/** `const { head, buffer } = this`. */
function declareMembers(body: Body, pattern: ts.ObjectBindingPattern, source: ts.Expression): void {
  const { project, constants } = body.model;
  if (constants.of(source) && isFolded(body, pattern)) return;
  const owner = body.keep(lowerExpression(body, source, false));
  const type = project.checker.getTypeAtLocation(source);
  for (const element of pattern.elements) {
    const key = keyOf(element) ?? refuse(element, "destructure this; declare each variable");
    const field = project.checker.getApparentType(type).getProperty(key)?.valueDeclaration;
    declareLocal(body, element, memberPlace(body, element, owner, key, field).read);
  }
}

export function declareLocal(
  body: Body,
  declaration: (ts.VariableDeclaration | ts.BindingElement) & { readonly type?: ts.TypeNode },
  lowerValue: (signMatters: boolean) => Value | undefined,
): void {
  const { model } = body;
  if (!ts.isIdentifier(declaration.name)) refuse(declaration, "destructure; declare each variable");
  const value = lowerValue(model.knownLocal(declaration)?.signMatters ?? false);
  if (value?.kind === "void") refuse(declaration, "hold undefined; give it a number or a boolean");
  const type: NativeType = value ?? model.typeOf(declaration);
  if (!value && type.kind === "object")
    refuse(declaration, "leave an object unset; give it a value");
  const cell = model.local(declaration, plainType(type), declaration.type);
  const code = value ? body.convert(declaration, value, cell) : type.kind === "array" ? "{0}" : "0";

  const name = body.names.local(declaration.name.text);
  const isFixed = isConst(declaration);
  body.emit(`${cellType(model, cell)}${isFixed ? " const" : ""} ${name} = ${code};`);
  const range = isFixed && value?.kind === "integer" ? clamp(value, cell.range) : undefined;
  body.locals.set(declaration, { name, cell, range });
}

function plainType(type: NativeType): NativeType {
  return "class" in type
    ? ({ kind: type.kind, class: type.class } as NativeType)
    : { kind: type.kind };
}

/** `criticalSection(() => …)`, with the callback inlined. */
export function lowerCriticalSection(
  body: Body,
  call: ts.CallExpression,
  signMatters: boolean,
): Value {
  const { model } = body;
  const callback = unwrap(call.arguments[0]);
  if (
    !ts.isArrowFunction(callback) ||
    ts.getCombinedModifierFlags(callback) & ts.ModifierFlags.Async
  ) {
    refuse(callback, "hold a function; write `criticalSection(() => …)` in place");
  }
  const type = nativeType(
    model.project,
    call,
    undefined,
    model.project.checker.getTypeAtLocation(call),
  );
  const result = model.local(call, type);
  const [mask, name, end] = ["interrupts", "section", "section_end"].map((each) =>
    body.names.local(each),
  );
  const hasValue = type.kind !== "void";
  const leave = (value: string | undefined): void =>
    body.emit(...(value === undefined ? [] : [`${name} = ${bare(value)};`]), `goto ${end};`);

  if (hasValue) body.emit(`${cellType(model, result)} ${name};`);
  body.emit(`uint32_t const ${mask} = pl_mask_interrupts();`);
  const { lines } = body.capture(() =>
    lowerFunctionBody(body, callback.body, { result, leave, targets: [] }),
  );
  body.emitBlock("", lines);
  body.emit(`${end}: pl_restore_interrupts(${mask});`);
  return hasValue ? body.load(result, name, signMatters) : VOID;
}
