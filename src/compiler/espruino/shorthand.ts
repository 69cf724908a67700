// Two forms from after ES5 that Espruino runs well, and that spare its Storage the word `function`.

import ts from "typescript";
import { applyCuts, nodesOf, type Cut, type Shortened } from "./cuts.ts";
import { isCallee } from "./hoisting.ts";

/** One of those that `gatherMethods` lists. */
function isMethod({ parent }: ts.FunctionExpression): boolean {
  if (!ts.isPropertyAssignment(parent) || !ts.isIdentifier(parent.name)) return false;
  const call = parent.parent.parent;
  if (!ts.isCallExpression(call) || call.expression.getText() !== "Object.assign") return false;
  return call.arguments[0].getText().endsWith(".prototype") && !/^[gs]et$/.test(parent.name.text);
}

function cutsFor(node: ts.FunctionExpression): Cut[] {
  const keyword = { start: node.getStart(), end: node.parameters.pos - "(".length, text: "" };
  if (isMethod(node)) return [{ ...keyword, start: keyword.start - ":".length }];
  // An arrow would see those of the function around it.
  const mayBeArrow = !/\b(this|arguments)\b/.test(node.getText());
  if (!mayBeArrow || !isCallee(node) || !ts.isParenthesizedExpression(node.parent)) return [];
  const body = node.body.getStart();
  return [keyword, { start: body, end: body, text: "=>" }];
}

/** @param script minified ES5. */
export function withShorthand(script: string): Shortened {
  const cuts: Cut[] = [];
  for (const node of nodesOf(script)) {
    if (ts.isFunctionExpression(node) && !node.name) cuts.push(...cutsFor(node));
  }
  return applyCuts(script, cuts);
}
