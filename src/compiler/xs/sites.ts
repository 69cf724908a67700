// The names of what the application calls, iterates and destructures, for its errors to give.
import type { Instruction } from "./instructions.ts";
import type { ScriptMap } from "./script-map.ts";

const MAX_UINT16 = 0xffff;

/**
 * Gives each name from repairs/site-names.h to the instruction that can fail. A call belongs to
 * the line where it starts, too, not to that of its last argument.
 */
export function placeSites(instructions: readonly Instruction[]): Map<Instruction, string> {
  const named = new Map<Instruction, string>();
  const openCalls: Instruction[] = [];
  for (const [index, instruction] of instructions.entries()) {
    const { op, name } = instruction;
    if (op === "file" && name?.startsWith("@")) named.set(instructions[index + 1], name.slice(1));
    if (["call", "new", "super"].includes(op)) openCalls.push(instruction);
    const call = /^run(_[124])?$/.test(op) ? openCalls.pop() : undefined;
    if (!call) continue;
    instruction.line = call.line;
    const callee = named.get(call);
    if (callee !== undefined) named.set(instruction, callee);
    named.delete(call);
  }
  return named;
}

/**
 * What follows `codeBytes` of assembled instructions, for repairs/errors.c to read. Libraries are
 * left out, to save flash: a trace gives their lines.
 */
export function siteTable(
  instructions: readonly Instruction[],
  named: ReadonlyMap<Instruction, string>,
  map: ScriptMap,
  codeBytes: number,
): Buffer {
  const own = instructions.filter((instruction) => {
    const place = named.has(instruction) && !instruction.removed && map.placeOf(instruction.line);
    return place && !map.files[place.file].library;
  });
  const starts = new Map<string, number>();
  const sites: number[] = [];
  let [names, last] = ["\0", 0];
  for (const instruction of own) {
    const { offset, operand } = instruction;
    const name = named.get(instruction) ?? "";
    if (!starts.has(name) && names.length <= MAX_UINT16) {
      starts.set(name, names.length);
      names += `${name}\0`;
    }
    const end = offset + 1 + operand.length;
    for (; end - last > MAX_UINT16; last += MAX_UINT16) sites.push(MAX_UINT16, 0);
    sites.push(end - last, starts.get(name) ?? 0);
    last = end;
  }
  const table = Buffer.alloc(names.length + 2 * sites.length + 8);
  let at = table.write(names, "latin1");
  for (const half of sites) at = table.writeUInt16LE(half, at);
  table.writeUInt32LE(codeBytes + names.length, table.writeUInt32LE(codeBytes, at));
  return table;
}
