// Makes a script add up, in `$spentUs`, the time that Espruino would take over it. The engine
// parses code each time it runs it, so time goes by the length of the text. docs/performance.md has
// the measurements to which the two figures are fitted.

import ts from "typescript";

const CALL_US = 70;
const CHARACTER_US = 5.3;
/** Code that is only passed over is not looked up or evaluated. */
const SKIPPED_SHARE = 0.1;

const isLoop = (node) =>
  ts.isForStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node);

/** The parts of `node` that run on some of the occasions when it does, or on more. */
function branchesOf(node): ts.Node[] {
  if (ts.isFunctionLike(node)) return [node["body"]];
  if (ts.isIfStatement(node)) return [node.thenStatement, node.elseStatement].filter(Boolean);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (isLoop(node)) return [node.statement];
  const operator = ts.isBinaryExpression(node) && node.operatorToken.getText();
  return operator === "&&" || operator === "||" ? [node.right] : [];
}

/** @returns the metered script, and the way from an offset in `script` to the same place in it. */
export function meter(script: string) {
  const file = ts.createSourceFile("firmware.js", script, ts.ScriptTarget.ES5, true);
  const insertions: { at: number; text: string }[] = [];

  function charge(node: ts.Node, extraUs: number) {
    const opening = { at: node.getStart(), text: "" };
    insertions.push(opening);
    const cost = `$spentUs+=${Math.round(extraUs + CHARACTER_US * (node.getWidth() - saving(node)))}`;
    if (ts.isBlock(node) || ts.isSourceFile(node)) {
      Object.assign(opening, { at: opening.at + Number(ts.isBlock(node)), text: `${cost};` });
    } else {
      const isExpression = ts.isExpression(node);
      opening.text = isExpression ? `(${cost},` : `{${cost};`;
      insertions.push({ at: node.end, text: isExpression ? ")" : "}" });
    }
  }

  /** Meters the branches within `node`. @returns the characters' worth that it does not pay for. */
  function saving(node: ts.Node): number {
    const branches = branchesOf(node);
    let saved = 0;
    ts.forEachChild(node, (child) => {
      if (!branches.includes(child)) return void (saved += saving(child));
      const header = isLoop(node) ? node.getWidth() - child.getWidth() : 0;
      charge(child, ts.isFunctionLike(node) ? CALL_US : CHARACTER_US * header);
      saved += (1 - SKIPPED_SHARE) * child.getWidth();
    });
    return saved;
  }

  charge(file, 0);
  insertions.sort((a, b) => a.at - b.at);
  const pieces = insertions.map(
    ({ at, text }, i) => script.slice(insertions[i - 1]?.at ?? 0, at) + text,
  );
  return {
    script: pieces.join("") + script.slice(insertions.at(-1).at),
    moved: (offset: number) =>
      insertions.reduce((place, { at, text }) => place + (at < offset ? text.length : 0), offset),
  };
}
