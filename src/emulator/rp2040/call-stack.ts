// Works out, from outside, which C and script functions an XS image is in. It costs the image nothing.
import { ElfFile, STT_FUNC } from "../../formats/elf.ts";
import { FLASH_BASE, RAM_BASE, RAM_BYTES } from "./memory.ts";

/** What the stack is read from. Reading has no side effects. */
export interface CpuState {
  readonly registers: Uint32Array;
  readonly isInHandler: boolean;
  readonly ram: Uint8Array;
  readonly flash: Uint8Array;
}

export interface MachineFrame {
  /** The symbol, without GCC's suffixes. */
  readonly name: string;
  /** The instruction that is running, or that made the call. */
  readonly address: number;
}

export interface CallStack {
  readonly isInHandler: boolean;
  /** Innermost first, as far out as the interpreter or the start of a handler. */
  readonly machine: readonly MachineFrame[];
  /** Offsets in the bytecode, innermost first. */
  readonly script: readonly number[];
}

interface Symbol {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

const [SP, LR, PC] = [13, 14, 15];
/** The fast interpreter keeps its place in the bytecode here: see interpreter.c. */
const BYTECODE_REGISTER = 5;
const FAST_INTERPRETER = "pl_interpret";
const INTERPRETERS = [FAST_INTERPRETER, "fxRunID"];
/** In txMachine and txSlot. */
const [FRAME, CODE] = [8, 12];
const [SLOT_FLAG, FRAME_CODE] = [5, 8];
const XS_C_FLAG = 2;
const EXC_RETURN = 0xfffffff0;
const MAX_DEPTH = 64;

export class StackReader {
  private readonly functions: Symbol[];
  private readonly addresses: Map<string, number>;
  private readonly bytecode: { start: number; end: number };

  constructor(
    elfBytes: Uint8Array,
    private readonly state: () => CpuState,
  ) {
    const elf = new ElfFile(elfBytes);
    const symbols = elf.symbols();
    this.addresses = new Map(symbols.map(({ name, value }) => [name, value]));
    this.functions = symbols
      .filter(({ type, size }) => type === STT_FUNC && size > 0)
      .map(({ name, value, size }) => {
        const start = value - (value % 2);
        return { name: name.split(".")[0], start, end: start + size };
      })
      .sort((a, b) => a.start - b.start || a.end - b.end);
    const { address = 0, size = 0 } = elf.section(".bytecode") ?? {};
    this.bytecode = { start: this.addresses.get("pl_bytecode") ?? address, end: address + size };
  }

  /** A 32-bit variable of the image. */
  variable(name: string): number {
    return read(this.state(), this.addresses.get(name) ?? 0, 4);
  }

  read(): CallStack {
    const cpu = this.state();
    const machine: MachineFrame[] = [];
    const top = this.addresses.get("pl_stack_top") ?? 0;
    let address = cpu.registers[PC];
    // One word below the stack stands for the link register.
    let slot = cpu.registers[SP] - 8;
    for (let callee; machine.length < MAX_DEPTH && (callee = this.functionAt(address));) {
      machine.push({ name: callee.name, address });
      if (INTERPRETERS.includes(callee.name)) break;
      let word: number;
      do {
        slot += 4;
        word = slot < cpu.registers[SP] ? cpu.registers[LR] : read(cpu, slot, 4);
      } while (slot < top && !this.returnsFrom(cpu, word, callee, slot < cpu.registers[SP]));
      if (slot >= top || word >= EXC_RETURN) break;
      // What the link register holds may be on the stack too, and is not another call.
      if (slot < cpu.registers[SP]) slot = savedCopy(cpu, word, top) ?? slot;
      address = word - 3;
    }
    const { isInHandler } = cpu;
    return {
      isInHandler,
      machine,
      script: isInHandler ? [] : this.scriptStack(cpu, machine, slot),
    };
  }

  /** Thumb-1 code keeps no frame pointer, so a return address is known by the call before it. */
  private returnsFrom(
    cpu: CpuState,
    word: number,
    callee: Symbol,
    isLinkRegister: boolean,
  ): boolean {
    if (word >= EXC_RETURN) return cpu.isInHandler && (word & 0xf) === 9;
    const caller = word & 1 ? this.functionAt(word - 3) : undefined;
    // After a call has returned, the link register still points into the function that made it.
    if (!caller || (isLinkRegister && caller === callee)) return false;
    const [first, second] = [read(cpu, word - 5, 2), read(cpu, word - 3, 2)];
    if ((second & 0xff87) === 0x4780) return true; // BLX: its target is gone.
    if ((first & 0xf800) !== 0xf000 || (second & 0xd000) !== 0xd000) return false;
    const target = this.functionAt(word - 1 + branchOffset(first, second));
    // Division and floating point jump on to other routines, and so does a veneer to RAM.
    const jumpsOn =
      target?.name.startsWith("__") &&
      (callee.name.startsWith("_") || target.name === `__${callee.name}_veneer`);
    return target === callee || jumpsOn === true;
  }

  private scriptStack(
    cpu: CpuState,
    machine: readonly MachineFrame[],
    returnSlot: number,
  ): number[] {
    const the = this.variable("pl_machine");
    let frame = read(cpu, the + FRAME, 4);
    if (frame === 0) return [];
    const places: number[] = [];
    if (!(read(cpu, frame + SLOT_FLAG, 1) & XS_C_FLAG)) {
      const isFast = machine.at(-1)?.name === FAST_INTERPRETER;
      places.push(isFast ? this.fastPlace(cpu, returnSlot) : read(cpu, the + CODE, 4) - 1);
    }
    for (let next; places.length < MAX_DEPTH; frame = next) {
      // A frame holds where its caller goes on, which is just past the call.
      places.push(read(cpu, frame + FRAME_CODE, 4) - 1);
      next = read(cpu, frame, 4);
      if (next <= frame) break;
    }
    return places
      .filter((place) => this.isBytecode(place))
      .map((place) => place - this.bytecode.start);
  }

  /** The first helper to need the register has saved it, just below a return address. */
  private fastPlace(cpu: CpuState, returnSlot: number): number {
    for (let slot = returnSlot; slot >= cpu.registers[SP]; slot -= 4) {
      const word = read(cpu, slot, 4);
      if (this.isBytecode(word)) return word;
    }
    return cpu.registers[BYTECODE_REGISTER];
  }

  private isBytecode(address: number): boolean {
    return address >= this.bytecode.start && address < this.bytecode.end;
  }

  private functionAt(address: number): Symbol | undefined {
    const found = lastAtOrBefore(this.functions, address, ({ start }) => start);
    return found && address < found.end ? found : undefined;
  }
}

/** In `rows`, which rise by `keyOf`. */
export function lastAtOrBefore<Row>(
  rows: readonly Row[],
  key: number,
  keyOf: (row: Row) => number,
): Row | undefined {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(rows[middle]) <= key) low = middle + 1;
    else high = middle;
  }
  return rows[low - 1];
}

/** A function that has saved the link register and called nothing yet has no large frame below it. */
function savedCopy(cpu: CpuState, word: number, top: number): number | undefined {
  for (let slot = cpu.registers[SP]; slot < top; slot += 4) {
    if (read(cpu, slot, 4) === word) return slot;
  }
  return undefined;
}

/** Zero outside RAM and flash. */
function read({ ram, flash }: CpuState, address: number, bytes: 1 | 2 | 4): number {
  const isInRam = address >= RAM_BASE && address < RAM_BASE + RAM_BYTES;
  const [memory, at] = isInRam ? [ram, address - RAM_BASE] : [flash, address - FLASH_BASE];
  if (at < 0 || at + bytes > memory.length) return 0;
  let value = 0;
  for (let index = bytes - 1; index >= 0; index--) value = value * 256 + memory[at + index];
  return value;
}

/** Of a BL, from the instruction after it. */
function branchOffset(first: number, second: number): number {
  const sign = (first >> 10) & 1;
  const high = (bit: number): number => 1 ^ sign ^ ((second >> bit) & 1);
  const offset =
    (sign << 24) |
    (high(13) << 23) |
    (high(11) << 22) |
    ((first & 0x3ff) << 12) |
    ((second & 0x7ff) << 1);
  return (offset << 7) >> 7;
}
