// Compiles the engine and its port for the chip, each once.
import { readdirSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { basename, isAbsolute, join } from "node:path";
import type { Chip } from "../../boards/catalog.ts";
import { ElfFile } from "../../formats/elf.ts";
import { sourcePath } from "../../base/package-root.ts";
import { missingTool, requireTool } from "../../base/toolchain.ts";
import { sealBoot2 } from "../../formats/boot2.ts";
import { cachedFolder, hashOf, hashOfFolder } from "./cache.ts";
import { compileAndLink, flagsOf, type CCompiler, type Unit } from "./objects.ts";
import { allFinished, runTool } from "./process.ts";
import type { EngineSource } from "./source.ts";

export const PORT_FOLDER = sourcePath("engines/xs/port");
export const REPAIRS_FOLDER = sourcePath("engines/xs/repairs");

const CPU: Record<Chip, string> = { rp2040: "cortex-m0plus", stm32f4: "cortex-m4" };
export const engineFiles = (list: string): string[] => list.split(" ").map((name) => `xs${name}.c`);

// The slowest to compile come first.
const FAST_SOURCES = engineFiles("Memory");
const FAST_PORT_SOURCES =
  /^(allocation|arrays|copy|elements|interpreter|operators|properties|stack)\.c$/;
const SMALL_SOURCES = engineFiles(
  "Run Type re DataView Array String API dtoa BigInt Module Date Object MapSet Promise RegExp JSON Proxy " +
    "Generator Global Function Math Number Error Symbol Property Common All Arguments Boolean " +
    "Debug Platforms",
);

/** GCC, set up for one chip and for code that includes the engine's headers. */
export interface ArmCompiler {
  readonly gcc: string;
  readonly machineFlags: readonly string[];
  readonly flags: readonly string[];
  /** Stands for the compiler's version, the flags and the engine's source. */
  readonly key: string;
  readonly compiler: CCompiler;
}

export async function armCompiler(chip: Chip, source: EngineSource): Promise<ArmCompiler> {
  const gcc = requireTool("arm-none-eabi-gcc");
  const machineFlags = [`-mcpu=${CPU[chip]}`, "-mthumb", "-mfloat-abi=soft"];
  const [version, library] = await allFinished([
    runTool(gcc, ["--version"]),
    runTool(gcc, [...machineFlags, "-print-file-name=libc.a"]),
  ]);
  // Some distributions package the compiler without its C library.
  if (!isAbsolute(library)) throw missingTool("arm-none-eabi-gcc", `${gcc} has no C library`);
  const major = Number(/\) (\d+)\./.exec(version)?.[1]);
  const options = [
    ...machineFlags,
    ...["-std=gnu11", "-fno-strict-aliasing", "-ffunction-sections", "-fdata-sections"],
    // From 15 on, `= {0}` would clear only a union's first member.
    ...(major >= 15 ? ["-fzero-init-padding-bits=unions"] : []),
    ...["-DINCLUDE_XSPLATFORM", "-DmxRun=1", "-DNDEBUG"],
  ];
  const includeFolders = [source.folder, PORT_FOLDER, REPAIRS_FOLDER];
  const compiler = { program: gcc, version, options, includeFolders, platformHeader: "platform.h" };
  const key = hashOf(version, options, source.key);
  return { gcc, machineFlags, flags: flagsOf(compiler), key, compiler };
}

/** The linker script finds these objects by name. */
async function armObject(arm: ArmCompiler, name: string, units: Unit[]): Promise<string> {
  const ours = [PORT_FOLDER, REPAIRS_FOLDER].map((folder) => hashOfFolder(folder, /\.[chS]$/));
  const plan = units.map(([path, flags]) => [basename(path), flags]);
  const linkFlags = [...arm.machineFlags, "-r", "-nostdlib", "-o", `${name}.o`];
  const folder = await cachedFolder(name, hashOf(arm.key, plan, ours), (unfinished) =>
    compileAndLink(arm.compiler, units, unfinished, linkFlags),
  );
  return join(folder, `${name}.o`);
}

function unitsIn(folder: string, flags: readonly string[]): Unit[] {
  const names = readdirSync(folder).filter((name) => /(?<!^boot2)\.[cS]$/.test(name));
  return names.sort().map((name) => [join(folder, name), flags]);
}

export function engineObject(arm: ArmCompiler, source: EngineSource): Promise<string> {
  return armObject(arm, "xs-engine", [
    ...FAST_SOURCES.map((name): Unit => [join(source.folder, name), ["-w", "-O2"]]),
    ...SMALL_SOURCES.map((name): Unit => [join(source.folder, name), ["-w", "-Os"]]),
    ...unitsIn(REPAIRS_FOLDER, ["-Os", "-Wall"]),
  ]);
}

export function portObject(arm: ArmCompiler): Promise<string> {
  // With built-ins, GCC would turn the body of calloc() into a call of calloc().
  const units = unitsIn(PORT_FOLDER, ["-Wall", "-fno-builtin-malloc"]).map(
    ([path, flags]): Unit => [
      path,
      [FAST_PORT_SOURCES.test(basename(path)) ? "-O2" : "-Os", ...flags],
    ],
  );
  return armObject(arm, "xs-port", units);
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
