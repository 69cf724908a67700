// Takes values out of cells and puts them in. A store teaches the cell what it must be able to hold.

import type ts from "typescript";
import { bare, not } from "../c-text.ts";
import { memberName } from "../c-types.ts";
import { Cell } from "../cells.ts";
import { refuse } from "../check.ts";
import { cType, integer, type Range } from "../integers.ts";
import { describeType, isNumber, joinNothing, type Ancestry } from "../types.ts";
import type { Body } from "./body.ts";
import { convertNumber } from "./number-storage.ts";
import { readAs } from "./engine-values.ts";
import { referenceTo, slotsOf } from "./engine-writes.ts";
import { double, single } from "./floats.ts";
import { expectNumber, toBits } from "./numbers.ts";
import { choiceIndex, toPrintable } from "./text.ts";
import {
  assumePresent,
  NEVER,
  nothingValue,
  typeOfValue,
  UNDEFINED,
  type Instance,
  type RecordValue,
  type Value,
} from "./values.ts";
import {
  commonKind,
  demand,
  holdAnything,
  holdAs,
  KINDS_OF_OBJECTS,
  needsAnything,
} from "./demands.ts";

/** The value, which throws if it is undefined or null. */
export function present(body: Body, node: ts.Node, value: Value): Value {
  if (value.absent) body.require(not(value.absent), "PL_UNDEFINED", node);
  return assumePresent(value);
}

/** The value of a cell that `code` reads. */
export function load(
  body: Body,
  cell: Cell,
  code: string,
  signMatters: boolean,
  range?: Range,
): Value {
  const { nothing, type } = cell;
  if (signMatters) body.model.update(cell.use, "signMatters", true);
  if (type.kind === "any") return { kind: "any", code };
  const blurredIn = nothing === "either" ? cell : undefined;
  if (type.kind === "void") return nothing ? { ...nothingValue(nothing), blurredIn } : NEVER;
  if (!nothing) return loadContent(body, cell, code, signMatters, range);
  const content = loadContent(
    body,
    cell,
    cell.isPointer ? code : `${code}.value`,
    signMatters,
    range,
  );
  const pointer = "origins" in content ? `${code}.data` : code;
  return {
    ...content,
    nothing,
    blurredIn,
    absent: `(!${cell.isPointer ? pointer : `${code}.is_set`})`,
  };
}

function loadContent(
  body: Body,
  cell: Cell,
  code: string,
  signMatters: boolean,
  range: Range = cell.range,
): Value {
  const { type, choices } = cell;
  switch (type.kind) {
    case "integer": {
      const stored = cell.holdsNegativeZero ? `pl_plain_zero(${code})` : code;
      const exact = cType(range) === cell.integerType ? stored : `(${cType(range)})${stored}`;
      const isSigned = cell.holdsNegativeZero && signMatters;
      const negativeZero = isSigned ? `(${code} == PL_NEGATIVE_ZERO)` : undefined;
      return integer(exact, range, { width: cell.width, negativeZero });
    }
    case "float":
      return cell.needsDouble ? double(code) : single(code);
    case "record": {
      const members = [...cell.members].map(
        ([key, each]) => [key, load(body, each, `${code}.${memberName(cell, key)}`, true)] as const,
      );
      const shapes = [...cell.shapes];
      const shape = shapes.length > 1 ? `${code}.shape` : String(shapes[0] ?? 0);
      return {
        kind: "record",
        code: shape,
        isTuple: type.isTuple,
        members: new Map(members),
        shapes,
        origins: [cell],
      };
    }
    case "text":
      if (!choices) return { kind: "text", code, origins: [cell] };
      return {
        kind: "text",
        code: `pl_choices_${body.model.choiceList(choices)}[${code}]`,
        origins: ["flash"],
        choice: { index: code, choices },
      };
    case "array":
    case "view":
      return { ...type, code, origins: [cell] };
    default:
      return { ...type, code } as Value;
  }
}

/** The code of `value` as `cell` stores it. */
export function convert(
  body: Body,
  node: ts.Node,
  given: Value,
  cell: Cell,
  depth: number = 0,
): string {
  const { model } = body;
  if (given.kind === "void" && !cell.admits) body.warn(node, "this is undefined");
  const takesIt =
    cell.admits === "either" ||
    cell.admits === given.nothing ||
    (!cell.isState && !!cell.admits && given.nothing === "either");
  const value = takesIt ? given : present(body, node, given);
  if (needsAnything(body, node, value, cell)) holdAnything(model, cell);
  if (cell.type.kind === "any") return `${slotsOf(body, node, [value])}[0]`;
  if (value.kind === "any" && !/^(printable|record)$/.test(cell.type.kind)) {
    const slot = `PL_SLOT(${value.code})`;
    const read = body.inCopy("any", () => readAs(body, node, slot, cell.type, cell.admits, false));
    return convert(body, node, read, cell);
  }
  if (value.absent) model.update(cell, "nothing", joinNothing(cell.nothing, value.nothing));
  if (value.kind === "void" || value.kind === "never") return model.cTypes.zero(cell);
  if (value.kind === "function") {
    refuse(node, "hold a function in a variable; name it with `const`, or pass it straight on");
  }
  if (cell.type.kind === "void") model.update(cell, "type", typeOfValue(value));

  const { lines, result } = body.capture(() =>
    convertContent(body, node, assumePresent(value), cell, depth),
  );
  const isWrapped = cell.nothing && !cell.isPointer;
  const code = isWrapped ? `((${model.cTypes.of(cell)}){${result}, true})` : result;
  if (!value.absent) body.emit(...lines);
  if (!value.absent) return code;
  const name = body.names.local("maybe");
  body.emit(`${model.cTypes.of(cell)} ${name} = {0};`);
  body.emitBranch(not(value.absent), [...lines, `${name} = ${code};`], []);
  return name;
}

function convertContent(
  body: Body,
  node: ts.Node,
  value: Value,
  cell: Cell,
  depth: number,
): string {
  const common = commonKind(cell, value, depth);
  if (common && common !== cell.type.kind) holdAs(body.model, cell, { kind: common });
  const { type } = cell;
  if (!cell.use.isReadExactly) return bare(toBits(body, node, value).bits);
  if (isNumber(type)) return convertNumber(body, node, expectNumber(body, node, value), cell);
  if (type.kind === "printable") return toPrintable(body, node, value);
  if (type.kind === "int64" && (isNumber(value) || value.kind === "boolean")) {
    return value.kind === "float" ? `pl_wrap64(${bare(value.code)})` : bare(value.code);
  }
  const takesAnyObject = type.kind === "plain" || (type.kind === "list" && value.kind !== "plain");
  if (takesAnyObject && KINDS_OF_OBJECTS.test(value.kind)) return referenceTo(body, node, value);
  if (type.kind === "object" && value.kind === "object")
    return convertInstance(body, node, value, cell, type.ancestry);
  if (type.kind === "record" && value.kind === "record" && type.isTuple === value.isTuple) {
    return convertRecord(body, node, value, cell, depth);
  }
  if (describeType(type) !== describeType(value)) {
    refuse(
      node,
      `hold both ${describeType(type)} and ${describeType(value)} here; give each a variable or a function of its own`,
    );
  }
  if (cell.choices && value.kind === "text") return choiceIndex(body, node, value, cell.choices);
  for (const need of cell.demands) demand(body, node, value, need);
  return bare(value.code);
}

function convertInstance(
  body: Body,
  node: ts.Node,
  value: Instance,
  cell: Cell,
  held: Ancestry,
): string {
  const { model } = body;
  const added = value.ancestry.filter((part) => !held.includes(part));
  if (cell.hasDeclaredClass) return narrowInstance(body, node, value, held).code;
  if (added.length > 0)
    model.update(cell, "type", { kind: "object", ancestry: [...held, ...added] });
  return value.code;
}

/** The object as one of `ancestry`, which is checked unless its own says so. */
export function narrowInstance(
  body: Body,
  node: ts.Node,
  value: Instance,
  ancestry: Ancestry,
): Instance {
  const { model } = body;
  const allowed = model.candidates(ancestry);
  if (model.candidates(value.ancestry).every((each) => allowed.includes(each))) return value;
  const kept = body.keep(value);
  body.require(model.isAmong(`${kept.code}->id`, allowed), "PL_WRONG_TYPE", node);
  return { ...kept, ancestry };
}

function convertRecord(
  body: Body,
  node: ts.Node,
  value: RecordValue,
  cell: Cell,
  depth: number,
): string {
  const { model } = body;
  for (const shape of value.shapes) model.include(cell.shapes, shape);
  for (const need of cell.demands) demand(body, node, value, need);
  for (const key of value.members.keys()) {
    if (cell.members.has(key)) continue;
    cell.members.set(key, new Cell(undefined, { isReadExactly: true, signMatters: true }));
    model.noteChange(cell);
  }
  const parts = [...cell.members].map(([key, member]) => {
    for (const need of cell.demands) model.include(member.demands, need);
    return convert(body, node, value.members.get(key) ?? UNDEFINED, member, depth + 1);
  });
  if (cell.shapes.size > 1 || parts.length === 0) parts.push(value.code);
  return `((${model.cTypes.ofContent(cell)}){${parts.join(", ")}})`;
}
