// The tables from which the bridge learns of classes and of state: see bridge/objects.h and fields.h.

import type ts from "typescript";
import { nameOf } from "../../syntax.ts";
import { cString, indent } from "../c-text.ts";
import { cFunction } from "../emit.ts";
import { arrayNeeds } from "../lowering/buffers.ts";
import type { Model } from "../model.ts";
import { hasOwner, instanceOwner, type State } from "../state.ts";
import { ancestryName, bufferClass, type Ancestry } from "../types.ts";

function isReference({ cell }: State): boolean {
  return cell.isPointer;
}

function table(head: string, rows: readonly string[]): string {
  return [`${head}[] = {`, ...indent(rows.map((row) => `${row},`)), "};\n"].join("\n");
}

export class ClassTable {
  /** Each struct's in a row, and the variables' first; in each, references come first. */
  readonly states: readonly State[];
  private readonly tests = new Map<string, string>();

  constructor(private readonly model: Model) {
    const { variables, structs } = model.states;
    this.states = [variables, ...[...structs.values()].map(({ fields }) => fields)].flatMap(
      (each) => [...each.filter(isReference), ...each.filter((state) => !isReference(state))],
    );
    // The script registers the classes before the table is written, so all must be known by now.
    for (const state of this.states) {
      const owner = instanceOwner(state);
      if (owner) this.test([owner]);
      if (state.cell.type.kind === "object") this.test(state.cell.type.ancestry);
    }
  }

  /** The address of the `pl_class` that checks an object against an ancestry. */
  test(ancestry: Ancestry): string {
    const condition = this.model.isAmong("id", this.model.candidates(ancestry));
    const key = `${cString(ancestryName(ancestry))}\n${condition}`;
    const name = this.tests.get(key) ?? `pl_class_${this.tests.size}`;
    this.tests.set(key, name);
    return `&${name}`;
  }

  private fieldRow(state: State, index: number): string {
    const { model } = this;
    const { cell, declaration, name } = state;
    const { type, choices } = cell;
    const owner = instanceOwner(state);
    const struct = owner && model.states.struct(owner).name;
    const whole = struct ? `((${struct}*)0)->${name}` : name;
    const hasFlag = cell.nothing && !cell.isPointer;
    const extra = hasOwner(state) ? "owner" : hasFlag ? "is_set" : undefined;
    const flags = [
      arrayNeeds(cell.demands),
      hasFlag && "PL_HAS_FLAG",
      cell.admits && type.kind !== "any" && "PL_TAKES_NOTHING",
      cell.nothing && cell.nothing !== "undefined" && "PL_NULL",
      cell.holdsNegativeZero && "PL_TAKES_MINUS_ZERO",
      nameOf(declaration).startsWith("#") && "PL_NEVER_FROZEN",
      hasOwner(state) && (state.isShared || model.project.isLibrary(declaration)) && "PL_MUST_STAY",
    ];
    const kind =
      type.kind === "array" || type.kind === "view"
        ? bufferClass(type)
        : type.kind === "integer"
          ? cell.integerType.replace("_t", "")
          : choices
            ? "choice"
            : type.kind;
    const members = {
      access: `pl_access_${index}`,
      name: cString(nameOf(declaration)),
      owner: owner && this.test([owner]),
      offset: struct ? `offsetof(${struct}, ${name})` : `(uintptr_t)&${name}`,
      detail: choices
        ? `pl_choices_${model.choiceList(choices)}`
        : type.kind === "object" && this.test(type.ancestry),
      type: `PL_TYPE_${kind}`,
      flags: flags.filter(Boolean).join(" | "),
      extra: extra && `offsetof(__typeof__(${whole}), ${extra})`,
      count: choices?.length,
    };
    const given = Object.entries(members).filter(([, value]) => value);
    return `{${given.map(([key, value]) => `.${key} = ${value}`).join(", ")}}`;
  }

  private layoutRow(fields: readonly State[], bytes: string): string {
    const first = Math.min(this.states.length, ...fields.map((each) => this.states.indexOf(each)));
    return `{${bytes}, ${first}, ${fields.filter(isReference).length}}`;
  }

  private classRow(owner: ts.ClassDeclaration): string {
    const struct = this.model.states.structs.get(this.model.classes.root(owner));
    return this.layoutRow(struct?.fields ?? [], `sizeof(${struct?.name ?? "pl_instance"})`);
  }

  /** Call this last: it has the tests that all other code asked for. */
  emit(): string[] {
    const { model } = this;
    const fields = this.states.map((state, i) => this.fieldRow(state, i));
    const tests = [...this.tests].flatMap(([key, name]) => {
      const [label, condition] = key.split("\n");
      return [
        `static inline bool ${name}_has(uint32_t id) { return ${condition}; }`,
        `static const pl_class ${name} = {${label}, ${name}_has};\n`,
      ];
    });
    const layouts = [...model.classIds.keys()].map((owner) => this.classRow(owner));
    return [
      ...tests,
      ...this.states.map((_, i) =>
        cFunction(`static void pl_access_${i}(txMachine* the)`, [
          `pl_access(the, &pl_fields[${i}]);`,
        ]),
      ),
      table("const pl_field pl_fields", [...fields, "{0}"]),
      table("const pl_layout pl_layouts", [
        ...layouts,
        this.layoutRow(model.states.variables, "0"),
      ]),
      table("const char* const pl_key_names", [...model.keys.map(cString), "NULL"]),
    ];
  }
}
