// Turns a call stack into TypeScript functions and lines.
import { readFileSync } from "node:fs";
import { lastAtOrBefore, StackReader, type CallStack } from "../../emulator/rp2040/call-stack.ts";
import type { PicoMachine } from "../../emulator/rp2040/pico-machine.ts";
import { loadDebugInfo } from "../../formats/debug-info-file.ts";
import type { DebugInfo, MachineFunction } from "../../formats/debug-info.ts";

export interface Place {
  /** Empty at a module's top level, and in a function without a name. */
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly isNative: boolean;
  /** In Purslane or a package. */
  readonly isLibrary: boolean;
}

export interface BuildFiles {
  readonly elfPath?: string;
  readonly debugInfoPath?: string;
}

/** Where an emulated board is in its program. */
export class PlaceFinder {
  readonly stacks: StackReader;
  private readonly info: DebugInfo;
  private readonly nativePieces: MachineFunction[];
  /** One object for each row, so that places can be told apart by identity. */
  private readonly places = new Map<unknown, Place | undefined>();

  /** Undefined for an image without its symbols. */
  static of(machine: PicoMachine, { elfPath, debugInfoPath }: BuildFiles): PlaceFinder | undefined {
    if (!elfPath || !debugInfoPath) return undefined;
    return new PlaceFinder(
      new StackReader(readFileSync(elfPath), () => machine.cpuState),
      loadDebugInfo(debugInfoPath),
    );
  }

  private constructor(stacks: StackReader, info: DebugInfo) {
    this.stacks = stacks;
    this.info = info;
    this.nativePieces = info.functions.filter(([, , , place]) => place).sort(([a], [b]) => a - b);
  }

  /** Innermost first. */
  placesOf({ machine, script }: CallStack): Place[] {
    const places = [
      ...machine.map(({ address }) => this.nativePlace(address)),
      ...script.map((offset) => this.scriptPlace(offset)),
    ];
    return places.filter((place) => place !== undefined);
  }

  isNative(address: number): boolean {
    return this.nativePlace(address) !== undefined;
  }

  private nativePlace(address: number): Place | undefined {
    const piece = lastAtOrBefore(this.nativePieces, address, ([start]) => start);
    if (!piece || address >= piece[0] + piece[1]) return undefined;
    return this.remembered(piece, () => {
      const [, file, line] = /^(.*):(\d+)$/s.exec(piece[3] ?? "") ?? [];
      const isLibrary = file.startsWith("purslane/") || file.includes("node_modules/");
      return { name: piece[2], file, line: Number(line), isNative: true, isLibrary };
    });
  }

  private scriptPlace(offset: number): Place | undefined {
    const row = lastAtOrBefore(this.info.bytecode, offset, ([start]) => start);
    if (!row) return undefined;
    return this.remembered(row, () => {
      const [, index, line, name] = row;
      const file = this.info.files[index];
      // What the build generates has no file to show.
      if (file?.path.includes(":")) return undefined;
      return file && { name, file: file.path, line, isNative: false, isLibrary: file.library };
    });
  }

  private remembered(row: unknown, make: () => Place | undefined): Place | undefined {
    if (!this.places.has(row)) this.places.set(row, make());
    return this.places.get(row);
  }
}
