// Host functions through which interpreted code reaches native functions and state. The script
// gets each by its number, from the global `$native`.

import ts from "typescript";
import type { Table } from "../constants/literal.ts";
import type { Encoder } from "../logging/encoders.ts";
import { nameOf } from "../syntax.ts";
import { cComment, cString, indent } from "./c-text.ts";
import { ownerOf } from "./classes.ts";
import { cFunction, encoderParameters } from "./emit.ts";
import { cType } from "./integers.ts";
import { Cell, type Model, type NativeFunction, type State } from "./model.ts";
import { canHandleInterrupts, type Placement } from "./placement.ts";
import { cellType } from "./values.ts";

interface Input {
  readonly cell: Cell;
  readonly slot: string;
  /** For error messages. */
  readonly label: string;
}

export class Bindings {
  private readonly definitions: string[] = [];
  private readonly entries: string[] = [];
  private readonly descriptors = new Map<ts.ClassDeclaration, string>();

  constructor(
    private readonly model: Model,
    private readonly placement: Placement,
  ) {}

  /** @returns the host function's number. */
  private add(
    what: string,
    lines: readonly string[],
    section: string = "",
    handler: string = "NULL, NULL",
  ): number {
    const name = `pl_binding_${this.entries.length}`;
    this.definitions.push(
      cComment(what),
      cFunction(`${section}static void ${name}(txMachine* the)`, lines),
    );
    return this.entries.push(`{${name}, ${handler}},`) - 1;
  }

  /** The classes that the bridge checks objects against. */
  get classes(): ts.ClassDeclaration[] {
    return [...this.descriptors.keys()];
  }

  private descriptor(owner: ts.ClassDeclaration): string {
    const name = this.descriptors.get(owner) ?? `pl_class_${this.descriptors.size}`;
    this.descriptors.set(owner, name);
    return `&${name}`;
  }

  private conversion(
    { cell, slot, label }: Input,
    name: string,
    pins: boolean,
  ): [string[], string] {
    const { type } = cell;
    const what = cString(label);
    switch (type.kind) {
      case "array": {
        const pin = pins ? [`pl_pin(the, ${slot}, ${what});`] : [];
        return [pin, `PL_ARRAY(${type.class}, ${slot}, ${cell.isWrittenThrough}, ${what})`];
      }
      case "text":
        return [
          [`char ${name}_digits[PL_DIGITS];`, `pl_prepare_text(the, ${slot});`],
          `pl_text(${slot}, ${name}_digits)`,
        ];
      case "object":
        return [[], `pl_object(the, ${slot}, ${this.descriptor(type.class)})`];
      case "integer": {
        if (!cell.isReadExactly) return [[], `pl_to_bits(the, ${slot})`];
        const width = cType(cell.range).replace("_t", "");
        const value = `pl_to_${width}(the, ${slot}, ${cell.signMatters}, ${what})`;
        const zero = cell.holdsNegativeZero
          ? `pl_is_negative_zero(${slot}) ? PL_NEGATIVE_ZERO : `
          : "";
        return [[], zero + value];
      }
      default:
        return [[], `pl_to_${type.kind === "int64" ? "wide" : type.kind}(the, ${slot}, ${what})`];
    }
  }

  /** Declares `input0`, `input1` and so on. Pointers into the heap are taken after all that can collect. */
  private convert(inputs: readonly Input[], pins: boolean = false): string[] {
    const early: string[] = [];
    const late: string[] = [];
    inputs.forEach((input, i) => {
      const [preparation, value] = this.conversion(input, `input${i}`, pins);
      const { kind } = input.cell.type;
      early.push(...preparation);
      const declaration = `${cellType(this.model, input.cell)} const input${i} = ${value};`;
      (kind === "array" || kind === "text" ? late : early).push(declaration);
    });
    const count = inputs.filter(({ slot }) => slot !== "mxThis").length;
    return [...(count > 0 ? [`pl_require_arguments(the, ${count});`] : []), ...early, ...late];
  }

  private result(cell: Cell, code: string): string {
    if (cell.type.kind === "void") return `${code};`;
    const type = cellType(this.model, cell).replace("_t", "");
    return `pl_return_${type}(the, ${code});`;
  }

  private self(owner: ts.ClassDeclaration | undefined): Input[] {
    return owner
      ? [{ cell: new Cell({ kind: "object", class: owner }), slot: "mxThis", label: "" }]
      : [];
  }

  private call(name: string, inputs: readonly Input[], result: Cell): string[] {
    const args = inputs.map((_, i) => `input${i}`).join(", ");
    return [...this.convert(inputs), "pl_enter();", this.result(result, `${name}(${args})`)];
  }

  function(fn: NativeFunction): number {
    const inputs = fn.parameters.map((cell, i) => ({
      cell,
      slot: `mxArgv(${i})`,
      label: nameOf(fn.node.parameters[i]),
    }));
    const lines = this.call(fn.name, [...this.self(fn.owner), ...inputs], fn.result);
    const owner = fn.owner ? this.descriptor(fn.owner) : "NULL";
    return this.add(
      fn.name,
      lines,
      this.placement.ofFunction(fn),
      canHandleInterrupts(fn) ? `(pl_handler)${fn.name}, ${owner}` : undefined,
    );
  }

  encoder(encoder: Encoder): number {
    const inputs = encoderParameters(encoder).map((cell, i) => ({
      cell,
      slot: `mxArgv(${i})`,
      label: "argument",
    }));
    const result = new Cell({ kind: encoder.target === "buffer" ? "integer" : "void" });
    return this.add(
      encoder.name,
      this.call(`pl_${encoder.name}`, inputs, result),
      this.placement.ofEncoder(encoder),
    );
  }

  table(table: Table): number {
    const name = this.model.table(table, table);
    return this.add(name, [`pl_return_table(the, ${name}, sizeof(${name}));`]);
  }

  /** Tells the bridge the prototype of a class. */
  registration(owner: ts.ClassDeclaration): number {
    return this.add(`class ${nameOf(owner)}`, [
      `pl_register_class(the, ${this.descriptor(owner)});`,
    ]);
  }

  private access(state: State): { self: Input[]; target: string; keptIndex: number } {
    if (ts.isVariableDeclaration(state.declaration))
      return { self: [], target: state.name, keptIndex: -1 };
    const owner = ownerOf(state.declaration);
    const keptIndex = referenceFields(this.model, owner).indexOf(state);
    return { self: this.self(owner), target: `input0->${state.name}`, keptIndex };
  }

  getter(state: State): number {
    const { self, target, keptIndex } = this.access(state);
    const isWide = cellType(this.model, state.cell) === "int64_t";
    const read =
      keptIndex >= 0
        ? `pl_return_kept(the, ${keptIndex});`
        : this.result(state.cell, isWide ? `pl_load64(&${target})` : target);
    return this.add(`get ${state.name}`, [...this.convert(self), read]);
  }

  setter(state: State): number {
    const { self, target, keptIndex } = this.access(state);
    const input = { cell: state.cell, slot: "mxArgv(0)", label: nameOf(state.declaration) };
    return this.add(`set ${state.name}`, [
      ...this.convert([...self, input], true),
      `PL_STORE_WHOLE(${target}, input${self.length});`,
      ...(keptIndex >= 0 ? [`pl_keep(the, ${keptIndex});`] : []),
    ]);
  }

  emit(): string {
    const { model } = this;
    const layouts = [...model.structs].map(([root, { name }]) => {
      const kept = referenceFields(model, root as ts.ClassDeclaration).length;
      return `static const pl_layout ${name}_layout = {sizeof(${name}), ${kept}};`;
    });
    const descriptors = [...this.descriptors].map(
      ([owner, name]) =>
        `static pl_class ${name} = {${cString(nameOf(owner))}, &${model.struct(owner).name}_layout};`,
    );
    const tokens = model.fileTokens.map((token) => `0x${token.toString(16)}`);
    return [
      '#include "bridge.h"\n',
      ...layouts,
      ...descriptors,
      "",
      ...this.definitions,
      `const uint32_t pl_file_tokens[] = {${tokens.join(", ")}};`,
      `const int pl_binding_count = ${this.entries.length};`,
      "const pl_binding pl_bindings[] = {",
      ...indent(this.entries),
      "};\n",
    ].join("\n");
  }
}

/** The fields that hold an array or an object, which the collector must be shown. */
function referenceFields(model: Model, owner: ts.ClassDeclaration): State[] {
  return model.struct(owner).fields.filter(({ cell }) => "class" in cell.type);
}
