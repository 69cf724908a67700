// Compiles the generated C, and works out which @native function each instruction came from.
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { MachineFunction } from "../../formats/debug-info.ts";
import { ElfFile } from "../../formats/elf.ts";
import { sourcePath } from "../../base/package-root.ts";
import { requireTool } from "../../base/toolchain.ts";
import { placeIn } from "../native/c-text.ts";
import { cachedFolder, hashOf, hashOfFolder } from "./cache.ts";
import { PORT_FOLDER, type ArmCompiler } from "./engine.ts";
import { runTool } from "./process.ts";

const BRIDGE_FOLDER = sourcePath("engines/xs/bridge");
const FLAGS = [
  ...["-O2", "-Werror=implicit-function-declaration"],
  // Hoisted constants crowd Thumb-1's eight low registers: framing is a fifth faster without.
  "-fno-move-loop-invariants",
  // Takes the test of whether a string is all ASCII out of a loop.
  "-funswitch-loops",
  // JavaScript rounds after every operation, and has no errno.
  ...["-ffp-contract=off", "-fno-math-errno", "-DPL_NO_CONTRACTION"],
  // These tables would lie in flash, even for a function in RAM.
  ...["-fno-jump-tables", "-fno-tree-switch-conversion"],
  // One .text section with a record of what was inlined where.
  ...["-g1", "-fno-function-sections", "-fno-reorder-functions"],
];
// Arguments still go in core registers, as in the rest of the image.
const FPU_FLAGS = ["-mfloat-abi=softfp", "-mfpu=fpv4-sp-d16"];
const INSTRUCTION_BYTES = 2;
const FUNCTIONS_FILE = "functions-by-section.json";

type CodeSection = ".text" | ".ram_text";

export interface NativeCode {
  readonly object: string;
  /** By offset in each section. One that was inlined has a piece for each copy. */
  readonly functions: Readonly<Record<CodeSection, readonly MachineFunction[]>>;
}

export async function compileNativeCode(arm: ArmCompiler, text: string): Promise<NativeCode> {
  const headers = [PORT_FOLDER, BRIDGE_FOLDER].map((folder) => hashOfFolder(folder, /\.h$/));
  // Once on, the FPU costs every interrupt some stack, so only code in single precision turns it on.
  const usesFpu =
    arm.machineFlags.includes("-mcpu=cortex-m4") && /\(float\)|pl_Float32Array/.test(text);
  const flags = [...FLAGS, ...(usesFpu ? FPU_FLAGS : [])];
  const folder = await cachedFolder(
    "native",
    hashOf(arm.key, flags, headers, text, FUNCTIONS_FILE),
    async (cwd) => {
      await writeFile(join(cwd, "native.c"), text);
      await runTool(arm.gcc, [...arm.flags, ...flags, "-I", BRIDGE_FOLDER, "-c", "native.c"], {
        cwd,
      });
      await rm(join(cwd, "native.c"));
      const functions: NativeCode["functions"] = {
        ".text": await mapFunctions(cwd, text, ".text"),
        ".ram_text": await mapFunctions(cwd, text, ".ram_text"),
      };
      await writeFile(join(cwd, FUNCTIONS_FILE), JSON.stringify(functions));
    },
  );
  const functions = await readFile(join(folder, FUNCTIONS_FILE), "utf8");
  return {
    object: join(folder, "native.o"),
    functions: JSON.parse(functions) as NativeCode["functions"],
  };
}

async function mapFunctions(
  cwd: string,
  text: string,
  section: CodeSection,
): Promise<MachineFunction[]> {
  const size = new ElfFile(await readFile(join(cwd, "native.o"))).section(section)?.size ?? 0;
  if (size === 0) return [];
  const offsets = Array.from({ length: size / INSTRUCTION_BYTES }, (_, i) => i * INSTRUCTION_BYTES);
  // For each offset: a line with its address, then its place in each function, innermost first.
  const output = await runTool(
    requireTool("arm-none-eabi-addr2line"),
    ["--addresses", "--inlines", "--basenames", `--section=${section}`, "--exe=native.o"],
    { cwd, input: offsets.map((offset) => `${offset.toString(16)}\n`).join("") },
  );
  const owners = functionOfEachLine(text);
  const pieces: { offset: number; bytes: number; owner: Owner }[] = [];
  for (const [index, places] of output.split(/^0x.*/m).slice(1).entries()) {
    const owner = owners[Number(/^native\.c:(\d+)/m.exec(places)?.[1]) - 1];
    const last = pieces.at(-1);
    if (!owner) continue;
    if (last?.owner === owner && last.offset + last.bytes === offsets[index]) {
      last.bytes += INSTRUCTION_BYTES;
    } else {
      pieces.push({ offset: offsets[index], bytes: INSTRUCTION_BYTES, owner });
    }
  }
  return pieces.map(({ offset, bytes, owner }) => [offset, bytes, ...owner]);
}

type Owner = readonly [name: string, place?: string];

/** Comments give the place of each generated function and statement, and what each binding calls. */
function functionOfEachLine(text: string): (Owner | undefined)[] {
  let owner: Owner | undefined;
  return text.split("\n").map((line, index, lines) => {
    const above = lines[index - 1] ?? "";
    const cName = /^\w.*?(\w+)\([^()]*\) \{/.exec(line)?.[1];
    const [place, name] = placeIn(above) ?? [];
    const called = /^\/\/ calls (".*")$/.exec(above)?.[1];
    if (place) owner = [name ?? owner?.[0] ?? "", place];
    else if (cName) owner = [called ? (JSON.parse(called) as string) : cName];
    return owner;
  });
}
