// Writes the C that holds one script's bytecode, names and built-ins (see port/program.h).
import { UserError } from "../../base/errors.ts";
import type { BuiltinHeap } from "./builtin-heap.ts";
import { preparedHeap } from "./prepared-heap.ts";
import { heapAssembly } from "./slots.ts";
import type { Bytecode } from "./bytecode.ts";
import type { Selection } from "./select-builtins.ts";

const NAME_BUCKETS = 128;
const NAME_GROUP = 16;

export interface ProgramParts {
  readonly bytecode: Bytecode;
  readonly selection: Selection;
  readonly builtins: BuiltinHeap;
  /** The text of the engine's xsDefaults.c. */
  readonly defaults: string;
  readonly tokenEntries: Uint8Array;
  readonly boot2?: Uint8Array;
}

export function programSource(parts: ProgramParts): string {
  const { bytecode, selection, boot2 } = parts;
  const { globalIds: globals, cellIds: cells } = bytecode;
  const heap = heapAssembly(preparedHeap(parts.builtins, selection, bytecode));
  return [
    '#include "program.h"',
    ...engineDefaults(parts.defaults, selection),
    `double (*const pl_power)(double, double) = ${selection.hasInstruction("exponentiation") ? "fx_pow" : "NULL"};`,
    `__asm__(${heap.map((line) => JSON.stringify(`${line}\n`)).join("\n")});`,
    ...nameTables(bytecode),
    `txSlot pl_cells[${cells.length}];`,
    `const txID pl_cell_names[] = {${cells.join()}};`,
    `const txID pl_cell_count = ${cells.length};`,
    `const txID pl_global_ids[] = {${globals.join()}};`,
    `const txID pl_global_count = ${globals.length};`,
    `txSlot* pl_global_cache[${globals.length}];`,
    `const txSize pl_bytecode_bytes = ${bytecode.code.length};`,
    bytesInSection("pl_bytecode", ".bytecode", bytecode.code),
    bytesInSection("pl_token_entries", ".pw_tokenizer.entries", parts.tokenEntries),
    boot2 ? bytesInSection("pl_boot2", ".boot2", boot2) : "",
    "",
  ].join("\n");
}

/** Escapes all but letters and digits, so that no text can leave the literal. */
function cString(bytes: string): string {
  const octal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${bytes.replace(/\W/g, octal)}"`;
}

function bytesInSection(name: string, section: string, bytes: Uint8Array): string {
  const text = cString(Buffer.from(bytes).toString("latin1"));
  return `__attribute__((section("${section}"))) const txByte ${name}[${bytes.length}] = ${text};`;
}

/** The engine's own tables of optional parts, with those that this script cannot reach replaced. */
function engineDefaults(
  defaults: string,
  { hasFamily, hasInstruction, standInFor }: Selection,
): string[] {
  const absent = "((void*)pl_absent)";
  const rules: (readonly [applies: boolean, names: RegExp, replacement: string])[] = [
    [true, /^fxCaptureErrorStack$/, "pl_capture_error"],
    [true, /^fxNewFunctionLength$/, "pl_set_function_length"],
    [true, /^fxNewFunctionName$/, "pl_set_function_name"],
    [true, /^fx(Initialize|Terminate)SharedCluster$/, "NULL"],
    [true, /^fxRun(Eval|EvalEnvironment|Import)$/, "((void*)pl_no_parser)"],
    [true, /^fx(Int|Uint)\d+(?!Compare$|.*etter$)[A-Z]\w+$|^fxNewArgumentsSloppy/, absent],
    [true, /^gx(Module|ArgumentsSloppy)Behavior$/, "gxOrdinaryBehavior"],
    [true, /^gxGlobalBehavior$/, "gxOrdinaryBehavior"],
    [!hasInstruction("program_environment"), /^fxRunProgramEnvironment$/, absent],
    [!hasInstruction("arguments_strict"), /^fxNewArgumentsStrictInstance$/, absent],
    [!!standInFor("fx_TypedArray_prototype_sort"), /^fx(Int|Uint|Float)\d+Compare$/, absent],
    [!hasFamily("Proxy"), /^gxProxyBehavior$/, "gxOrdinaryBehavior"],
    [!hasFamily("BigInt"), /^fxBig/, absent],
    [!hasFamily("Generator"), /^fx(New\w*Generator|RunForAwaitOf)/, absent],
    [!hasFamily("MapSet"), /^fxCleanupFinalizationRegistries$/, "NULL"],
  ];
  const definitions = [...new Set(defaults.match(/\b[fg]x\w+/g))].flatMap((name) => {
    const rule = rules.find(([applies, names]) => applies && names.test(name));
    return rule ? [`#define ${name} ${rule[2]}`] : [];
  });
  return [...definitions, '#include "xsDefaults.c"'];
}

/** As port/names.c reads them. */
function nameTables({ names, symbolIdCount }: Bytecode): string[] {
  const buckets = new Array<number>(NAME_BUCKETS).fill(0);
  const offsets = [0];
  const links = names.map((name, id) => {
    offsets.push(offsets[id] + name.length + 1);
    if (id < symbolIdCount) return 0;
    const sum = Buffer.from(name, "latin1").reduce(
      (sum, byte) => (sum * 31 + byte) % NAME_BUCKETS,
      0,
    );
    const next = buckets[sum];
    buckets[sum] = id;
    return next;
  });
  const withinGroups = offsets.map((offset, id) => offset - offsets[id - (id % NAME_GROUP)]);
  if (withinGroups.some((offset) => offset > 0xffff)) {
    throw new UserError(
      "a name in the program is too long: 4,000 bytes is the most that is sure to fit",
    );
  }
  return [
    `const txID pl_name_count = ${names.length};`,
    `const char pl_name_text[] = ${cString(names.join("\0"))};`,
    `const uint32_t pl_name_groups[] = {${offsets.filter((_, id) => id % NAME_GROUP === 0).join()}};`,
    `const uint16_t pl_name_offsets[] = {${withinGroups.join()}};`,
    `const txID pl_name_buckets[] = {${buckets.join()}};`,
    `const txID pl_name_links[] = {${links.join()}};`,
  ];
}
