import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { BuildResult } from "../../src/compiler/build.ts";
import { loadDebugInfo } from "../../src/formats/debug-info-file.ts";
import { LogStream } from "../../src/host/monitor/log-stream.ts";
import type { Link } from "../../src/base/link.ts";
import { Detokenizer } from "../../src/host/tokens/detokenizer.ts";
import { scratchFolder } from "./scratch.ts";

/** A Moddable SDK whose release tools for Linux are built. */
export const SDK = process.env.MODDABLE;
export const LINUX_HOST = fileURLToPath(
  new URL("../engines/moddable/host/manifest.json", import.meta.url),
);

const BUILD_TIMEOUT_MS = 900_000;
const RUN_TIMEOUT_MS = 60_000;

/** Runs one of the SDK's tools, or make with them on its path. */
export function runWithSdk(command: string, args: string[]) {
  const tools = join(SDK, "build/bin/lin/release");
  if (!existsSync(join(tools, "mcconfig"))) throw new Error(`${tools} has no mcconfig`);
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    env: { ...process.env, PATH: tools + delimiter + process.env.PATH, MAKEFLAGS: "" },
    encoding: "utf8",
    timeout: BUILD_TIMEOUT_MS,
  });
  if (status !== 0) throw new Error(`${command} failed: ${error ?? ""}\n${stdout}${stderr}`);
  return stdout + stderr;
}

/** A release build, which looks for no debugger. @returns the program. */
export function buildForLinux(manifest: string) {
  const out = scratchFolder();
  // The engine's objects are there from the SDK's tools, and mcconfig shares them by default too.
  mkdirSync(join(out, "tmp/lin/release"), { recursive: true });
  const objects = join(SDK, "build/tmp/lin/release/lib");
  if (existsSync(objects)) symlinkSync(objects, join(out, "tmp/lin/release/lib"));
  runWithSdk("mcconfig", ["-m", "-p", "x-cli-lin", "-o", out, manifest]);
  return join(out, "bin/lin/release", basename(dirname(manifest)));
}

/** Runs `body` against the program, whose console our monitor's decoder reads. */
export async function withProgram(program: string, built: BuildResult, body) {
  const child = spawn(program, { timeout: RUN_TIMEOUT_MS });
  const closed = once(child, "close");
  const records = [];
  const frames = [];
  let errors = "";
  const stream = new LogStream({
    detokenizer: new Detokenizer(readFileSync(built.tokensPath, "utf8")),
    debugInfo: loadDebugInfo(built.debugInfoPath),
    onRecord: (record) => records.push(record),
    onFrame: (address, payload) => frames.push([address, ...payload]),
  });
  child.stdout.on("data", (bytes) => stream.push(bytes));
  child.stderr.on("data", (text) => (errors += text));
  child.stdin.on("error", () => {});

  const link: Link = {
    write: async (bytes) => void child.stdin.write(bytes),
    onData(listener) {
      child.stdout.on("data", listener);
      return () => child.stdout.off("data", listener);
    },
    close: async () => void child.stdin.end(),
  };

  /** Resolves with the first log that matches, or rejects once the program has ended. */
  async function waitForLog(pattern: RegExp) {
    for (let hasEnded = false; ;) {
      const found = records.find(({ message }) => message && pattern.test(message));
      if (found) return found;
      if (hasEnded) throw new Error(`no ${pattern} in ${JSON.stringify(records)}\n${errors}`);
      const data = once(child.stdout, "data");
      hasEnded = await Promise.race([data.then(() => false), closed.then(() => true)]);
    }
  }

  try {
    await body({ link, records, frames, waitForLog, exitCode: closed.then(([code]) => code) });
  } finally {
    child.kill();
    await closed;
  }
}
