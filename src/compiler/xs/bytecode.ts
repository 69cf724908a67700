// Compiles the script with XS's own parser, and fits the result to running from flash.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { UserError } from "../../base/errors.ts";
import { PORT_FOLDER } from "./engine.ts";
import { assemble, disassemble, type Instruction, type OpcodeTable } from "./instructions.ts";
import { optimise } from "./optimise.ts";
import { parserProgram, runParser } from "./parser.ts";
import { ToolError } from "./process.ts";
import type { ScriptMap } from "./script-map.ts";
import { placeSites, siteTable } from "./sites.ts";
import type { EngineSource } from "./source.ts";
import type { TopLevel } from "./top-level.ts";

// Both are 16-bit operands, and the interpreter reads an ID as signed.
const MAX_LINES = 0xffff;
const MAX_NAMES = 0x7fff;

export interface Bytecode extends Omit<TopLevel, "cells"> {
  /** The instructions, then the table of sites.ts. */
  readonly code: Uint8Array;
  readonly instructions: readonly Instruction[];
  /** Every name by its ID: the engine's, then the script's. One character holds one byte. */
  readonly names: readonly string[];
  /** IDs below this are symbols. */
  readonly symbolIdCount: number;
  /** The ID of each global that is read through the cache. */
  readonly globalIds: readonly number[];
  /** The ID of the name of each cell. */
  readonly cellIds: readonly number[];
  /** The variables of the largest function, which is usually the script's top level. */
  readonly largestFrameSlots: number;
}

/** What compile-script.c writes. */
interface ParserOutput {
  opcodeSizes: number[];
  symbolIdCount: number;
  engineNames: string[];
  names: string;
  code: string;
}

export async function compileScript(
  source: EngineSource,
  script: string,
  map: ScriptMap,
  workFolder: string,
): Promise<Bytecode> {
  const parsed = await parse(await parserProgram(source), script, map, workFolder);
  const opcodes: OpcodeTable = parsed.opcodeSizes.map((size, i) => [source.opcodes[i], size]);
  const scriptNames = ["", ...Buffer.from(parsed.names, "hex").toString("latin1").split("\0")];
  const all = disassemble(Buffer.from(parsed.code, "hex"), opcodes, scriptNames);
  for (const instruction of all) fitToFlash(instruction);
  const parsedInstructions = all.filter(({ removed }) => !removed);
  const namedSites = placeSites(all);
  forgetLocalNames(parsedInstructions);
  const { instructions, cells, ...functions } = optimise(all);

  const { symbolIdCount, engineNames } = parsed;
  const names = [...engineNames];
  const ids = new Map(names.map((name, id) => [name, id] as const).slice(symbolIdCount));
  const idOf = (name: string): number => {
    const id = ids.get(name) ?? names.push(name) - 1;
    if (id > MAX_NAMES) throw new UserError(`the program has more than ${MAX_NAMES} names`);
    ids.set(name, id);
    return id;
  };
  const globalIds = cacheGlobals(instructions).map(idOf);
  const cellIds = cells.map((name) => (name === undefined ? 0 : idOf(name)));
  for (const { name } of [...functions.functions, ...functions.fixedFunctions])
    if (name) idOf(name);
  const assembled = assemble(instructions, [...opcodes, ...(await ownOpcodes())], idOf);
  const code = Buffer.concat([
    assembled,
    siteTable(instructions, namedSites, map, assembled.length),
  ]);
  const largestFrameSlots = instructions
    .filter(({ op }) => op.startsWith("reserve_"))
    .reduce((most, { operand }) => Math.max(most, operand.readUIntLE(0, operand.length)), 0);
  return {
    code,
    instructions,
    names,
    symbolIdCount,
    globalIds,
    cellIds,
    largestFrameSlots,
    ...functions,
  };
}

/** The port's, which follow the engine's. Only assembling uses them, and that needs no sizes. */
async function ownOpcodes(): Promise<OpcodeTable> {
  const header = await readFile(join(PORT_FOLDER, "opcodes.h"), "utf8");
  return [...header.matchAll(/^ +PL_CODE_(\w+)/gm)].map(([, name]) => [name.toLowerCase(), 1]);
}

async function parse(
  parser: string,
  script: string,
  map: ScriptMap,
  folder: string,
): Promise<ParserOutput> {
  if (script.split("\n").length > MAX_LINES) {
    throw new UserError(`the bundled program has more than ${MAX_LINES} lines`);
  }
  try {
    const output = await runParser(parser, script, folder);
    return JSON.parse(await readFile(output, "utf8")) as ParserOutput;
  } catch (error) {
    const syntax = error instanceof ToolError && /^(\d+): (.*)/.exec(error.output);
    throw syntax ? map.error(Number(syntax[1]), `XS cannot compile this: ${syntax[2]}`) : error;
  }
}

function fitToFlash(instruction: Instruction): void {
  instruction.removed = ["line", "file", "profile", "debugger"].includes(instruction.op);
  instruction.op = instruction.op
    // The plain forms copy the function or string to RAM each time.
    .replace(/^(code|string)_([124])$/, "$1_archive_$2")
    // A tail call would hide its caller from a crash report, and is slower.
    .replace(/^run_tail/, "run");
}

/** The instructions that declare the script's own globals, if it has any. */
function globalDeclarations(instructions: readonly Instruction[]): readonly Instruction[] {
  return instructions.slice(
    0,
    instructions.findIndex(({ op }) => op === "program_environment") + 1,
  );
}

/** A local's name serves only debuggers. */
function forgetLocalNames(instructions: readonly Instruction[]): void {
  for (const instruction of instructions.slice(globalDeclarations(instructions).length)) {
    if (instruction.op !== "new_local") continue;
    instruction.name = undefined;
    instruction.operand = Buffer.alloc(2);
  }
}

/**
 * Turns each read of a global, which would search two lists, into the port's cached form (see
 * interpreter.h). Gives the names in the order of the cache.
 */
function cacheGlobals(instructions: readonly Instruction[]): string[] {
  const declared = new Set(globalDeclarations(instructions).map(({ name }) => name));
  const indexes = new Map<string, number>();
  for (const [at, reference] of instructions.entries()) {
    const { op, name } = reference;
    if (op !== "program_reference" || name === undefined || declared.has(name)) continue;
    const [read, next] = instructions.slice(at + 1, at + 3);
    if (!/^get_(this_)?variable$/.test(read.op) || next.op === "typeof") continue;
    const index = indexes.get(name) ?? indexes.size;
    indexes.set(name, index);
    read.removed = true;
    const operand = Buffer.of(index, index >> 8);
    Object.assign(reference, { op: "file", name: undefined, operand });
  }
  return [...indexes.keys()];
}
