// Compiles the engine and its port for the chip, and the engine's parser for the host, each once.
import { readdirSync } from "node:fs";
import { readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Chip } from "../../boards/catalog.ts";
import { ElfFile } from "../../formats/elf.ts";
import { sourcePath } from "../../base/package-root.ts";
import { missingTool, requireTool, type Tool } from "../../base/toolchain.ts";
import { sealBoot2 } from "../../formats/boot2.ts";
import { cachedFolder, hashOf, hashOfFolder } from "./cache.ts";
import { onAllCores, runTool, ToolError } from "./process.ts";
import type { EngineSource } from "./source.ts";

export const PORT_FOLDER = sourcePath("engines/xs/port");
const SCRIPT_COMPILER_SOURCE = sourcePath("compiler/xs/compile-script.c");

const CPU: Record<Chip, string> = { rp2040: "cortex-m0plus", stm32f4: "cortex-m4" };
const names = (list: string): string[] => list.split(" ").map((name) => `xs${name}.c`);

// The slowest to compile come first.
const FAST_SOURCES = names("Run Memory Type");
const SMALL_SOURCES = names(
  "re DataView Array String API dtoa BigInt Module Date Object MapSet Promise RegExp JSON Proxy " +
    "Generator Global Function Math Number Error Symbol Property Common All Arguments Boolean " +
    "Debug Platforms",
);
const PARSER_SOURCES = names(
  "Code Syntaxical re Lexical dtoa Tree Scope BigInt Common Script SourceMap",
);
/** The port's headers that the engine's own files include. */
const ENGINE_HEADERS = /^(platform|language|interpreter|marking)\.h$/;

/** GCC, set up for one chip and for code that includes the engine's headers. */
export interface ArmCompiler {
  readonly gcc: string;
  readonly machineFlags: readonly string[];
  readonly flags: readonly string[];
  /** Stands for the compiler's version, the flags and the engine's source. */
  readonly key: string;
}

export async function armCompiler(chip: Chip, source: EngineSource): Promise<ArmCompiler> {
  const gcc = requireTool("arm-none-eabi-gcc");
  const machineFlags = [`-mcpu=${CPU[chip]}`, "-mthumb", "-mfloat-abi=soft"];
  const options = [
    ...machineFlags,
    ...["-std=gnu11", "-fno-strict-aliasing", "-ffunction-sections", "-fdata-sections"],
    ...["-DINCLUDE_XSPLATFORM", '-DXSPLATFORM="platform.h"', "-DmxRun=1", "-DNDEBUG"],
  ];
  const key = hashOf(await runTool(gcc, ["--version"]), options, source.key);
  return { gcc, machineFlags, flags: [...options, "-I", source.folder, "-I", PORT_FOLDER], key };
}

/** Some distributions package the compiler without its C library. */
function explainMissingLibrary(tool: Tool, error: unknown): never {
  const lacksHeaders =
    error instanceof ToolError && /\b(ctype|stdint)\.h.*(No such|not found)/.test(error.output);
  throw lacksHeaders ? missingTool(tool, `${tool} has no C library`) : error;
}

type Unit = readonly [source: string, flags: readonly string[]];

/** Compiles `units` in `folder`, then has the compiler make one file of them with `linkFlags`. */
async function compileAndLink(
  compiler: string,
  units: readonly Unit[],
  folder: string,
  linkFlags: readonly string[],
): Promise<void> {
  const objects = units.map((_, index) => `${index}.o`);
  await onAllCores([...units.entries()], ([index, [source, flags]]) =>
    runTool(compiler, [...flags, "-c", source, "-o", join(folder, objects[index])]),
  );
  await runTool(compiler, [...objects, ...linkFlags], { cwd: folder });
  for (const object of objects) await rm(join(folder, object));
}

/** The linker script finds these objects by name. */
async function armObject(
  arm: ArmCompiler,
  name: string,
  key: string,
  units: Unit[],
): Promise<string> {
  const folder = await cachedFolder(name, hashOf(arm.key, key), (unfinished) =>
    compileAndLink(
      arm.gcc,
      units.map(([source, flags]) => [source, [...arm.flags, ...flags]]),
      unfinished,
      [...arm.machineFlags, "-r", "-nostdlib", "-o", `${name}.o`],
    ).catch((error: unknown) => explainMissingLibrary("arm-none-eabi-gcc", error)),
  );
  return join(folder, `${name}.o`);
}

export function engineObject(arm: ArmCompiler, source: EngineSource): Promise<string> {
  const plan: Unit[] = [
    ...FAST_SOURCES.map((name): Unit => [name, ["-w", "-O2"]]),
    ...SMALL_SOURCES.map((name): Unit => [name, ["-w", "-Os"]]),
  ];
  const units = plan.map(([name, flags]): Unit => [join(source.folder, name), flags]);
  return armObject(
    arm,
    "xs-engine",
    hashOf(plan, hashOfFolder(PORT_FOLDER, ENGINE_HEADERS)),
    units,
  );
}

export function portObject(arm: ArmCompiler): Promise<string> {
  // With built-ins, GCC would turn the body of calloc() into a call of calloc().
  const flags = ["-O2", "-Wall", "-fno-builtin-malloc"];
  const units = readdirSync(PORT_FOLDER)
    .filter((name) => name.endsWith(".c"))
    .sort()
    .map((name): Unit => [join(PORT_FOLDER, name), flags]);
  return armObject(arm, "xs-port", hashOf(flags, hashOfFolder(PORT_FOLDER, /\.[ch]$/)), units);
}

/** The first 256 bytes of an RP2040's flash. */
export async function boot2(arm: ArmCompiler, flashDivider: number): Promise<Uint8Array> {
  const define = `-DFLASH_DIVIDER=${flashDivider}`;
  const key = hashOf(arm.key, define, hashOfFolder(PORT_FOLDER, /^boot2\.S$/));
  const folder = await cachedFolder("boot2", key, async (cwd) => {
    const source = join(PORT_FOLDER, "boot2.S");
    await runTool(arm.gcc, [...arm.machineFlags, define, "-c", source, "-o", "boot2.o"], { cwd });
    const code = new ElfFile(await readFile(join(cwd, "boot2.o"))).section(".text")?.data;
    if (!code) throw new Error("boot2.S gave no code");
    await writeFile(join(cwd, "boot2.bin"), sealBoot2(code));
  });
  return readFile(join(folder, "boot2.bin"));
}

/** The path of the program in compile-script.c. */
export async function scriptCompiler(source: EngineSource): Promise<string> {
  const program = process.platform === "win32" ? "compile-script.exe" : "compile-script";
  const options = [
    "-w",
    "-O1",
    "-std=gnu11",
    "-fno-strict-aliasing",
    '-DXSPLATFORM="host-platform.h"',
  ];
  const inputs = [
    hashOfFolder(dirname(SCRIPT_COMPILER_SOURCE), /\.[ch]$/),
    hashOfFolder(PORT_FOLDER, /^language/),
  ];
  // Its output does not depend on which compiler built it.
  const key = hashOf(source.key, options, PARSER_SOURCES, inputs, process.platform, process.arch);
  const folder = await cachedFolder("xs-compiler", key, (unfinished) => {
    const flags = [
      ...options,
      "-I",
      source.folder,
      "-I",
      PORT_FOLDER,
      "-I",
      dirname(SCRIPT_COMPILER_SOURCE),
    ];
    const files = [
      ...PARSER_SOURCES.map((name) => join(source.folder, name)),
      SCRIPT_COMPILER_SOURCE,
    ];
    return compileAndLink(
      requireTool("cc"),
      files.map((file) => [file, flags]),
      unfinished,
      ["-lm", "-o", program],
    ).catch((error: unknown) => explainMissingLibrary("cc", error));
  });
  return join(folder, program);
}
