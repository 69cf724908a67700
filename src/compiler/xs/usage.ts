// Where an image's flash and RAM go.
import type { BoardInfo } from "../../boards/catalog.ts";
import type { ElfFile } from "../../formats/elf.ts";
import { runsFromRam } from "./layout.ts";

/** In bytes. All but a constant in `builtins` is read from the linked image. */
export interface Usage {
  readonly flash: {
    readonly capacity: number;
    readonly used: number;
    /** With its port, boot code and vectors. */
    readonly engine: number;
    readonly libc: number;
    readonly bytecode: number;
    readonly names: number;
    /** The built-ins, and the functions of the top level. */
    readonly objects: number;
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
    /** The prepared objects' part in RAM, the top level's variables, and what the engine starts with. */
    readonly builtins: number;
    /** The heap that remains for the script's functions and objects, Purslane's among them. */
    readonly application: number;
  };
}

// The heap that the engine takes before the script starts: its reserve, its tables of names, and the
// global object. A test keeps this within 1 KB of what the engine reports.
const ENGINE_HEAP_BYTES = 2900;

export function measureUsage(elf: ElfFile, board: BoardInfo, imageBytes: number): Usage {
  const size = (name: string): number => elf.section(name)?.size ?? 0;
  const prepared = elf
    .symbols()
    .filter(({ name }) => name === "pl_objects" || name === "pl_cells")
    .reduce((sum, symbol) => sum + symbol.size, 0);
  const ram = {
    stacks: size(".stacks"),
    static: size(".data") + size(".bss") - prepared,
    code: runsFromRam(board.chip) ? size(".quick") : 0,
    builtins: prepared + ENGINE_HEAP_BYTES,
  };
  return {
    flash: {
      capacity: board.flash.bytes,
      used: imageBytes,
      engine: size(".boot") + size(".engine"),
      libc: size(".libc"),
      bytecode: size(".bytecode"),
      names: size(".names"),
      objects: size(".objects"),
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
    row("prepared objects", flash.objects),
    row("native code", flash.native),
    row("tables", flash.tables),
    row("time-critical code", flash.quick),
    heading("RAM", ram.capacity - ram.application, ram.capacity),
    row("stacks", ram.stacks),
    row("static", ram.static),
    ...(ram.code > 0 ? [row("time-critical code", ram.code)] : []),
    row("prepared objects", ram.builtins),
    row("left for the application", ram.application),
  ].join("\n");
}
