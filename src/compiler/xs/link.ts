// From one bundled script and one file of generated C to an image that boots.
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { rp2040Parts, type BoardInfo } from "../../boards/catalog.ts";
import {
  DEBUG_INFO_VERSION,
  type DebugInfo,
  type MachineFunction,
  type SourceFile,
} from "../../formats/debug-info.ts";
import { chipOf } from "../../formats/boards.ts";
import { ElfFile, STT_FUNC } from "../../formats/elf.ts";
import { messageOf, UserError } from "../../base/errors.ts";
import { requireTool } from "../../base/toolchain.ts";
import { encodeUf2 } from "../../formats/uf2.ts";
import { builtinHeap } from "./builtin-heap.ts";
import { compileScript, type Bytecode } from "./bytecode.ts";
import * as engine from "./engine.ts";
import { hotSections, sourceNameOf } from "./hot-code.ts";
import { flashContent, linkerScript, runsFromRam } from "./layout.ts";
import { lineTable } from "./line-table.ts";
import { compileNativeCode, type NativeCode } from "./native-code.ts";
import { allFinished, runTool, ToolError } from "./process.ts";
import { programSource } from "./program.ts";
import { ScriptMap } from "./script-map.ts";
import { selectBuiltins } from "./select-builtins.ts";
import { engineSource, type EngineSource } from "./source.ts";
import { measureUsage, type Usage } from "./usage.ts";

export { formatUsage, type Usage } from "./usage.ts";

export interface LinkOptions {
  readonly board: BoardInfo;
  /** Run in strict mode. It must set the global `$turn`. */
  readonly script: string;
  readonly sourceMap: string;
  /** How to show a source of the map, and whose it is. */
  readonly describeSource?: (source: string) => SourceFile;
  readonly nativeC: string;
  readonly tokenEntries: Uint8Array;
  readonly buildId: number;
  readonly logLines: Readonly<Record<string, number>>;
  readonly outDir: string;
  readonly stackDepth?: number;
  /** How much of the engine runs from RAM, on a chip where that is quicker. */
  readonly engineRamBytes: number;
}

export interface LinkedImage {
  readonly elfPath: string;
  readonly imagePath: string;
  readonly debugInfoPath: string;
  readonly usage: Usage;
}

interface Job {
  readonly options: LinkOptions;
  readonly source: EngineSource;
  readonly arm: engine.ArmCompiler;
  readonly map: ScriptMap;
  readonly workFolder: string;
}

export async function linkXsImage(options: LinkOptions): Promise<LinkedImage> {
  requireTool("arm-none-eabi-gcc"); // Before anything is fetched.
  const source = await engineSource();
  const arm = await engine.armCompiler(chipOf(options.board), source);
  const map = new ScriptMap(options.sourceMap, options.describeSource);
  const workFolder = await mkdtemp(join(tmpdir(), "purslane-link-"));
  try {
    return await buildImage({ options, source, arm, map, workFolder });
  } finally {
    await rm(workFolder, { recursive: true, force: true });
  }
}

async function buildImage(job: Job): Promise<LinkedImage> {
  const { options, source, arm, map } = job;
  const { board, outDir, buildId, logLines } = options;
  const [{ bytecode, object }, native, ...objects] = await allFinished([
    compileProgram(job),
    compileNative(job),
    engine.engineObject(arm, source),
    engine.portObject(arm),
  ]);
  const elfBytes = await link(job, bytecode, [object, native.object, ...objects]);
  const elf = new ElfFile(elfBytes);
  const flash = flashContent(elf, board);
  const usage = measureUsage(elf, board, flash.length);
  if (usage.ram.application <= 0) throw tooLarge(board, "RAM", -usage.ram.application);

  const debugInfo: DebugInfo = {
    version: DEBUG_INFO_VERSION,
    buildId,
    logLines,
    files: map.files,
    bytecode: lineTable(bytecode.instructions, map),
    functions: machineFunctions(elf, native),
  };
  const isUf2 = board.chip === "rp2040";
  const elfPath = join(outDir, "firmware.elf");
  const imagePath = join(outDir, isUf2 ? "firmware.uf2" : "firmware.bin");
  const debugInfoPath = join(outDir, "firmware.debug.json");
  await writeOutputs(outDir, [
    [join(outDir, "native.c"), options.nativeC],
    [elfPath, elfBytes],
    [debugInfoPath, JSON.stringify(debugInfo)],
    [imagePath, isUf2 ? encodeUf2(flash) : flash],
  ]);
  return { elfPath, imagePath, debugInfoPath, usage };
}

async function compileProgram(job: Job): Promise<{ bytecode: Bytecode; object: string }> {
  const { options, source, arm, map, workFolder } = job;
  const [bytecode, builtins] = await allFinished([
    compileScript(source, options.script, map, workFolder),
    builtinHeap(source),
  ]);
  const selection = selectBuiltins(source.builtins, bytecode.instructions);
  const text = programSource({
    bytecode,
    selection,
    builtins,
    defaults: await readFile(join(source.folder, "xsDefaults.c"), "latin1"),
    tokenEntries: options.tokenEntries,
    boot2:
      options.board.chip === "rp2040"
        ? await engine.boot2(arm, rp2040Parts(options.board).flashDivider)
        : undefined,
  });
  await writeFile(join(workFolder, "xs-program.c"), text);
  await runTool(arm.gcc, [...arm.flags, "-w", "-c", "xs-program.c"], { cwd: workFolder });
  return { bytecode, object: join(workFolder, "xs-program.o") };
}

async function compileNative({ arm, options }: Job): Promise<NativeCode> {
  const { nativeC, outDir } = options;
  try {
    return await compileNativeCode(arm, nativeC);
  } catch (error) {
    if (!(error instanceof ToolError && error.output.includes("native.c"))) throw error;
    const path = join(outDir, "native.failed.c");
    await writeOutputs(outDir, [[path, nativeC]]);
    throw new Error(`the generated C, kept in ${path}, does not compile:\n${error.output}`, {
      cause: error,
    });
  }
}

async function link(job: Job, bytecode: Bytecode, objects: string[]): Promise<Buffer> {
  const { arm, options, workFolder } = job;
  await writeFile(
    join(workFolder, "image.ld"),
    linkerScript(options.board, bytecode.largestFrameSlots, options.stackDepth),
  );
  const hot = await hotSections(
    objects,
    runsFromRam(options.board.chip) ? options.engineRamBytes : 0,
  );
  await writeFile(join(workFolder, "hot.ld"), hot.map((section) => `*(${section})\n`).join(""));
  // -n keeps the ELF header out of the first segment, and so out of flash.
  const flags = ["-nostartfiles", "-Wl,--gc-sections,-n", "-T", "image.ld", "-o", "firmware.elf"];
  try {
    await runTool(arm.gcc, [...arm.machineFlags, ...flags, ...objects, "-lm"], { cwd: workFolder });
  } catch (error) {
    const overflow = /region .(FLASH|RAM). overflowed by (\d+)/.exec(messageOf(error));
    throw overflow ? tooLarge(options.board, overflow[1], Number(overflow[2])) : error;
  }
  return readFile(join(workFolder, "firmware.elf"));
}

function tooLarge(board: BoardInfo, region: string, excess: number): UserError {
  const memory = region === "RAM" ? "RAM" : "flash";
  return new UserError(`the firmware needs ${excess} bytes more ${memory} than ${board.name} has`);
}

/** Native functions come first: their pieces are finer than the symbols that hold them. */
function machineFunctions(elf: ElfFile, native: NativeCode): MachineFunction[] {
  const placed = (pieces: readonly MachineFunction[], start = 0): MachineFunction[] =>
    pieces.map(([offset, ...rest]) => [start + offset, ...rest]);
  const quickStart = elf.symbols().find(({ name }) => name === "pl_quick_native")?.value;
  const pieces = [
    ...placed(native.functions[".text"], elf.section(".native")?.address),
    ...placed(native.functions[".ram_text"], quickStart),
  ];
  const symbols = elf
    .symbols()
    .filter(({ type, size }) => type === STT_FUNC && size > 0)
    .map(({ value, size, name }): MachineFunction => [
      value - (value % 2),
      size,
      sourceNameOf(name),
    ]);
  return [...pieces, ...symbols];
}

async function writeOutputs(
  outDir: string,
  files: [path: string, content: string | Uint8Array][],
): Promise<void> {
  try {
    await mkdir(outDir, { recursive: true });
    for (const [path, content] of files)
      await writeFileAtomic(path, Buffer.from(content), { fsync: false });
  } catch (error) {
    throw new UserError(`cannot write to ${outDir}: ${messageOf(error)}`);
  }
}
