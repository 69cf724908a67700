// Decides which built-ins a script can reach: those it names, and those the language calls itself.
import { stringOf, type Instruction } from "./instructions.ts";
import type { Builtin } from "./optional-builtins.ts";

/** Groups that are built only for a script that has one of these names or `<instructions>`. */
const OPTIONAL_FAMILIES: Readonly<Record<string, RegExp>> = {
  BigInt: /^(<bigint_[12]>|BigInt|(get|set)?Big(Int|Uint)64(Array)?)$/,
  Date: /^Date$/,
  Generator: /^<((async_)?generator_function|for_await_of|yield)>$|^asyncIterator$/,
  JSON: /^JSON$/,
  MapSet: /^(Map|Set|WeakMap|WeakSet|WeakRef|FinalizationRegistry)$/,
  Math: /^Math$/,
  Proxy: /^(Proxy|Reflect)$/,
  // String's match, matchAll and search make one from a string.
  RegExp: /^(<regexp>|RegExp|match|matchAll|search)$/,
};

/** Classes that share a group with others, and that no value can lead to. */
const OPTIONAL_OWNERS =
  /^(Map|Set|WeakMap|WeakSet|WeakRef|FinalizationRegistry|Proxy|Reflect|DataView)$/;

/** Methods that the engine calls by itself: for any object, and for those of one class. */
const IMPLICIT = /^(Symbol_\w+|toString|valueOf|next|return|throw|values)$/;
const IMPLICIT_FOR: Readonly<Record<string, readonly string[]>> = {
  Array: ["join"],
  Date: ["parse", "toISOString", "toJSON"],
  Map: ["entries", "set"],
  Promise: ["resolve", "then"],
  RegExp: ["exec"],
  Set: ["add"],
  TypedArray: ["join"],
  WeakMap: ["set"],
  WeakSet: ["add"],
};

/** Second names of one function. */
const ALIASES = { trimLeft: "trimStart", trimRight: "trimEnd", toGMTString: "toUTCString" };

const NEEDS_PARSER = /^fx_(eval|(Async)?(Generator)?Function)$/;
const READS_A_NAME = /^(get_property|get_super|symbol|get_(this_)?variable)$/;

export interface Selection {
  /** The function of the port that takes the place of one of the engine's, if that is left out. */
  readonly standInFor: (callback: string) => string | undefined;
  /** Whether the script has an instruction of this name. */
  readonly hasInstruction: (op: string) => boolean;
  readonly hasFamily: (family: string) => boolean;
}

export function selectBuiltins(
  builtins: readonly Builtin[],
  instructions: readonly Instruction[],
): Selection {
  const used = usedNames(instructions);
  const absentFamilies = new Set(
    Object.keys(OPTIONAL_FAMILIES).filter(
      (family) => ![...used].some((name) => OPTIONAL_FAMILIES[family].test(name)),
    ),
  );
  const hasFamily = (family: string): boolean => !absentFamilies.has(family);

  const absent = new Set(builtins.map(({ callback }) => callback));
  for (const builtin of builtins) {
    if (hasFamily(builtin.family) && isReachable(builtin, used)) absent.delete(builtin.callback);
  }
  const standInFor = (callback: string): string | undefined =>
    NEEDS_PARSER.test(callback) ? "pl_no_parser" : absent.has(callback) ? "pl_absent" : undefined;
  return { standInFor, hasFamily, hasInstruction: (op) => used.has(`<${op}>`) };
}

/** String constants count, since `object[name]` may be given any of them. */
function usedNames(instructions: readonly Instruction[]): Set<string> {
  const used = new Set<string>();
  for (const instruction of instructions) {
    used.add(`<${instruction.op}>`);
    const name = READS_A_NAME.test(instruction.op) ? instruction.name : stringOf(instruction);
    if (name !== undefined) used.add(name);
  }
  for (const [alias, name] of Object.entries(ALIASES)) if (used.has(alias)) used.add(name);
  return used;
}

function isReachable(
  { callback, family, kind, name }: Builtin,
  used: ReadonlySet<string>,
): boolean {
  const owner = /^fx_([A-Z][a-zA-Z]*?)(Iterator)?(_|$)/.exec(callback)?.[1] ?? "";
  if (OPTIONAL_OWNERS.test(owner) && !used.has(owner)) return false;
  // Accessors are few, and a constructor can be reached from its instances.
  if (kind === "accessor" || (kind === "function" && family !== "Global")) return true;
  return used.has(name) || IMPLICIT.test(name) || (IMPLICIT_FOR[owner]?.includes(name) ?? false);
}
