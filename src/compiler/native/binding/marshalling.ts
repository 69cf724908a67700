// C that turns the engine's values into native ones, and back.

import { cString, indent } from "../c-text.ts";
import { memberName } from "../c-types.ts";
import type { Cell } from "../cells.ts";
import { cType } from "../integers.ts";
import { arrayNeeds, arrayObject } from "../lowering/buffers.ts";
import type { Model } from "../model.ts";
import { bufferClass } from "../types.ts";
import type { ClassTable } from "./class-table.ts";

export interface Input {
  readonly cell: Cell;
  readonly slot: string;
  /** For error messages. */
  readonly label: string;
}

/** Whether a slot's number, if it is one, is among those that the cell holds. */
export function fitTest({ cell, slot }: Input): string[] {
  if (cell.type.kind !== "integer" || !cell.use.isReadExactly || cell.staysWhole) return [];
  const isSigned = cell.use.signMatters && !cell.holdsNegativeZero;
  return [`pl_fits(${slot}, ${cell.range.min}ll, ${cell.range.max}ll, ${isSigned})`];
}

function conversion(
  classes: ClassTable,
  { cell, slot, label }: Input,
  name: string,
): [string[], string] {
  const { type } = cell;
  const what = cString(label);
  switch (type.kind) {
    case "array":
    case "view": {
      const arrayClass = bufferClass(type);
      return [[], `PL_ARRAY(${arrayClass}, ${slot}, ${arrayNeeds(cell.demands)}, ${what})`];
    }
    case "printable":
      return [
        [`char ${name}_digits[PL_DIGITS];`, `pl_prepare_printable(the, ${slot});`],
        `pl_printable(${slot}, ${name}_digits)`,
      ];
    case "object":
      return [[], `pl_object(the, ${slot}, ${classes.test(type.ancestry)})`];
    case "integer": {
      if (!cell.use.isReadExactly) return [[], `pl_to_bits(the, ${slot})`];
      const width = cType(cell.range).replace("_t", "");
      const value = `pl_to_${width}(the, ${slot}, ${cell.use.signMatters}, ${what})`;
      const zero = cell.holdsNegativeZero
        ? `pl_is_negative_zero(${slot}) ? PL_NEGATIVE_ZERO : `
        : "";
      return [[], zero + value];
    }
    case "any":
      return [[], `pl_read_any(${slot}, 0)`];
    case "void":
      return [[], "0"];
    default:
      return [[], `pl_to_${type.kind === "int64" ? "wide" : type.kind}(the, ${slot}, ${what})`];
  }
}

/** Declares `input0`, `input1` and so on. Pointers into the heap are taken after all that can collect. */
export function declareInputs(
  { cTypes }: Model,
  classes: ClassTable,
  inputs: readonly Input[],
): string[] {
  const early: string[] = [];
  const late: string[] = [];
  inputs.forEach((input, i) => {
    const { cell, slot } = input;
    const [preparation, content] = conversion(classes, input, `input${i}`);
    const type = cTypes.of(cell);
    const there = cell.isPointer ? content : `((${type}){${content}, true})`;
    const value = cell.nothing
      ? `pl_is_${cell.nothing}(${slot}) ? ${cTypes.zero(cell)} : ${there}`
      : content;
    early.push(...preparation);
    const mayMove = /^(array|view|text|any|printable)$/.test(cell.type.kind);
    (mayMove ? late : early).push(`${type} const input${i} = ${value};`);
    const isBuffer = cell.type.kind === "array" || cell.type.kind === "view";
    if (isBuffer && cell.demands.has("real")) late.push(`pl_note_array(pl_instance_in(${slot}));`);
  });
  return [...early, ...late];
}

/** Whether a collection could move or free a part of this result while the engine's form is made. */
export function needsHold(cell: Cell, isMember: boolean = false): boolean {
  if (/^(array|view|text)$/.test(cell.type.kind)) return true;
  if (/^(object|plain|list|any)$/.test(cell.type.kind)) return isMember;
  return [...cell.members.values()].some((member) => needsHold(member, true));
}

function putRecord(model: Model, cell: Cell, code: string, slot: string, depth: number): string[] {
  const last = `last${depth}`;
  const put = (key: string, target: string): string[] =>
    putValue(
      model,
      cell.members.get(key) as Cell,
      `${code}.${memberName(cell, key)}`,
      target,
      depth + 1,
    );
  if (cell.type.kind === "record" && cell.type.isTuple) {
    const items = [...cell.members.keys()].flatMap((key) => [
      `${last} = pl_push_item(the);`,
      ...put(key, last),
    ]);
    return [
      "{",
      ...indent([
        `txSlot* ${last};`,
        ...items,
        `pl_put_tuple(the, ${slot}, ${cell.members.size});`,
      ]),
      "}",
    ];
  }
  // Keys go in one by one, since a member may be missing, or come in another order.
  const shapes = [...cell.shapes];
  const properties = (shape: number): string[] =>
    model.shapes[shape].flatMap((key) => [
      `${last} = pl_add_property(the, ${last}, ${model.key(key)});`,
      ...put(key, last),
    ]);
  const lines = shapes.flatMap((shape) =>
    shapes.length === 1
      ? properties(shape)
      : [`if (${code}.shape == ${shape}) {`, ...indent(properties(shape)), "}"],
  );
  return ["{", ...indent([`txSlot* ${last} = pl_put_object(the, ${slot});`, ...lines]), "}"];
}

function putContent(model: Model, cell: Cell, code: string, slot: string, depth: number): string[] {
  const { type } = cell;
  switch (type.kind) {
    case "record":
      return putRecord(model, cell, code, slot, depth);
    case "array":
    case "view":
      return [`pl_write_reference(${slot}, ${arrayObject(model, type, code)});`];
    case "text":
      return [`pl_write_text(${slot}, ${code});`];
    case "object":
      return [`pl_write_reference(${slot}, ${code}->script);`];
    case "plain":
    case "list":
      return [`pl_write_reference(${slot}, ${code});`];
    case "any":
      return [`pl_assign(${slot}, PL_SLOT(${code}));`];
    case "float":
      return [`pl_write_double(${slot}, ${code});`];
    default:
      return [`pl_write_${model.cTypes.ofContent(cell).replace("_t", "")}(${slot}, ${code});`];
  }
}

/** @param slot holds undefined, and does not move. */
function putValue(model: Model, cell: Cell, code: string, slot: string, depth: number): string[] {
  const nothing = cell.nothing === "null" ? [`${slot}->kind = XS_NULL_KIND;`] : [];
  if (cell.type.kind === "void") return nothing;
  if (!cell.nothing) return putContent(model, cell, code, slot, depth);
  const hasData = /^(array|view|text)$/.test(cell.type.kind);
  const isThere = !cell.isPointer ? `${code}.is_set` : hasData ? `${code}.data` : code;
  const content = putContent(model, cell, cell.isPointer ? code : `${code}.value`, slot, depth);
  return [...nothing, `if (${isThere}) {`, ...indent(content), "}"];
}

/** Gives the script what `result` holds. */
export function putResult(model: Model, cell: Cell): string[] {
  return putValue(model, cell, "result", "mxResult", 0);
}
