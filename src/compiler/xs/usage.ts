// Where an image's flash and RAM go.
import type { BoardInfo } from "../../boards/catalog.ts";
import type { ElfFile } from "../../formats/elf.ts";
import { runsFromRam, SLOT_BYTES } from "./layout.ts";
import type { Builtin } from "./optional-builtins.ts";
import type { Selection } from "./select-builtins.ts";

/** In bytes. All but `builtins` is read from the linked image. */
export interface Usage {
  readonly flash: {
    readonly capacity: number;
    readonly used: number;
    /** With its port, boot code and vectors. */
    readonly engine: number;
    readonly libc: number;
    readonly bytecode: number;
    /** Property names and the choice of built-ins. */
    readonly names: number;
    readonly native: number;
    readonly tables: number;
    /** Handlers, functions marked `@ram`, and what they need. An RP2040 copies it to RAM. */
    readonly quick: number;
  };
  readonly ram: {
    readonly capacity: number;
    readonly stacks: number;
    readonly static: number;
    readonly code: number;
    /** What the engine allocates before the script starts, counted from the built-ins kept. */
    readonly builtins: number;
    /** The heap that remains for the script's functions and objects, Purslane's among them. */
    readonly application: number;
  };
}

// Heap taken with every method left out, as measured on the emulated chip. A test keeps the total
// within 1 KB of what the engine reports.
const ENGINE_BYTES = 15950;
const FAMILY_BYTES = {
  BigInt: 220,
  Date: 920,
  Generator: 580,
  JSON: 60,
  MapSet: 1780,
  Math: 840,
  Proxy: 400,
  RegExp: 1000,
};
const METHOD_BYTES = 3 * SLOT_BYTES;

function builtinBytes(builtins: readonly Builtin[], { callbacks, hasFamily }: Selection): number {
  const methods = builtins.filter(
    ({ kind }, i) => kind === "method" && callbacks[i] !== "pl_absent",
  );
  return Object.entries(FAMILY_BYTES)
    .filter(([family]) => hasFamily(family))
    .reduce((sum, [, bytes]) => sum + bytes, ENGINE_BYTES + methods.length * METHOD_BYTES);
}

export function measureUsage(
  elf: ElfFile,
  board: BoardInfo,
  imageBytes: number,
  builtins: readonly Builtin[],
  selection: Selection,
): Usage {
  const size = (name: string): number => elf.section(name)?.size ?? 0;
  const ram = {
    stacks: size(".stacks"),
    static: size(".data") + size(".bss"),
    code: runsFromRam(board.chip) ? size(".quick") : 0,
    builtins: builtinBytes(builtins, selection),
  };
  return {
    flash: {
      capacity: board.flash.bytes,
      used: imageBytes,
      engine: size(".boot") + size(".engine"),
      libc: size(".libc"),
      bytecode: size(".bytecode"),
      names: size(".names"),
      native: size(".native"),
      tables: size(".tables") + size(".data"),
      quick: size(".quick"),
    },
    ram: {
      capacity: board.ram.bytes,
      ...ram,
      application: board.ram.bytes - ram.stacks - ram.static - ram.code - ram.builtins,
    },
  };
}

export function formatUsage({ flash, ram }: Usage): string {
  const kb = (bytes: number): string => `${(bytes / 1024).toFixed(1).padStart(6)} KB`;
  const row = (label: string, bytes: number): string => `  ${label.padEnd(26)}${kb(bytes)}`;
  const heading = (label: string, used: number, capacity: number): string =>
    `${label.padEnd(28)}${kb(used)} of ${capacity / 1024} KB`;
  return [
    heading("Flash", flash.used, flash.capacity),
    row("engine", flash.engine),
    row("C library", flash.libc),
    row("bytecode", flash.bytecode),
    row("names", flash.names),
    row("native code", flash.native),
    row("tables", flash.tables),
    row("time-critical code", flash.quick),
    heading("RAM", ram.capacity - ram.application, ram.capacity),
    row("stacks", ram.stacks),
    row("static", ram.static),
    ...(ram.code > 0 ? [row("time-critical code", ram.code)] : []),
    row("built-ins", ram.builtins),
    row("left for the application", ram.application),
  ].join("\n");
}
