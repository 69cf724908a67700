// The flags that every command which builds firmware shares.

import type { Command } from "commander";
import { BOARD_CHOICES } from "../formats/boards.ts";
import type { BuildRequest, BuildResult } from "../compiler/build.ts";
import { formatProblems } from "../compiler/problems.ts";
import type { Settings } from "../compiler/settings.ts";

export interface BuildFlags {
  readonly board?: string;
  readonly engine?: string;
  readonly console?: Settings["console"];
  readonly out?: string;
  readonly logLevel?: Settings["logLevel"];
  readonly timestamps?: boolean;
  readonly updateDb?: string;
}

/** Those that decide what is built. */
export function addTargetOptions(command: Command): Command {
  return command
    .option("--board <name>", `${BOARD_CHOICES} (default: pico)`)
    .option("--engine <name>", "xs, espruino or moddable (default: xs)")
    .option("--console <port>", "where logs and RPC go: uart or usb (default: uart)");
}

export function addBuildOptions(command: Command): Command {
  return addTargetOptions(command)
    .option("--out <folder>", "where the firmware goes (default: build)")
    .option("--log-level <level>", "leave out logs below debug, info, warn, error, critical or off")
    .option("--timestamps", "put the device's time in each log (default)")
    .option("--no-timestamps", "leave it out")
    .option("--update-db <database>", "also add the build's tokens to this database");
}

export function requestFromCli(
  entry: string | undefined,
  { board, engine, console, out, logLevel, timestamps, updateDb }: BuildFlags,
): BuildRequest {
  const settings = { console, logLevel, timestamps, tokenDatabase: updateDb };
  return { entry, board, engine, outDir: out, settings };
}

export async function buildFromCli(
  entry: string | undefined,
  flags: BuildFlags,
): Promise<BuildResult> {
  const { build } = await import("../compiler/build.ts");
  const built = await build(requestFromCli(entry, flags));
  if (built.warnings.length > 0) process.stderr.write(`${formatProblems(built.warnings)}\n`);
  return built;
}
