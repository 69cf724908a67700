// Changes to the text of a finished script, which keep track of where its code goes.

import ts from "typescript";

export interface Cut {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface Shortened {
  readonly code: string;
  /** Where the code that was at `offset` is now. Offsets must be asked for in rising order. */
  move(offset: number): number;
}

/** Every node and token in order. A minified script nests too deeply for recursion. */
export function* nodesOf(script: string): Iterable<ts.Node> {
  const file = ts.createSourceFile("script.js", script, ts.ScriptTarget.ES2015, true);
  for (const stack: ts.Node[] = [file]; stack.length > 0;) {
    const node = stack.pop() as ts.Node;
    yield node;
    const children = node.getChildren(file);
    for (let i = children.length - 1; i >= 0; i--) stack.push(children[i]);
  }
}

/** @param cuts in order, and apart. */
export function applyCuts(script: string, cuts: readonly Cut[]): Shortened {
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
