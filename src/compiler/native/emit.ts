// The last stage: the lowered program as C that knows nothing of the engine.

import { classOf, type Table } from "../constants/literal.ts";
import { encoderCode, type Encoder } from "../logging/encoders.ts";
import { lineOf } from "../syntax.ts";
import { cText, indent, placeComment } from "./c-text.ts";
import { encoderSteps, type Entry } from "./entries.ts";
import { closureOf, type NativeFunction } from "./functions.ts";
import { cType, literalCode } from "./integers.ts";
import { doubleLiteral } from "./lowering/floats.ts";
import { encoderParameters } from "./lowering/messages.ts";
import type { Model } from "./model.ts";
import type { Placement } from "./placement.ts";
import { pointOfNoReturn } from "./retries.ts";
import { hasOwner, type State } from "./state.ts";
import { ELEMENTS, isArrayClass } from "./types.ts";

const ITEMS_PER_LINE = 8;

export function cFunction(head: string, lines: readonly string[]): string {
  return [`${head} {`, ...indent(lines), "}\n"].join("\n");
}

function stateDeclaration({ cTypes }: Model, state: State): string {
  if (!hasOwner(state)) return `${cTypes.of(state.cell)} ${state.name}`;
  const value = /^(text|any)$/.test(state.cell.type.kind) ? "" : `${cTypes.of(state.cell)} value; `;
  return `struct { ${value}pl_slot* owner; } ${state.name}`;
}

function emitStructs(model: Model): string[] {
  return [...model.states.structs.values()].map(({ name, fields }) => {
    const members = fields.map((field) => `${stateDeclaration(model, field)};`);
    return [
      "typedef struct {",
      ...indent(["pl_instance header;", ...members]),
      `} ${name};\n`,
    ].join("\n");
  });
}

function emitVariable(model: Model, state: State): string {
  const { initialValue, cell } = state;
  const literal = (value: number): string =>
    cell.type.kind === "float" ? doubleLiteral(value) : literalCode(value, cType(cell.range));
  const value = initialValue === undefined ? "" : ` = ${literal(initialValue)}`;
  return `static ${stateDeclaration(model, state)}${value};`;
}

function emitTable(name: string, table: Table, section: string): string {
  const arrayClass = classOf(table);
  const items = isArrayClass(arrayClass)
    ? Array.from(table, (item) =>
        ELEMENTS[arrayClass].range ? String(item) : doubleLiteral(Number(item)),
      )
    : [...new Uint8Array(table.buffer, table.byteOffset, table.byteLength)];
  const type = isArrayClass(arrayClass) ? ELEMENTS[arrayClass].c : "uint8_t";
  const lines: string[] = [];
  for (let i = 0; i < items.length; i += ITEMS_PER_LINE) {
    lines.push(`${items.slice(i, i + ITEMS_PER_LINE).join(", ")},`);
  }
  const head = `${section}static const ${type} ${name}[${items.length}] PL_ALIGNED = {`;
  return [head, ...indent(lines), "};\n"].join("\n");
}

function signature({ cTypes }: Model, fn: NativeFunction, placement: Placement): string {
  const self = fn.owner ? ["pl_instance* self"] : [];
  const parameters = fn.parameters.map(
    (cell, i) => `${cTypes.of(cell)} ${fn.lowered.parameterNames[i]}`,
  );
  const list = [...self, ...parameters].join(", ") || "void";
  return `${fn.isExported ? "" : placement.ofFunction(fn).includes("noinline") ? "static " : "static inline "}${cTypes.ofResult(fn.result)} ${fn.name}(${list})`;
}

function emitFunction(
  model: Model,
  fn: NativeFunction,
  placement: Placement,
  mayRetry: boolean,
): string {
  const point = mayRetry ? pointOfNoReturn(fn) : undefined;
  const { lines: all } = fn.lowered;
  const lines = point === undefined ? all : all.toSpliced(point, 0, "pl_forgo_retry();");
  const canRecurse = closureOf(fn.lowered.callees.keys()).includes(fn);
  const guard = canRecurse ? [`pl_check_stack(${model.site(fn.node)});`] : [];
  const origin = placeComment(model.project.portablePath(fn.node), lineOf(fn.node), fn.spelling);
  return `${origin}\n${cFunction(signature(model, fn, placement), [...guard, ...lines])}`;
}

function emitEncoder(model: Model, encoder: Encoder, section: string): string {
  const steps = encoderSteps(model, encoder);
  const stepName = (step: string): string => steps[encoder.steps.indexOf(step)].name;
  const { parameters, expression } = encoderCode(encoder, stepName);
  const list = encoderParameters(encoder).map(
    (cell, i) => `${model.cTypes.of(cell)} ${parameters[i]}`,
  );
  const [type, keyword] = encoder.target === "buffer" ? ["int32_t", "return "] : ["void", ""];
  return cFunction(`${section}static ${type} pl_${encoder.name}(${list.join(", ")})`, [
    `${keyword}${expression};`,
  ]);
}

export function emitProgram(
  model: Model,
  all: readonly NativeFunction[],
  entries: readonly Entry[],
  placement: Placement,
): string {
  const retrying = entries.flatMap(({ versions, retry }) =>
    retry ? versions.filter((fn) => fn !== retry) : [],
  );
  const functions = all.filter((fn) => !fn.isIntrinsic);
  const code = [
    ...emitStructs(model),
    ...model.states.variables.map((state) => emitVariable(model, state)),
    "",
    ...[...model.tables.values()].map(({ name, table }) =>
      emitTable(name, table, placement.ofTable(name)),
    ),
    ...model.choiceLists.map(
      (list, i) => `static const pl_text pl_choices_${i}[] = {${list.map(cText).join(", ")}};`,
    ),
    ...functions.map((fn) => `${placement.ofFunction(fn)}${signature(model, fn, placement)};`),
    "",
    ...[...model.encoders.values()].map((encoder) =>
      emitEncoder(model, encoder, placement.ofEncoder(encoder)),
    ),
    ...functions.map((fn) => emitFunction(model, fn, placement, retrying.includes(fn))),
  ];
  return [
    "// Generated by purslane from the functions marked @native.",
    '#include "native.h"\n',
    [
      "enum {",
      ...indent([...model.classIds.values(), "PL_CLASS_COUNT"].map((id) => `${id},`)),
      "};\n",
    ].join("\n"),
    `static uint32_t pl_keys[${model.keys.length + 1}];`,
    `static __attribute__((unused)) pl_slot* pl_formulas[${model.formulas.length + 1}];\n`,
    ...model.cTypes.definitions(),
    ...code,
    "// The file of each failure's place.",
    `const uint32_t pl_file_tokens[] = {${model.fileTokens.map((token) => `0x${token.toString(16)}`).join(", ")}};\n`,
  ].join("\n");
}
