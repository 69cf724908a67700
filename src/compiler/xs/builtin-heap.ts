// The engine's built-in objects, as data. They are found by running the engine's own start-up, with
// every built-in, on an emulated Cortex-M0+: once for all programs and chips.
import { readFile, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { sourcePath } from "../../base/package-root.ts";
import { ElfFile, PT_LOAD, type ElfSymbol } from "../../formats/elf.ts";
import { cachedFolder, hashOf, hashOfFolder } from "./cache.ts";
import { armCompiler, engineObject, PORT_FOLDER, portObject } from "./engine.ts";
import { allFinished, runTool } from "./process.ts";
import { Kind, SLOT_BYTES, type HeapObject, type Slot, type Word } from "./slots.ts";
import type { EngineSource } from "./source.ts";

const BUILDER_SOURCE = sourcePath("compiler/xs/build-builtins.c");
const MAX_INSTRUCTIONS = 50e6;
const WEAK_BINDING = 0x20;
const RAM = 0x20000000;
const FLASH = 0x10000000;
const STACK_TOP = RAM + 0x42000;
const SCRIPT_STACK = { start: RAM + 0x38000, end: RAM + 0x3c000 };
const LAYOUT = {
  pl_heap_start: RAM + 0x8000,
  pl_heap_end: SCRIPT_STACK.start,
  pl_script_stack: SCRIPT_STACK.start,
  pl_script_stack_end: SCRIPT_STACK.end,
  pl_stack_limit: SCRIPT_STACK.end,
};

export interface BuiltinHeap {
  /** A word of the form `{ object }` is an index into these. */
  readonly objects: readonly HeapObject[];
  /** The engine's stack from its top, with the X of the fxBuildX that set each slot. */
  readonly roots: readonly (Slot & { readonly family?: string })[];
}

export async function builtinHeap(source: EngineSource): Promise<BuiltinHeap> {
  const ours = [readFile(BUILDER_SOURCE, "utf8"), hashOfFolder(PORT_FOLDER, /^functions\.c$/)];
  const key = hashOf(source.key, await Promise.all(ours), String(HeapReader));
  const folder = await cachedFolder("builtin-heap", key, async (cwd) => {
    const heap = await runBuilder(await linkBuilder(source, cwd), source);
    await writeFile(join(cwd, "heap.json"), JSON.stringify(heap));
  });
  return JSON.parse(await readFile(join(folder, "heap.json"), "utf8")) as BuiltinHeap;
}

async function linkBuilder(source: EngineSource, cwd: string): Promise<ElfFile> {
  const arm = await armCompiler("rp2040", source);
  const cached = await allFinished([engineObject(arm, source), portObject(arm)]);
  const objects = cached.map((path) => join(cwd, basename(path)));
  for (const [i, path] of cached.entries()) {
    await writeFile(objects[i], withWeakReferences(await readFile(path)));
  }
  const layout = Object.entries(LAYOUT).map(([name, address]) => `--defsym=${name}=${address}`);
  const sections = [`-Ttext=${FLASH.toString(16)}`, `-Tdata=${RAM.toString(16)}`];
  const options = [...layout, ...sections, "-e", "pl_build", "--unresolved-symbols=ignore-all"];
  const inputs = [BUILDER_SOURCE, ...objects, "-lm", "-nostartfiles", `-Wl,${options.join()}`];
  await runTool(arm.gcc, [...arm.flags, "-w", ...inputs, "-o", "builder.elf"], { cwd });
  for (const path of objects) await rm(path);
  return new ElfFile(await readFile(join(cwd, "builder.elf")));
}

/**
 * What a program and its native code would define is never reached. Newer linkers refuse to call an
 * undefined symbol even when told to ignore it, unless it is weak.
 */
function withWeakReferences(object: Buffer): Buffer {
  const elf = new ElfFile(object);
  const [table, names] = [".symtab", ".strtab"].map((name) => {
    const { buffer, byteOffset, length } = elf.section(name)?.data ?? Buffer.of();
    return Buffer.from(buffer, byteOffset, length);
  });
  // An Elf32_Sym has its name at 0, its binding at 12 and its section at 14.
  for (let at = 0; at < table.length; at += 16) {
    const name = table.readUInt32LE(at);
    const isOurs = /^([fg]x|pl_)/.test(names.toString("latin1", name, name + 3));
    if (isOurs && table.readUInt16LE(at + 14) === 0) table[at + 12] = WEAK_BINDING;
  }
  return object;
}

async function runBuilder(elf: ElfFile, source: EngineSource): Promise<BuiltinHeap> {
  const { RP2040 } = await import("rp2040js");
  const chip = new RP2040();
  for (const { type, physicalAddress: at, data } of elf.segments()) {
    if (type !== PT_LOAD || at < FLASH) continue;
    if (at < RAM) chip.flash.set(data, at - FLASH);
    else chip.sram.set(data, at - RAM);
  }
  const symbols = elf.symbols();
  const entryOf = (wanted: string): number =>
    (symbols.find(({ name }) => name === wanted)?.value ?? 0) & ~1;
  const families = source.builtins.filter(({ kind }) => kind === "family");
  const starts = new Map(families.map(({ callback, family }) => [entryOf(callback), family]));
  const reader = new HeapReader(chip, symbols);
  const rootAt = (index: number): number => SCRIPT_STACK.end - (index + 1) * SLOT_BYTES;

  const { core } = chip;
  const end = entryOf("pl_built");
  core.SP = STACK_TOP;
  core.PC = entryOf("pl_build");
  const objectRoots = chip.readUint32(entryOf("pl_object_root_count"));
  const owners: (string | undefined)[] = [];
  let family: string | undefined;
  for (let count = 0; core.PC !== end; count++) {
    if (count > MAX_INSTRUCTIONS) throw new Error("the engine did not finish its start-up");
    core.executeInstruction();
    if (!starts.has(core.PC) && core.PC !== end) continue;
    for (let i = 0; i < objectRoots; i++) {
      if (!(i in owners) && reader.kindAt(rootAt(i)) !== Kind.Undefined) owners[i] = family;
    }
    family = starts.get(core.PC);
  }
  // pl_built() is given the number of roots.
  const roots = Array.from({ length: core.registers[0] }, (_, i) => ({
    ...reader.slotAt(rootAt(i)),
    family: owners[i],
  }));
  return { objects: reader.objects, roots };
}

interface Bus {
  readUint8(address: number): number;
  readUint32(address: number): number;
}

/** Turns addresses into objects, text and names that any link of the engine can resolve. */
class HeapReader {
  readonly objects: HeapObject[] = [];
  private readonly indexes = new Map<number, number>();

  constructor(
    private readonly bus: Bus,
    private readonly symbols: readonly ElfSymbol[],
  ) {}

  kindAt(address: number): number {
    return this.bus.readUint8(address + 4);
  }

  slotAt(address: number): Slot {
    const head = this.bus.readUint32(address + 4);
    const kind = head & 0xff;
    const value = this.value(
      kind,
      this.bus.readUint32(address + 8),
      this.bus.readUint32(address + 12),
    );
    return {
      kind: kind === Kind.String ? Kind.FixedString : kind,
      flag: (head >> 8) & 0xff,
      id: head >>> 16,
      value,
    };
  }

  private value(kind: number, first: number, second: number): Slot["value"] {
    switch (kind) {
      case Kind.Undefined:
      case Kind.Null:
      case Kind.List:
      case Kind.Array:
      case Kind.Global:
        return [0, 0];
      case Kind.Boolean:
      case Kind.Integer:
        return [first, 0];
      case Kind.Symbol:
        return [first & 0xffff, 0];
      case Kind.Number:
        return [first, second];
      case Kind.String:
      case Kind.FixedString:
        return [{ bytes: this.bytesAt(first, (byte) => byte === 0) }, 0];
      case Kind.FixedCode:
        // The one function that is no C: Function.prototype, which begins and ends.
        return [{ bytes: this.bytesAt(first, (_, index) => index === 2) }, 0];
      case Kind.Reference:
      case Kind.Program:
        return [this.object(first), 0];
      case Kind.Accessor:
        return [this.object(first), this.object(second)];
      case Kind.Callback:
        return [this.symbol(first), this.object(second)];
      case Kind.TypedArray:
        return [this.symbol(first), 0];
      case Kind.Home:
        // No built-in looks at its home object, so all of one length can share this slot.
        return [0, 0];
      default:
        throw new Error(`a built-in holds a slot of kind ${kind}, which cannot be put in flash`);
    }
  }

  private bytesAt(address: number, isLast: (byte: number, index: number) => boolean): number[] {
    const bytes: number[] = [];
    do bytes.push(this.bus.readUint8(address + bytes.length));
    while (!isLast(bytes[bytes.length - 1], bytes.length - 1));
    return bytes;
  }

  private symbol(address: number): Word {
    const symbol = this.symbols.find(
      ({ value, size }) => value <= address && address < value + size,
    );
    if (!symbol)
      throw new Error(`a built-in points to 0x${address.toString(16)}, which has no name`);
    return { symbol: symbol.name, offset: address - symbol.value };
  }

  private object(address: number): Word {
    if (address === 0) return 0;
    const known = this.indexes.get(address);
    if (known !== undefined) return { object: known };
    const object: HeapObject = { flag: this.bus.readUint8(address + 5), prototype: 0, slots: [] };
    const index = this.objects.push(object) - 1;
    this.indexes.set(address, index);
    object.prototype = this.object(this.bus.readUint32(address + 12));
    for (let slot = this.bus.readUint32(address); slot; slot = this.bus.readUint32(slot)) {
      object.slots.push(this.slotAt(slot));
    }
    return { object: index };
  }
}
