// Writes the C that holds one script's bytecode, names and built-ins (see port/program.h).
import type { Bytecode } from "./bytecode.ts";
import type { Selection } from "./select-builtins.ts";

const KEY_BUCKETS = 127;

export interface ProgramParts {
  readonly bytecode: Bytecode;
  readonly selection: Selection;
  /** The text of the engine's xsDefaults.c. */
  readonly defaults: string;
  readonly tokenEntries: Uint8Array;
  readonly boot2?: Uint8Array;
}

export function programSource(parts: ProgramParts): string {
  const { bytecode, selection, boot2 } = parts;
  const globals = bytecode.globalIds;
  return [
    '#include "program.h"',
    ...engineDefaults(parts.defaults, selection),
    `const PlCallback pl_builtins[] = {${selection.callbacks.join(",\n")}};`,
    ...keyTables(bytecode),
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
function engineDefaults(defaults: string, { hasFamily }: Selection): string[] {
  const absent = "((void*)pl_absent)";
  const rules: (readonly [applies: boolean, names: RegExp, replacement: string])[] = [
    [true, /^fxCaptureErrorStack$/, "pl_capture_error"],
    [true, /^fxNewFunctionLength$/, "pl_set_function_length"],
    [true, /^fxNewFunctionName$/, "pl_set_function_name"],
    [true, /^fx(Initialize|Terminate)SharedCluster$/, "NULL"],
    [true, /^fxRun(Eval|EvalEnvironment|Import)$/, "((void*)pl_no_parser)"],
    [true, /^fx(Int|Uint)\d+(?!Compare$|.*etter$)[A-Z]\w+$|^fxNewArgumentsSloppy/, absent],
    [true, /^gx(Module|ArgumentsSloppy)Behavior$/, "gxOrdinaryBehavior"],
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

/** The engine's hash of a name. */
function keySum(name: string): number {
  let sum = 0;
  for (let i = 0; i < name.length; i++) sum = ((sum << 1) + name.charCodeAt(i)) | 0;
  return sum & 0x7fffffff;
}

function keyTables({ names, symbolIdCount }: Bytecode): string[] {
  const buckets = new Array<string>(KEY_BUCKETS).fill("NULL");
  const slots = names.map((name, id) => {
    if (id < symbolIdCount) return `{.kind = XS_STRING_X_KIND, .value.string = ${cString(name)}}`;
    const sum = keySum(name);
    const next = buckets[sum % KEY_BUCKETS];
    buckets[sum % KEY_BUCKETS] = `KEY(${id})`;
    return `NAME(${next}, ${id}, ${cString(name)}, ${sum})`;
  });
  return [
    "#define KEY(id) ((txSlot*)&keys[id])",
    "#define NAME(link, id, text, sum) {.next = link, .kind = XS_KEY_X_KIND, \\",
    "  .flag = XS_DONT_ENUM_FLAG | XS_MARK_FLAG, .ID = id, .value.key = {text, sum}}",
    `static const txSlot keys[${names.length}] = {${slots.join(",\n")}};`,
    `txSlot* const pl_keys[] = {${names.map((_, id) => `KEY(${id})`).join(",\n")}};`,
    `const txID pl_key_count = ${names.length};`,
    `txSlot* const pl_key_buckets[] = {${buckets.join(",\n")}};`,
    `const txSize pl_key_bucket_count = ${KEY_BUCKETS};`,
  ];
}
