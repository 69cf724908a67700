// Chooses the code and the tables that lie in RAM, where no flash cache can make them wait.
//
// Besides `@ram`, the library has `@rare` for a path to keep out of its callers, `@flash` for a rare
// one that need not follow them to RAM either, and `@inline` for one too short to be worth a call.

import ts from "typescript";
import type { Encoder } from "../logging/encoders.ts";
import { commentsBefore } from "../syntax.ts";
import { encoderSteps, type Entry } from "./entries.ts";
import { type NativeFunction } from "./functions.ts";
import type { Model } from "./model.ts";

function hasMark(declaration: ts.Node, mark: "ram" | "rare" | "flash" | "inline"): boolean {
  const inLastComment = String.raw`[\s*]@${mark}\b(?:(?!\*/)[^])*\*/(\s*//.*)*\s*$`;
  return new RegExp(inLastComment).test(commentsBefore(declaration));
}

function isMarked(declaration: ts.Node): boolean {
  return (
    hasMark(declaration, "ram") || (ts.isClassElement(declaration) && isMarked(declaration.parent))
  );
}

export class Placement {
  private readonly inRam: Set<NativeFunction>;
  /** Those that code in flash calls. */
  private readonly calledFromFlash: Set<NativeFunction>;

  constructor(
    private readonly model: Model,
    functions: readonly NativeFunction[],
    entries: readonly Entry[],
    handlers: readonly NativeFunction[],
  ) {
    const marked = functions.filter((fn) => isMarked(fn.declaration) && !fn.isSpare);
    this.inRam = new Set([...marked, ...handlers]);
    for (const { lowered } of this.inRam) {
      for (const callee of lowered.callees.keys()) {
        if (!hasMark(callee.declaration, "flash")) this.inRam.add(callee);
      }
    }
    const inFlash = functions.filter((fn) => !this.inRam.has(fn));
    this.calledFromFlash = new Set([
      ...inFlash.flatMap(({ lowered }) => [...lowered.callees.keys()]),
      ...entries.flatMap(({ versions }) => versions),
    ]);
  }

  /** The attribute that places a function. */
  ofFunction(fn: NativeFunction): string {
    if (hasMark(fn.declaration, "inline")) return "__attribute__((always_inline)) ";
    if (hasMark(fn.declaration, "rare") || hasMark(fn.declaration, "flash")) {
      return `${this.inRam.has(fn) ? "PL_RAM " : ""}__attribute__((cold, noinline)) `;
    }
    if (!this.inRam.has(fn)) return "";
    // Inlined into a caller in flash, a marked function would be in flash too.
    const staysApart = isMarked(fn.declaration) && this.calledFromFlash.has(fn);
    return staysApart ? "PL_RAM __attribute__((noinline)) " : "PL_RAM ";
  }

  /** For the bridge's code that calls `fn`, which is in RAM only if the mark asks for speed there. */
  ofBinding(fn: NativeFunction): string {
    return this.inRam.has(fn) && isMarked(fn.declaration) ? "PL_RAM " : "";
  }

  ofEncoder(encoder: Encoder): string {
    return encoderSteps(this.model, encoder).every((step) => this.inRam.has(step)) ? "PL_RAM " : "";
  }

  ofTable(name: string): string {
    const use = new RegExp(`\\b${name}\\b`);
    const isRead = [...this.inRam].some((fn) => fn.lowered.lines.some((line) => use.test(line)));
    return isRead ? "PL_RAM_TABLE " : "";
  }
}
