// Lowers statements and whole functions. A refusal ends only its own statement, so that all are found.

import ts from "typescript";
import { SourceError } from "../../problems.ts";
import { isTypeOnly, isWritten, nameOf } from "../../syntax.ts";
import type { Cell } from "../cells.ts";
import { unsupported } from "../check.ts";
import type { NativeFunction } from "../functions.ts";
import { widthOf } from "../integers.ts";
import type { Model } from "../model.ts";
import { Body } from "./body.ts";
import { hoistVariables, lowerVariables } from "./declarations.ts";
import { lowerCondition, lowerEffects, lowerExpression } from "./expressions.ts";
import { functionValue } from "./inlining.ts";
import { lowerJump, lowerLabeled, lowerLoop, lowerSwitch, type JumpTarget } from "./loops.ts";
import { noteStrangers } from "./variables.ts";
import { lowerThrow } from "./messages.ts";
import { bindPattern, usesOf, withDefault } from "./patterns.ts";
import { splitOnQuotient } from "./quotients.ts";
import { convert, load } from "./storage.ts";
import { UNDEFINED, type Value } from "./values.ts";

/** Where `return`, `break` and `continue` lead from here. */
export interface Flow {
  readonly result: Cell;
  readonly fillsArray?: boolean;
  leave(value: string | undefined): void;
  readonly targets: readonly JumpTarget[];
}

export function attempt(body: Body, lower: () => void): void {
  try {
    lower();
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    body.found.refusals.push(error);
  }
}

function bindParameter(
  body: Body,
  parameter: ts.ParameterDeclaration,
  cell: Cell,
  name: string,
): void {
  if (cell.type.kind === "object") noteStrangers(body, cell.type.ancestry);
  const isPlain = ts.isIdentifier(parameter.name) && !(parameter.initializer && cell.nothing);
  // Callers have to fit a parameter's cell, so only a number may widen it from inside.
  const isOwn = (): boolean =>
    cell.type.kind === "integer" ||
    cell.type.kind === "float" ||
    !usesOf(body, parameter).some(isWritten);
  if (isPlain && isOwn()) return void body.locals.set(parameter, { name, cell });
  bindPattern(body, parameter, (signMatters) =>
    withDefault(body, parameter, load(body, cell, name, signMatters)),
  );
}

export function lowerFunction(model: Model, fn: NativeFunction): void {
  const body = new Body(model, fn);
  const { parameters } = fn.node;
  const names = parameters.map((each) =>
    body.names.local(ts.isIdentifier(each.name) ? nameOf(each) : "argument"),
  );
  const leave = (value: string | undefined): void =>
    body.emit(value === undefined ? "return;" : `return ${value};`);
  const { lines } = body.capture(() => {
    parameters.forEach((each, i) =>
      attempt(body, () => bindParameter(body, each, fn.parameters[i], names[i])),
    );
    lowerFunctionBody(body, fn.node.body as ts.ConciseBody, {
      result: fn.result,
      leave,
      targets: [],
    });
  });
  fn.lowered.parameterNames = names;
  fn.lowered.lines = [...body.prologue, ...lines];
  fn.lowered.steps = fn.lowered.steps.map((step) => ({
    ...step,
    line: step.line + body.prologue.length,
  }));
}

export function lowerFunctionBody(body: Body, node: ts.ConciseBody, flow: Flow): void {
  if (!ts.isBlock(node)) return attempt(body, () => lowerReturn(body, node, node, flow));
  hoistVariables(body, node);
  lowerStatements(body, node.statements, flow);
  const last = node.statements.at(-1);
  if (last && (ts.isReturnStatement(last) || ts.isThrowStatement(last))) return;
  // JavaScript would give undefined, as after a switch that misses a value.
  if (flow.result.admits && flow.result.admits !== "null")
    attempt(body, () => lowerReturn(body, node, undefined, flow));
  else body.emit(`pl_fail(PL_UNDEFINED | ${body.model.site(node)});`);
}

function lowerStatements(body: Body, statements: readonly ts.Statement[], flow: Flow): void {
  for (const each of statements) {
    if (ts.isFunctionDeclaration(each)) body.locals.set(each, { value: functionValue(body, each) });
  }
  const isTop = statements === (body.fn.node.body as ts.Block).statements && !body.context;
  for (const [i, statement] of statements.entries()) {
    const lowerRest = (): void => lowerStatements(body, statements.slice(i + 1), flow);
    let isSplit = false;
    const lower = (): void =>
      attempt(body, () => {
        body.markPlace(statement);
        isSplit = splitOnQuotient(body, statement, lowerRest);
        if (!isSplit) lowerStatement(body, statement, flow);
      });
    if (isTop) body.step(lower);
    else lower();
    if (isSplit) return;
  }
}

/** The statement's C, without braces of its own. */
export function linesOf(body: Body, node: ts.Statement | undefined, flow: Flow): string[] {
  const statements = !node ? [] : ts.isBlock(node) ? node.statements : [node];
  return body.capture(() => lowerStatements(body, statements, flow)).lines;
}

export function lowerStatement(body: Body, node: ts.Statement, flow: Flow): void {
  if (isTypeOnly(node) || ts.isEmptyStatement(node) || ts.isFunctionDeclaration(node)) return;
  if (ts.isBlock(node)) return body.emitBlock("", linesOf(body, node, flow));
  if (ts.isVariableStatement(node)) return lowerVariables(body, node.declarationList);
  if (ts.isExpressionStatement(node)) return lowerWholeEffects(body, node.expression);
  if (ts.isReturnStatement(node)) return lowerReturn(body, node, node.expression, flow);
  if (ts.isThrowStatement(node)) return lowerThrow(body, node);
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

/** A refused condition does not hide the refusals in the statements that it guards. */
export function lowerWholeCondition(body: Body, expression: ts.Expression): string {
  let condition = "0";
  attempt(body, () => (condition = body.whole(expression, () => lowerCondition(body, expression))));
  return condition;
}

function lowerIf(body: Body, node: ts.IfStatement, flow: Flow): void {
  const { expression, thenStatement, elseStatement } = node;
  const known = body.model.constants.of(expression);
  const condition = known ? String(!!known.value) : lowerWholeCondition(body, expression);
  if (condition === "true" || condition === "false") {
    const taken = condition === "true" ? thenStatement : elseStatement;
    return taken && lowerStatement(body, taken, flow);
  }
  body.emitBranch(
    condition,
    linesOf(body, thenStatement, flow),
    linesOf(body, elseStatement, flow),
  );
}

function lowerReturn(
  body: Body,
  node: ts.Node,
  expression: ts.Expression | undefined,
  flow: Flow,
): void {
  const { result } = flow;
  const lower = (each: ts.Expression): Value =>
    body.whole(each, () => lowerExpression(body, each, result.use.signMatters));
  if (result === body.fn.result) body.model.include(result.demands, "lasting");
  const value = expression ? lower(expression) : UNDEFINED;
  if (flow.fillsArray && value.kind === "integer") body.model.widen(result, widthOf(value));
  const code = convert(body, expression ?? node, value, result);
  flow.leave(result.type.kind === "void" ? undefined : code);
}
