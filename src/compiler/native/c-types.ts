// The C type of each cell. Records become structs, one for each list of members.

import { indent, Names } from "./c-text.ts";
import type { Cell } from "./cells.ts";
import type { NativeType } from "./types.ts";

const SIMPLE_TYPES = {
  float: "double",
  boolean: "bool",
  text: "pl_text",
  printable: "const char*",
  int64: "int64_t",
  plain: "pl_slot*",
  list: "pl_slot*",
  view: "pl_DataView",
  object: "pl_instance*",
  any: "pl_spare",
  // A stand-in, for a variable that only ever holds undefined.
  void: "char",
};

export function simpleType(type: Exclude<NativeType, { kind: "integer" | "record" }>): string {
  return type.kind === "array" ? `pl_${type.class}` : SIMPLE_TYPES[type.kind];
}

export function memberName(cell: Cell, key: string): string {
  return `${new Names().local(key)}_${[...cell.members.keys()].indexOf(key)}`;
}

export class CTypes {
  private readonly structs = new Map<string, string>();

  /** The type of the value itself, apart from whether it is there. */
  ofContent(cell: Cell): string {
    const { type } = cell;
    if (type.kind === "integer") return cell.integerType;
    if (type.kind === "float" && !cell.needsDouble) return "float";
    if (cell.choices) return "uint8_t";
    if (type.kind !== "record") return simpleType(type);
    const members = [...cell.members].map(
      ([key, member]) => `${this.of(member)} ${memberName(cell, key)};`,
    );
    const hasShape = cell.shapes.size > 1 || members.length === 0;
    return this.struct(hasShape ? [...members, "uint16_t shape;"] : members);
  }

  of(cell: Cell): string {
    const content = this.ofContent(cell);
    if (!cell.nothing || cell.isPointer) return content;
    return this.struct([`${content} value;`, "bool is_set;"]);
  }

  ofResult(cell: Cell): string {
    return cell.type.kind === "void" ? "void" : this.of(cell);
  }

  /** All zeros, which also stands for nothing. */
  zero(cell: Cell): string {
    return `(${this.of(cell)}){0}`;
  }

  private struct(members: readonly string[]): string {
    const definition = ["typedef struct {", ...indent(members), "}"].join("\n");
    const name = this.structs.get(definition) ?? `pl_record_${this.structs.size}`;
    this.structs.set(definition, name);
    return name;
  }

  /** Each after those that it holds. */
  definitions(): string[] {
    return [...this.structs].map(([definition, name]) => `${definition} ${name};\n`);
  }
}
