// Chooses the code and the tables that lie in RAM, where no flash cache can make them wait.

import ts from "typescript";
import type { Encoder } from "../logging/encoders.ts";
import type { LiveCode } from "../rewrite/live-code.ts";
import { commentsBefore, nameOf, withWrappers } from "../syntax.ts";
import type { Model, NativeFunction } from "./model.ts";

export function canHandleInterrupts(fn: NativeFunction): boolean {
  const isNamedSo = !fn.owner || /^handle(Interrupt|Edge|Tick)$/.test(nameOf(fn.declaration));
  const [first, ...rest] = fn.parameters;
  const takesOneWord =
    !first ||
    (rest.length === 0 && first.type.kind === "integer" && first.integerType !== "int64_t");
  return takesOneWord && !fn.isIntrinsic && isNamedSo;
}

function isHandedOver(reference: ts.Node): boolean {
  const outer = withWrappers(reference);
  return !ts.isCallExpression(outer.parent) || outer.parent.expression !== outer;
}

export class Placement {
  private readonly inRam: Set<NativeFunction>;
  /** Marked functions that code in flash calls. Inlined there, they would be in flash too. */
  private readonly entries: Set<NativeFunction>;

  constructor(
    private readonly model: Model,
    live: LiveCode,
  ) {
    const isHandler = (fn: NativeFunction): boolean =>
      canHandleInterrupts(fn) &&
      live.boundNatives.has(fn.declaration) &&
      (!!fn.owner || !!live.references.get(fn.declaration)?.some(isHandedOver));
    const isMarked = (fn: NativeFunction): boolean =>
      /[\s*]@ram\b(?:(?!\*\/)[^])*\*\/(\s*\/\/.*)*\s*$/.test(commentsBefore(fn.declaration));
    this.inRam = new Set(
      [...model.functions.values()].filter((fn) => isMarked(fn) || isHandler(fn)),
    );
    for (const fn of this.inRam) for (const callee of fn.callees) this.inRam.add(callee);
    const inFlash = [...model.functions.values()].filter((fn) => !this.inRam.has(fn));
    const called = new Set(inFlash.flatMap((fn) => [...fn.callees]));
    this.entries = new Set(
      [...this.inRam].filter(
        (fn) => isMarked(fn) && (called.has(fn) || live.boundNatives.has(fn.declaration)),
      ),
    );
  }

  /** The attribute that places a function. */
  ofFunction(fn: NativeFunction): string {
    if (this.entries.has(fn)) return "PL_RAM __attribute__((noinline)) ";
    return this.inRam.has(fn) ? "PL_RAM " : "";
  }

  ofEncoder(encoder: Encoder): string {
    return this.model.encoder(encoder).every((step) => this.inRam.has(step)) ? "PL_RAM " : "";
  }

  ofTable(name: string): string {
    const use = new RegExp(`\\b${name}\\b`);
    const isRead = [...this.inRam].some((fn) => fn.body.some((line) => use.test(line)));
    return isRead ? "PL_RAM_TABLE " : "";
  }
}
