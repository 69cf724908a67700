// Where things go in a board's memory, as a linker script, and the flash content that results.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { BoardInfo } from "../../boards/catalog.ts";
import { PT_LOAD, type ElfFile } from "../../formats/elf.ts";
import { PORT_FOLDER } from "./engine.ts";
import { SLOT_BYTES } from "./slots.ts";

const C_STACK_BYTES = 9 * 1024;
/** Below the limit that the engine checks: for its unchecked calls, a handler and a crash report. */
const C_STACK_MARGIN = 2560;
/** The engine's own roots, and the frames that start the script. */
const ENGINE_STACK_SLOTS = 48;
/** The share of RAM for the frames of interpreted calls. */
const SCRIPT_STACK_SHARE = 1 / 14;
/** What `stackDepth` counts: a frame, two parameters, and a value being worked on. */
const SLOTS_PER_CALL = 12;
/** A call from a built-in, as of a callback, also takes the C stack, which grows past this depth. */
const CALLS_IN_C_STACK = 100;
const C_BYTES_PER_CALL = 64;

/** An STM32F4 fetches from flash, through its accelerator, no more slowly than from RAM. */
export function runsFromRam(chip: BoardInfo["chip"]): boolean {
  return chip === "rp2040";
}

export function linkerScript(
  { chip, flash, ram }: BoardInfo,
  largestFrameSlots: number,
  stackDepth?: number,
): string {
  const callSlots = stackDepth
    ? stackDepth * SLOTS_PER_CALL
    : Math.floor((ram.bytes * SCRIPT_STACK_SHARE) / SLOT_BYTES);
  const moreForC = Math.max(0, (stackDepth ?? 0) - CALLS_IN_C_STACK) * C_BYTES_PER_CALL;
  return [
    "MEMORY {",
    `  FLASH (rx) : ORIGIN = ${flash.origin}, LENGTH = ${flash.bytes}`,
    `  RAM (rw) : ORIGIN = ${ram.origin}, LENGTH = ${ram.bytes}`,
    "}",
    `REGION_ALIAS("QUICK", ${runsFromRam(chip) ? "RAM" : "FLASH"});`,
    `C_STACK_BYTES = ${C_STACK_BYTES + moreForC};`,
    `C_STACK_MARGIN = ${C_STACK_MARGIN};`,
    `SCRIPT_STACK_BYTES = ${(ENGINE_STACK_SLOTS + largestFrameSlots + callSlots) * SLOT_BYTES};`,
    readFileSync(join(PORT_FOLDER, "image.ld"), "utf8"),
  ].join("\n");
}

export function flashContent(elf: ElfFile, { flash }: BoardInfo): Uint8Array {
  const segments = elf.segments().filter(({ type, data }) => type === PT_LOAD && data.length > 0);
  const end = Math.max(
    ...segments.map(({ physicalAddress, data }) => physicalAddress + data.length),
  );
  const content = new Uint8Array(end - flash.origin);
  for (const { physicalAddress, data } of segments)
    content.set(data, physicalAddress - flash.origin);
  return content;
}
