// All that the build would say of a program, without linking it or writing an image.

import { resolve } from "node:path";
import { UserError } from "../base/errors.ts";
import { compileRequest, type BuildRequest } from "./build.ts";
import { BuildError, shownPath, type Problem } from "./problems.ts";

/** For a fault that comes as text, as from an engine or a .proto file. */
function problemsIn({ message }: UserError, root: string): Problem[] {
  const places = [...message.matchAll(/^(.+?):(\d+)(?::(\d+))?: (.*)$/gm)];
  if (places.length === 0) return [{ severity: "error", message }];
  return places.map(([, file, line, column = 1, text]) => ({
    severity: "error",
    message: text,
    file: shownPath(resolve(root, file)),
    line: Number(line),
    column: Number(column),
  }));
}

export async function check(request: BuildRequest): Promise<readonly Problem[]> {
  let warnings: readonly Problem[] = [];
  let root = ".";
  try {
    const { backend, ...job } = await compileRequest(request);
    ({ warnings } = job.compiled);
    ({ root } = job.settings);
    await backend.check?.(job);
    return warnings;
  } catch (error) {
    if (error instanceof BuildError) return error.problems;
    if (!(error instanceof UserError)) throw error;
    return [...warnings, ...problemsIn(error, root)];
  }
}
