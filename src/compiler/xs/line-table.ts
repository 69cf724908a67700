// The table that turns an offset in the bytecode into a function, file and line.
import type { BytecodeLine } from "../../formats/debug-info.ts";
import type { Instruction } from "./instructions.ts";
import type { ScriptMap } from "./script-map.ts";

export function lineTable(instructions: readonly Instruction[], map: ScriptMap): BytecodeLine[] {
  const table: BytecodeLine[] = [];
  const functions: { name: string; end: number }[] = [];
  for (const [index, { op, offset, line, target, removed }] of instructions.entries()) {
    if (removed) continue;
    while (offset >= (functions.at(-1)?.end ?? Infinity)) functions.pop();
    // Outside every function there is only the call that starts the bundle.
    const place = functions.length > 0 ? map.placeOf(line) : undefined;
    const row = [
      offset,
      place?.file ?? -1,
      place?.line ?? 0,
      functions.at(-1)?.name ?? "",
    ] as const;
    const last = table.at(-1);
    if (!last || row.some((value, column) => column > 0 && value !== last[column])) table.push(row);
    if (target && op.startsWith("code_")) {
      functions.push({
        name: map.originalName(
          instructions[index + 1].line,
          functionName(instructions, index, target.offset),
        ),
        end: target.offset,
      });
    }
  }
  return table;
}

/** What follows a function's body to give it its closures. */
const CAPTURES = /^(environment|function_environment|store_\w+|pop)$/;

/** A function is named before its body, or after it by the variable or property that takes it. */
function functionName(instructions: readonly Instruction[], codeAt: number, end: number): string {
  let name = instructions[codeAt - 1].name;
  for (let index = codeAt + 1; name === undefined && index < instructions.length; index++) {
    const instruction = instructions[index];
    if (instruction.offset < end || CAPTURES.test(instruction.op)) continue;
    if (instruction.op === "name" || instruction.op === "new_property") name = instruction.name;
    break;
  }
  return Buffer.from(name ?? "", "latin1").toString("utf8");
}
