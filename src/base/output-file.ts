import { statSync, type Stats } from "node:fs";
import { UserError } from "./errors.ts";

/** Refuses an output that is one of the inputs under any name. */
export function refuseToOverwrite(output: string, inputs: readonly (string | Stats)[]): void {
  const written = statSync(output, { throwIfNoEntry: false });
  if (!written?.isFile()) return;
  for (const input of inputs) {
    const read = typeof input === "string" ? statSync(input) : input;
    if (read.ino === written.ino && read.dev === written.dev) {
      throw new UserError(`${output} is also the input, and writing it would erase it`);
    }
  }
}
