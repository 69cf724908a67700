// Host functions through which interpreted code reaches native functions and state. The script
// gets each by its number, from the global `$native`.

import type { Table } from "../../constants/literal.ts";
import type { Encoder } from "../../logging/encoders.ts";
import { nameOf } from "../../syntax.ts";
import { indent } from "../c-text.ts";
import { Cell } from "../cells.ts";
import { cFunction } from "../emit.ts";
import type { Entry } from "../entries.ts";
import { isOptional, type NativeFunction } from "../functions.ts";
import { encoderParameters } from "../lowering/messages.ts";
import type { Model } from "../model.ts";
import type { Placement } from "../placement.ts";
import { mayRetry } from "../retries.ts";
import type { State } from "../state.ts";
import { ClassTable } from "./class-table.ts";
import { declareInputs, fitTest, needsHold, putResult, type Input } from "./marshalling.ts";

/** What happens around a call. */
interface Call {
  readonly name: string;
  readonly inputs: readonly Input[];
  readonly result: Cell;
  readonly required: number;
  readonly before?: readonly string[];
  readonly after?: readonly string[];
}

export class Bindings {
  private readonly classes: ClassTable;
  private readonly definitions: string[] = [];
  private readonly rows: string[] = [];

  constructor(
    private readonly model: Model,
    private readonly placement: Placement,
    private readonly handlers: readonly NativeFunction[],
  ) {
    this.classes = new ClassTable(model);
  }

  /** @returns the host function's number. */
  private add(callback: string, ...more: string[]): number {
    return this.rows.push(`{${[`PL_CODE(${callback})`, ...more].join(", ")}},`) - 1;
  }

  /** @returns the name of a new C function. */
  private define(
    what: string,
    lines: readonly string[],
    section: string = "",
    parameters: string = "txMachine* the",
  ): string {
    const name = `pl_binding_${this.definitions.length / 2}`;
    this.definitions.push(
      `// calls ${JSON.stringify(what)}`,
      cFunction(`${section}static void ${name}(${parameters})`, lines),
    );
    return name;
  }

  private call({ name, inputs, result, required, before = [], after = [] }: Call): string[] {
    const call = `${name}(${inputs.map((_, i) => `input${i}`).join(", ")});`;
    return [
      ...(required > 0 ? [`pl_require_arguments(the, ${required});`] : []),
      ...declareInputs(this.model, this.classes, inputs),
      "pl_enter();",
      ...before,
      result.type.kind === "void" ? call : `${this.model.cTypes.of(result)} const result = ${call}`,
      ...after,
      ...putResult(this.model, result),
    ];
  }

  /** @param next takes the arguments that this version cannot hold. */
  private version(fn: NativeFunction, next: string | undefined, retry: string | undefined): string {
    const { parameters } = fn.node;
    const required =
      parameters.findLastIndex(
        (each, i) => !isOptional(each) && !each.dotDotDotToken && !fn.parameters[i].admits,
      ) + 1;
    const slots = fn.parameters.map((cell, i) => ({
      cell,
      slot: parameters[i].dotDotDotToken
        ? `pl_rest_arguments(the, ${i})`
        : i < required
          ? `mxArgv(${i})`
          : `pl_argument(the, ${i})`,
      label: nameOf(parameters[i]),
    }));
    const self = fn.owner
      ? [{ cell: new Cell({ kind: "object", ancestry: [fn.owner] }), slot: "mxThis", label: "" }]
      : [];
    const lines = this.call({
      name: fn.name,
      inputs: [...self, ...slots],
      result: fn.result,
      required,
      before: retry ? ["pl_retry = again;"] : [],
      after: retry ? ["pl_retry = NULL;"] : [],
    });
    const tests = next ? slots.flatMap(fitTest) : [];
    if (tests.length > 0)
      lines.splice(Math.sign(required), 0, `if (!(${tests.join(" && ")})) return ${next}(the);`);
    const section = this.placement.ofBinding(fn);
    if (!retry) return this.define(fn.spelling, lines, section);
    const first = this.define(
      fn.spelling,
      lines,
      `${section}PL_APART `,
      "txMachine* the, c_jmp_buf* again",
    );
    return this.define(
      fn.spelling,
      ["c_jmp_buf again;", `if (c_setjmp(again)) return ${retry}(the);`, `${first}(the, &again);`],
      section,
    );
  }

  private handler(fn: NativeFunction): string {
    const args = [...(fn.owner ? ["self"] : []), ...fn.parameters.map(() => "argument")];
    const isDirect = fn.result.type.kind === "void" && (fn.owner ?? args.length === 0);
    const code = isDirect
      ? `(pl_handler)${fn.name}`
      : this.define(
          fn.spelling,
          [`${fn.name}(${args.join(", ")});`],
          "PL_RAM ",
          "void* self, int32_t argument",
        );
    return `${code}, ${fn.owner ? this.classes.test([fn.owner]) : "NULL"}`;
  }

  function({ versions, retry }: Entry): number {
    let next: string | undefined;
    let again: string | undefined;
    for (const fn of [...versions].reverse()) {
      next = this.version(fn, next, mayRetry(fn) ? again : undefined);
      if (fn === retry) again = next;
    }
    const [main] = versions;
    const isHeld = versions.some(({ result, mayCollect }) => mayCollect || needsHold(result));
    if (isHeld) {
      const lines = [`pl_run_held(the, ${next});`];
      next = this.define(main.spelling, lines, this.placement.ofBinding(main));
    }
    const { parameters } = main.node;
    const firstOpen = parameters.findIndex((each) => each.initializer ?? each.dotDotDotToken);
    const length = firstOpen < 0 ? parameters.length : firstOpen;
    return this.add(
      next as string,
      ...(this.handlers.includes(main) ? [this.handler(main)] : []),
      // A name and a length cost 32 bytes of heap, which the library's functions do without.
      ...(this.model.project.isLibrary(main.node) ? [] : [`.length = ${length}, .is_named = true`]),
    );
  }

  encoder(encoder: Encoder): number {
    const inputs = encoderParameters(encoder).map((cell, i) => ({
      cell,
      slot: `mxArgv(${i})`,
      label: cell.type.kind === "float" ? "" : "argument",
    }));
    const result = new Cell({ kind: encoder.target === "buffer" ? "integer" : "void" });
    const lines = this.call({
      name: `pl_${encoder.name}`,
      inputs,
      result,
      required: inputs.length,
    });
    return this.add(this.define(encoder.name, lines, this.placement.ofEncoder(encoder)));
  }

  table(table: Table): number {
    const name = this.model.table(table, table);
    return this.add(this.define(name, [`pl_return_table(the, ${name}, sizeof(${name}));`]));
  }

  /** One function, which reads the state if it has no argument and else writes it. */
  accessor(state: State): number {
    return this.add(
      `pl_access_${this.classes.states.indexOf(state)}`,
      `.fixed = PL_FIXED(${this.rows.length})`,
    );
  }

  /** One of the bridge's own functions. */
  builtIn(name: "pl_make_roots" | "pl_register_class" | "pl_note_frozen"): number {
    return this.add(name);
  }

  emit(): string {
    return [
      '#include "bridge.h"\n',
      ...this.classes.emit(),
      ...this.definitions,
      `const int pl_binding_count = ${this.rows.length};`,
      "const pl_binding pl_bindings[] = {",
      ...indent(this.rows),
      "};\n",
    ].join("\n");
  }
}
