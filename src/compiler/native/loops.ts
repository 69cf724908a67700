// Lowers loops, switches and the jumps out of them.

import ts from "typescript";
import type { Body } from "./body.ts";
import { bare, indent } from "./c-text.ts";
import { refuse, unsupported } from "./check.ts";
import { lowerCondition, lowerExpression } from "./expressions.ts";
import { cType, hasValue, literalCode } from "./integers.ts";
import { elementValue, expectArray } from "./places.ts";
import {
  declareLocal,
  linesOf,
  lowerStatement,
  lowerVariables,
  lowerWholeEffects,
  type Flow,
} from "./statements.ts";
import { describeType } from "./types.ts";

/** A statement that can be left early. A C label is made only when a jump needs one. */
export interface JumpTarget {
  readonly node: ts.Statement;
  breakLabel?: string;
  continueLabel?: string;
}

function isLoop(node: ts.Node): boolean {
  return ts.isIterationStatement(node, false);
}

function hasLabel(node: ts.Node, label: string): boolean {
  const { parent } = node;
  return ts.isLabeledStatement(parent) && (parent.label.text === label || hasLabel(parent, label));
}

export function lowerJump(body: Body, node: ts.BreakOrContinueStatement, flow: Flow): void {
  const label = node.label?.text;
  const isBreak = ts.isBreakStatement(node);
  if (isBreak && label === undefined) return body.emit("break;");
  const target = flow.targets.findLast((each) =>
    isBreak
      ? ts.isLabeledStatement(each.node) && each.node.label.text === label
      : isLoop(each.node) && (label === undefined || hasLabel(each.node, label)),
  );
  if (!target) unsupported(node);
  const key = isBreak ? "breakLabel" : "continueLabel";
  body.emit(`goto ${(target[key] ??= body.names.local(isBreak ? "done" : "next"))};`);
}

export function lowerLabeled(body: Body, node: ts.LabeledStatement, flow: Flow): void {
  const target: JumpTarget = { node };
  lowerStatement(body, node.statement, { ...flow, targets: [...flow.targets, target] });
  if (target.breakLabel) body.emit(`${target.breakLabel}:;`);
}

function loopBody(body: Body, node: ts.IterationStatement, flow: Flow): string[] {
  const target: JumpTarget = { node };
  const lines = linesOf(body, node.statement, { ...flow, targets: [...flow.targets, target] });
  return target.continueLabel ? ["{", ...indent(lines), "}", `${target.continueLabel}:;`] : lines;
}

function lowerForOf(body: Body, node: ts.ForOfStatement, flow: Flow): void {
  const { initializer, expression } = node;
  if (node.awaitModifier || !ts.isVariableDeclarationList(initializer)) unsupported(node);
  const source = body.whole(expression, () => lowerExpression(body, expression, false));
  const array = body.copy(expectArray(expression, source), "items");
  const index = body.names.local("index");
  const { lines } = body.capture(() => {
    declareLocal(body, initializer.declarations[0], () =>
      elementValue(array, `${array.code}.data[${index}]`),
    );
    body.emit(...loopBody(body, node, flow));
  });
  body.emitBlock(`for (int32_t ${index} = 0; ${index} < ${array.code}.length; ${index}++)`, lines);
}

export function lowerLoop(body: Body, node: ts.IterationStatement, flow: Flow): void {
  if (ts.isForOfStatement(node)) return lowerForOf(body, node, flow);
  if (ts.isForInStatement(node)) unsupported(node);
  const loop = node as ts.ForStatement | ts.WhileStatement | ts.DoStatement;
  const { initializer, condition, incrementor }: Partial<ts.ForStatement> = ts.isForStatement(loop)
    ? loop
    : { condition: loop.expression };
  if (initializer && ts.isVariableDeclarationList(initializer)) lowerVariables(body, initializer);
  else if (initializer) lowerWholeEffects(body, initializer);

  const test = body.capture(() =>
    condition ? body.whole(condition, () => lowerCondition(body, condition)) : "true",
  );
  const lines = loopBody(body, node, flow);
  // A loop with no counter may be waiting for an interrupt handler to change an array.
  const step = incrementor
    ? body.capture(() => lowerWholeEffects(body, incrementor)).lines
    : ["PL_REREAD();"];
  const exit = [...test.lines, `if (!${test.result}) break;`];
  if (ts.isDoStatement(loop)) body.emitBlock("while (true)", [...lines, ...step, ...exit]);
  else if (test.lines.length > 0) body.emitBlock("while (true)", [...exit, ...lines, ...step]);
  else body.emitBlock(`while (${bare(test.result)})`, [...lines, ...step]);
}

export function lowerSwitch(body: Body, node: ts.SwitchStatement, flow: Flow): void {
  const value = body.whole(node.expression, () => lowerExpression(body, node.expression, false));
  if (value.kind !== "integer") {
    refuse(node.expression, `switch on a ${describeType(value)}; use \`if\`, or a numeric enum`);
  }
  const seen = new Set<number>();
  const lines = node.caseBlock.clauses.flatMap((clause) => {
    const statements = clause.statements.flatMap(
      (each) => body.capture(() => lowerStatement(body, each, flow)).lines,
    );
    if (ts.isDefaultClause(clause)) return ["default:;", ...indent(statements)];
    const label = body.model.constants.of(clause.expression)?.value;
    if (typeof label !== "number") {
      refuse(clause, "switch on a case that is not a constant number; use `if`");
    }
    // A label that cannot match must not be converted into one that can.
    const canMatch = Number.isInteger(label) && hasValue(value, label) && !seen.has(label);
    seen.add(label);
    return [
      ...(canMatch ? [`case ${literalCode(label, cType(value))}:;`] : []),
      ...indent(statements),
    ];
  });
  body.emitBlock(`switch (${bare(value.code)})`, lines);
}
