// Functions that are called from outside native code, with values that nothing predicts.

import ts from "typescript";
import type { Encoder } from "../logging/encoders.ts";
import type { Cell } from "./cells.ts";
import { checkSignature, refuse } from "./check.ts";
import { closureOf, codeOf, isOptional, type Code, type NativeFunction } from "./functions.ts";
import { holdAnything } from "./lowering/demands.ts";
import type { Model } from "./model.ts";
import { mayRetry } from "./retries.ts";
import { describeType, joinNothing, markerOf, nothingIn, type NativeType } from "./types.ts";

export interface Entry {
  readonly declaration: ts.Declaration;
  /** The bridge calls the first that can hold the arguments; integers come first. */
  readonly versions: readonly NativeFunction[];
  /** Where a version that overflowed before it changed anything starts again. */
  readonly retry?: NativeFunction;
}

const FLOAT: NativeType = { kind: "float" };

function open(model: Model, fn: NativeFunction): NativeFunction {
  if (fn.owner) model.candidates([fn.owner]);
  fn.parameters.forEach((cell, i) => {
    const parameter = fn.node.parameters[i];
    const nothing = joinNothing(
      nothingIn(model.typeAt(parameter)),
      isOptional(parameter) ? "undefined" : undefined,
    );
    model.widen(cell, "int32");
    model.update(cell, "needsDouble", true);
    if (cell.type.kind !== "any") model.update(cell, "nothing", joinNothing(cell.nothing, nothing));
    if (cell.type.kind === "object") model.candidates(cell.type.ancestry);
  });
  model.update(fn.result.use, "signMatters", true);
  return model.functions.reach(fn);
}

/** The version that takes each parameter as it is declared. */
export function declaredVersion(model: Model, declaration: ts.Declaration): NativeFunction {
  const { parameters } = codeOf(declaration) as Code;
  return open(
    model,
    model.functions.version(
      declaration,
      parameters.map((each) => model.functions.declaredType(each)),
    ),
  );
}

export function encoderSteps(model: Model, encoder: Encoder): NativeFunction[] {
  model.encoders.set(encoder.name, encoder);
  return encoder.steps.map((step) =>
    declaredVersion(model, model.project.libraryItem(encoder.file, step)),
  );
}

function checkResult(model: Model, fn: NativeFunction, cell: Cell): void {
  const { kind } = cell.type;
  const at = fn.node.type ?? fn.node;
  if (cell.nothing === "either") holdAnything(model, cell);
  if (kind === "printable" || kind === "int64")
    refuse(at, `give interpreted code ${describeType(cell.type)}; return a number`);
  if (kind === "array" || kind === "view") model.include(cell.demands, "real");
  if (kind === "record") model.include(cell.demands, "returned");
  for (const member of cell.members.values()) checkResult(model, fn, member);
}

/** Two records in a result that have the same keys may be one object, as in `[row, row]`. */
function keepTwinsApart(model: Model, result: Cell): void {
  const within = ({ members }: Cell): Cell[] =>
    [...members.values()].flatMap((each) => [each, ...within(each)]);
  const records = within(result).filter(({ type }) => type.kind === "record");
  for (const cell of records) {
    const isTwin = (other: Cell): boolean =>
      other !== cell && [...other.shapes].some((shape) => cell.shapes.has(shape));
    if (records.some(isTwin)) model.include(cell.demands, "real");
  }
}

export function entryOf(model: Model, declaration: ts.Declaration): Entry {
  const { functions, project, fractions } = model;
  const code = codeOf(declaration) as Code;
  checkSignature(code);
  const isLibrary = project.isLibrary(declaration);
  const versions: NativeFunction[] = [];
  const version = (
    isFloat: (parameter: ts.ParameterDeclaration) => boolean,
    isSpare = false,
  ): NativeFunction => {
    const types = code.parameters.map((each): NativeType => {
      const marker = markerOf(project, each.type);
      const declared = functions.declaredType(each);
      const isEnum = model.typeAt(each).getNonNullableType().flags & ts.TypeFlags.EnumLike;
      const isOpen = isLibrary
        ? marker === "Float"
        : declared.kind === "integer" && !marker && !isEnum;
      return !isOpen
        ? declared
        : functions.useOf(each).isReadExactly && isFloat(each)
          ? FLOAT
          : { kind: "integer" };
    });
    const fn = open(model, functions.version(declaration, types, isSpare));
    checkResult(model, fn, fn.result);
    if (!isLibrary) keepTwinsApart(model, fn.result);
    return fn;
  };
  const main = version(() => false);
  const foreseen = version((each) => isLibrary || fractions.reach(each));
  versions.push(...new Set([main, foreseen]));
  if (isLibrary) return { declaration, versions };

  const retries = versions.some(mayRetry);
  const takesIntegers = foreseen.parameters.some(
    (cell) => cell.type.kind === "integer" && cell.use.isReadExactly && !cell.staysWhole,
  );
  if (!retries && !takesIntegers) return { declaration, versions };
  const spare = version(() => true, true);
  if (closureOf([spare]).some(({ lowered }) => lowered.refusals.length > 0))
    return { declaration, versions };
  return { declaration, versions: [...versions, spare], retry: retries ? spare : undefined };
}
