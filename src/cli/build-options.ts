// The flags that every command which builds firmware shares.

import type { Command } from "commander";
import { BOARD_CHOICES } from "../formats/boards.ts";
import type { BuildResult } from "../compiler/build.ts";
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

export function addBuildOptions(command: Command): Command {
  return command
    .option("--board <name>", `${BOARD_CHOICES} (default: pico)`)
    .option("--engine <name>", "xs, espruino or moddable (default: xs)")
    .option("--console <port>", "where logs and RPC go: uart or usb (default: uart)")
    .option("--out <folder>", "where the firmware goes (default: build)")
    .option("--log-level <level>", "leave out logs below debug, info, warn, error, critical or off")
    .option("--timestamps", "put the device's time in each log (default)")
    .option("--no-timestamps", "leave it out")
    .option("--update-db <database>", "also add the build's tokens to this database");
}

export async function buildFromCli(
  entry: string | undefined,
  { board, engine, console, out, logLevel, timestamps, updateDb }: BuildFlags,
): Promise<BuildResult> {
  const { build } = await import("../compiler/build.ts");
  const settings = { console, logLevel, timestamps, tokenDatabase: updateDb };
  const built = await build({ entry, board, engine, outDir: out, settings });
  if (built.warnings.length > 0) process.stderr.write(`${formatProblems(built.warnings)}\n`);
  return built;
}
