// Espruino's "pretokenised" form, in which a keyword is one byte. It is no longer JavaScript, so it
// is only for a script that the board could not store otherwise.

import ts from "typescript";
import { applyCuts, nodesOf, type Cut } from "./cuts.ts";
import type { Lowered } from "./lower.ts";

/** LEX_R_IF and those after it in Espruino's jslex.h. Stored code relies on them staying put. */
const FIRST_KEYWORD = 163;
const KEYWORDS = (
  "if else do while for break continue function return var let const this throw try catch " +
  "finally true false null undefined new in instanceof switch case default delete typeof void"
).split(" ");

/** @returns code with a character for each byte. */
export function pack(lowered: Lowered): Lowered {
  const script = lowered.code;
  const cuts: Cut[] = [];
  for (const node of nodesOf(script)) {
    const index = KEYWORDS.indexOf(ts.tokenToString(node.kind) ?? "");
    if (index < 0) continue;
    // The byte needs no spaces around it.
    const start = Math.max(node.pos, cuts.at(-1)?.end ?? 0);
    const end = node.end + Number(script[node.end] === " ");
    cuts.push({ start, end, text: String.fromCharCode(FIRST_KEYWORD + index) });
  }
  const { code, move } = applyCuts(script, cuts);
  const places = lowered.places.map((place) => ({ ...place, offset: move(place.offset) }));
  return { ...lowered, code, places };
}
