import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { RP2040 } from "rp2040js";
import { scratchFolder } from "../../host-tests/support/scratch.ts";
import { ElfFile } from "../../src/formats/elf.ts";

const RAM = 0x20000000;
const RETURN_ADDRESS = RAM + 0x30000;
const MAX_CYCLES = 1e6;

/** Compiles baseline.c and counts its functions on the same emulated core. */
export function plainCCycles(): { log: number; encode: number; decode: number } {
  const cwd = scratchFolder();
  const source = fileURLToPath(new URL("baseline.c", import.meta.url));
  const flags = [
    "-mcpu=cortex-m0plus",
    "-O2",
    "-nostdlib",
    `-Wl,-N,-e,set_up,-Ttext=0x${RAM.toString(16)}`,
  ];
  execFileSync("arm-none-eabi-gcc", [...flags, source, "-o", "c.elf"], { cwd, stdio: "pipe" });
  execFileSync("arm-none-eabi-objcopy", ["-O", "binary", "c.elf", "c.bin"], { cwd });
  const symbols = new ElfFile(readFileSync(join(cwd, "c.elf"))).symbols();
  const { core, sram } = new RP2040();
  sram.set(readFileSync(join(cwd, "c.bin")));

  function call(name: string, expected: number): number {
    const start = core.cycles;
    core.SP = RETURN_ADDRESS;
    core.LR = RETURN_ADDRESS | 1;
    core.PC = symbols.find((symbol) => symbol.name === name)!.value & ~1;
    while (core.PC !== RETURN_ADDRESS && core.cycles - start < MAX_CYCLES)
      core.executeInstruction();
    if (core.registers[0] !== expected) throw new Error(`${name} gave ${core.registers[0]}`);
    return core.cycles - start;
  }

  call("set_up", 0);
  return {
    log: call("log_message", 14),
    encode: call("encode_frame", 73),
    decode: call("decode_frame", 64),
  };
}
