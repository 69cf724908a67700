// XS bytecode as a list of instructions, and back. Branches point at instructions, so that
// instructions can be removed.

/** The engine's name and size for each opcode. Size 0 takes a name; -N, a length of N bytes. */
export type OpcodeTable = readonly (readonly [name: string, size: number])[];

export interface Instruction {
  op: string;
  operand: Buffer;
  /** The property or variable that it names. */
  name?: string;
  /** Where it branches to; for `code`, the first instruction after the function's body. A `code_skip` is a branch over one. */
  target?: Instruction;
  /** In the script. */
  line: number;
  /** Takes no room; a branch to it goes to the next instruction. */
  removed?: boolean;
  /** Set by `assemble`. */
  offset: number;
}

const BRANCHES = /^(branch|catch|code)_(\w+_)?[124]$/;

/** @param names by the IDs that `code` uses. */
export function disassemble(
  code: Buffer,
  opcodes: OpcodeTable,
  names: readonly string[],
): Instruction[] {
  const byOffset = new Map<number, Instruction>();
  let line = 1;
  for (let offset = 0; offset < code.length;) {
    const [op, size] = opcodes[code[offset]];
    const operandBytes =
      size > 0 ? size - 1 : size === 0 ? 2 : -size + code.readUIntLE(offset + 1, -size);
    const operand = code.subarray(offset + 1, offset + 1 + operandBytes);
    if (op === "line") line = operand.readUInt16LE();
    const id = size === 0 ? operand.readUInt16LE() : 0;
    byOffset.set(offset, { op, operand, name: id ? names[id] : undefined, line, offset });
    offset += 1 + operandBytes;
  }
  for (const instruction of byOffset.values()) {
    const { op, operand, offset } = instruction;
    if (!BRANCHES.test(op)) continue;
    instruction.target = byOffset.get(
      offset + 1 + operand.length + operand.readIntLE(0, operand.length),
    );
    if (!instruction.target) throw new Error(`${op} at ${offset} does not lead to an instruction`);
  }
  return [...byOffset.values()];
}

/** Makes `instruction` another, whose operand is `value` in so many bytes. */
export function change(instruction: Instruction, op: string, value = 0, bytes = 0): Instruction {
  const operand = Buffer.alloc(bytes);
  if (bytes > 0) operand.writeUIntLE(value, 0, bytes);
  return Object.assign(instruction, { op, operand, name: undefined });
}

/** A branch to an instruction that is left out goes to the next. */
export function without(
  instructions: readonly Instruction[],
  dropped: ReadonlySet<Instruction>,
): Instruction[] {
  const successors = new Map<Instruction, Instruction | undefined>();
  const kept: Instruction[] = [];
  for (const instruction of [...instructions].reverse()) {
    if (!dropped.has(instruction)) kept.push(instruction);
    successors.set(instruction, kept.at(-1));
  }
  for (const instruction of kept) instruction.target &&= successors.get(instruction.target);
  return kept.reverse();
}

/** Sets each offset, with every branch as short as its distance allows. Gives the size. */
function layOut(instructions: readonly Instruction[]): number {
  const branches = instructions.filter(({ target }) => target);
  const setWidth = (branch: Instruction, bytes: number): unknown =>
    change(branch, branch.op.replace(/[124]$/, String(bytes)), 0, bytes);
  for (const branch of branches) setWidth(branch, 1);
  for (;;) {
    let size = 0;
    for (const instruction of instructions) {
      instruction.offset = size;
      if (!instruction.removed) size += 1 + instruction.operand.length;
    }
    const tooShort = branches.filter(({ offset, operand, target }) => {
      const distance = (target as Instruction).offset - (offset + 1 + operand.length);
      return Math.abs(distance) >= 2 ** (8 * operand.length - 1);
    });
    if (tooShort.length === 0) return size;
    for (const branch of tooShort) setWidth(branch, 2 * branch.operand.length);
  }
}

export function assemble(
  instructions: readonly Instruction[],
  opcodes: OpcodeTable,
  idOf: (name: string) => number,
): Buffer {
  const size = layOut(instructions);
  const numbers = new Map(opcodes.map(([op], number) => [op, number]));
  const code = Buffer.alloc(size);
  for (const { op, operand, name, target, offset, removed } of instructions) {
    if (removed) continue;
    const number = numbers.get(op.replace("code_skip", "branch"));
    if (number === undefined) throw new Error(`the engine has no instruction ${op}`);
    code[offset] = number;
    code.set(operand, offset + 1);
    const end = offset + 1 + operand.length;
    if (name !== undefined) code.writeUInt16LE(idOf(name), offset + 1);
    if (target) code.writeIntLE(target.offset - end, offset + 1, operand.length);
  }
  return code;
}

/** The text of a string constant. Like names, it is kept as bytes, one to a character. */
export function stringOf({ op, operand }: Instruction): string | undefined {
  const lengthBytes = /^string_(?:archive_)?([124])$/.exec(op)?.[1];
  return lengthBytes
    ? operand.toString("latin1", Number(lengthBytes), operand.length - 1)
    : undefined;
}
