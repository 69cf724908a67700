// Links a script against stand-in.c and runs it to its end.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { ConsoleLogger, LogLevel, RP2040 } from "rp2040js";
import { BOARDS } from "../../../src/formats/boards.ts";
import { decodeUf2 } from "../../../src/formats/uf2.ts";
import { linkXsImage, type LinkOptions } from "../../../src/compiler/xs/link.ts";
import { loadDebugInfo } from "../../../src/formats/debug-info-file.ts";
import { symbolize } from "../../../src/formats/debug-info.ts";
import { requireTool } from "../../../src/base/toolchain.ts";
import { scratchFolder } from "../../support/scratch.ts";

const END_OF_OUTPUT = 4;
const MAX_CYCLES = 400e6;

export const boardNamed = (name: string) => BOARDS.find((board) => board.name === name)!;

export function linkScript(source: string, options: Partial<LinkOptions> = {}) {
  const { code, map } = transformSync(source, {
    sourcefile: "app.ts",
    loader: "ts",
    format: "iife",
    treeShaking: false,
    sourcemap: true,
  });
  return linkXsImage({
    board: boardNamed("pico"),
    script: code,
    sourceMap: map,
    nativeC: readFileSync(new URL("stand-in.c", import.meta.url), "utf8"),
    tokenEntries: new Uint8Array(),
    buildId: 1,
    logLines: {},
    engineRamBytes: 8192,
    outDir: scratchFolder(),
    ...options,
  });
}

/** Gives each printed line as a record, symbolized as a crash report would be. */
export async function runScript(
  source: string,
  boardName = "pico",
  options: Partial<LinkOptions> = {},
) {
  const board = boardNamed(boardName);
  const image = await linkScript(source, { board, ...options });
  const output = board.chip === "rp2040" ? runOnPico(image.imagePath) : runInQemu(image.imagePath);
  if (output.at(-1) !== END_OF_OUTPUT) throw new Error(`the script did not end: ${output}`);
  const info = loadDebugInfo(image.debugInfoPath);
  const lines = output.toString().split("\n").slice(0, -1);
  const records = lines.map((message) => symbolize(info, { message, level: "FATAL" }));
  return { image, records, lines: records.map((record) => record.message) };
}

function runInQemu(imagePath: string) {
  const args = ["-M", "netduinoplus2", "-nographic", "-monitor", "none", "-no-reboot"];
  const qemu = requireTool("qemu-system-arm");
  return spawnSync(qemu, [...args, "-kernel", imagePath], { timeout: 120_000 }).stdout;
}

function runOnPico(imagePath: string) {
  const chip = new RP2040();
  chip.logger = new ConsoleLogger(LogLevel.Error, true);
  chip.flash.set(decodeUf2(readFileSync(imagePath)));
  refuseWhatSiliconRefuses(chip);
  const output: number[] = [];
  chip.uart[0].onByte = (byte) => output.push(byte);
  chip.core.PC = 0x10000000;
  while (output.at(-1) !== END_OF_OUTPUT && chip.core.cycles < MAX_CYCLES) {
    chip.core.executeInstruction();
  }
  return Buffer.from(output);
}

function refuseWhatSiliconRefuses(chip: RP2040) {
  const readUint16 = chip.readUint16.bind(chip);
  chip.readUint16 = (address) => {
    if (address & 1) throw new Error(`unaligned read at ${address.toString(16)}`);
    return readUint16(address);
  };
  for (const [method, size] of [
    ["writeUint8", 1],
    ["writeUint16", 2],
    ["writeUint32", 4],
  ] as const) {
    const write = chip[method].bind(chip);
    chip[method] = (address, value) => {
      if (address % size !== 0 || address >>> 0 < 0x18000000) {
        throw new Error(`${method} at ${address.toString(16)}`);
      }
      write(address, value);
    };
  }
}
