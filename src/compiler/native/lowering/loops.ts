// Lowers loops, switches and the jumps out of them.

import ts from "typescript";
import { unwrap } from "../../syntax.ts";
import { bare, indent, not } from "../c-text.ts";
import { unsupported } from "../check.ts";
import { cType, hasValue, integer, literalCode, RANGES, type Integer } from "../integers.ts";
import type { Body } from "./body.ts";
import { equality } from "./comparisons.ts";
import { checkExits, emitIteration } from "./iteration.ts";
import { tupleOf } from "./literals.ts";
import { present } from "./storage.ts";
import { declareVariable, lowerVariables } from "./declarations.ts";
import { lowerExpression } from "./expressions.ts";
import { emitLoop, indexValue, sequenceOf } from "./sequences.ts";
import {
  attempt,
  linesOf,
  lowerStatement,
  lowerWholeCondition,
  lowerWholeEffects,
  type Flow,
} from "./statements.ts";
import { NEVER, type Value } from "./values.ts";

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
  const { initializer } = node;
  if (node.awaitModifier || !ts.isVariableDeclarationList(initializer)) unsupported(node);
  const [declaration] = initializer.declarations;
  const whole = unwrap(node.expression);
  const callee =
    ts.isCallExpression(whole) &&
    ts.isPropertyAccessExpression(whole.expression) &&
    whole.expression;
  const isView =
    callee &&
    /^(entries|keys|values)$/.test(callee.name.text) &&
    body.model.typeAt(callee.expression).getNumberIndexType();
  const [source, view] = isView ? [callee.expression, callee.name.text] : [whole, "values"];
  const step = (item: () => Value): void => {
    attempt(body, () => declareVariable(body, declaration, item));
    body.emit(...loopBody(body, node, flow));
    body.markPlace(node);
  };
  let iterable = NEVER;
  attempt(body, () => (iterable = body.whole(source, () => lowerExpression(body, source, false))));
  if (iterable.kind === "plain" || iterable.kind === "any") {
    attempt(body, () => checkExits(body, node));
    const there = present(body, source, iterable);
    return emitIteration(body, source, there, (item) => step(() => item(declaration)));
  }
  let items = sequenceOf(body, source, iterable);
  // Unlike a method, the loop sees items that are added as it runs.
  if (items.value.kind === "list")
    items = { ...items, length: `pl_list_length(${items.value.code})` };
  emitLoop(body, items, (index) =>
    step(() => {
      if (view === "keys") return indexValue(index);
      const item = items.at(declaration, index);
      return view === "entries" ? tupleOf(body, node, "entry", [indexValue(index), item]) : item;
    }),
  );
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

  const test = body.capture(() => (condition ? lowerWholeCondition(body, condition) : "true"));
  const lines = loopBody(body, node, flow);
  lines.push(...body.capture(() => body.markPlace(condition ?? node)).lines);
  // A loop with no counter may be waiting for an interrupt handler to change an array.
  const step = incrementor
    ? body.capture(() => lowerWholeEffects(body, incrementor)).lines
    : ["PL_REREAD();"];
  const exit = [...test.lines, `if (${bare(not(test.result))}) break;`];
  if (ts.isDoStatement(loop)) body.emitBlock("while (true)", [...lines, ...step, ...exit]);
  else if (test.lines.length > 0) body.emitBlock("while (true)", [...exit, ...lines, ...step]);
  else body.emitBlock(`while (${bare(test.result)})`, [...lines, ...step]);
}

/** The number of the first clause that matches, for cases that C cannot switch on. */
function matchingClause(body: Body, node: ts.SwitchStatement, given: Value): Integer {
  const value = body.copy(given);
  const name = body.names.local("clause");
  body.emit(`int32_t ${name} = -1;`);
  node.caseBlock.clauses.forEach((clause, i) => {
    if (ts.isDefaultClause(clause)) return;
    const { expression } = clause;
    const test = body.capture(() =>
      body.whole(expression, () =>
        equality(body, clause, value, lowerExpression(body, expression, false), false),
      ),
    );
    body.emitBranch(
      `${name} < 0`,
      [...test.lines, `if (${bare(test.result)}) ${name} = ${i};`],
      [],
    );
  });
  return integer(name, RANGES.int32);
}

export function lowerSwitch(body: Body, node: ts.SwitchStatement, flow: Flow): void {
  const { clauses } = node.caseBlock;
  const given = body.whole(node.expression, () => lowerExpression(body, node.expression, false));
  const constants = clauses.map((each) =>
    ts.isDefaultClause(each) ? 0 : body.model.constants.of(each.expression)?.value,
  );
  const isDirect =
    given.kind === "integer" &&
    !given.absent &&
    !given.asDouble &&
    constants.every((each) => typeof each === "number");
  const value = isDirect ? given : matchingClause(body, node, given);
  const seen = new Set<number>();
  const lines = clauses.flatMap((clause, i) => {
    const statements = clause.statements.flatMap(
      (each) =>
        body.capture(() =>
          attempt(body, () => (body.markPlace(each), lowerStatement(body, each, flow))),
        ).lines,
    );
    if (ts.isDefaultClause(clause)) return ["default:;", ...indent(statements)];
    const label = isDirect ? (constants[i] as number) : i;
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
