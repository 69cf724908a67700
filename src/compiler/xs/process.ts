// Running the tools of a build.
import { execFile, type ExecFileOptions } from "node:child_process";
import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { UserError } from "../../base/errors.ts";

const DEADLINE_MS = 10 * 60 * 1000;

export class ToolError extends UserError {
  constructor(
    program: string,
    readonly output: string,
    readonly exitCode: number | undefined,
  ) {
    super(`${basename(program)} failed:\n${output}`);
  }
}

/** Gives standard output. The tool's messages are in English, since some are searched. */
export function runTool(
  program: string,
  args: readonly string[],
  {
    input,
    ...options
  }: Pick<ExecFileOptions, "cwd" | "shell" | "timeout"> & { input?: string } = {},
): Promise<string> {
  const env = { ...process.env, LC_ALL: "C" };
  const settings = { timeout: DEADLINE_MS, maxBuffer: 256 * 1024 * 1024, env, ...options };
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, settings, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const exitCode = typeof error.code === "number" ? error.code : undefined;
      const cause = error.killed ? `no result after ${settings.timeout} ms` : error.message;
      reject(new ToolError(program, stderr.trim() || cause, exitCode));
    });
    // A tool that ends without reading is reported by its exit, not by the broken pipe.
    child.stdin?.on("error", () => undefined).end(input);
  });
}

/** Like `Promise.all`, but nothing is still running when it rejects. */
export async function allFinished<T extends readonly unknown[] | []>(
  work: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

/** Runs `job` for each item, in order of the list, with one at a time for each core. */
export async function onAllCores<T>(
  items: readonly T[],
  job: (item: T) => Promise<unknown>,
): Promise<void> {
  const queue = items.values();
  const worker = async (): Promise<void> => {
    for (const item of queue) await job(item);
  };
  await allFinished(Array.from({ length: availableParallelism() }, worker));
}
