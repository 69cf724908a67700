// Two forms from after ES5 that Espruino runs well, and that spare its Storage the word `function`.

import ts from "typescript";
import { isCallee } from "./hoisting.ts";

interface Cut {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface Shortened {
  readonly code: string;
  /** Where the code that was at `offset` is now. Offsets must be asked for in rising order. */
  move(offset: number): number;
}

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
  function visit(node: ts.Node): void {
    if (ts.isFunctionExpression(node) && !node.name) cuts.push(...cutsFor(node));
    ts.forEachChild(node, visit);
  }
  visit(ts.createSourceFile("script.js", script, ts.ScriptTarget.ES5, true));

  const pieces = cuts.map(
    ({ start, text }, i) => script.slice(cuts[i - 1]?.end ?? 0, start) + text,
  );
  let next = 0;
  let saved = 0;
  return {
    code: pieces.join("") + script.slice(cuts.at(-1)?.end ?? 0),
    move(offset) {
      for (; next < cuts.length && cuts[next].end <= offset; next++) {
        saved += cuts[next].end - cuts[next].start - cuts[next].text.length;
      }
      return Math.min(offset, cuts[next]?.start ?? offset) - saved;
    },
  };
}
