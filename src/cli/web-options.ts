// The flags of the commands that can serve the web console.
import { InvalidArgumentError, Option, type Command } from "commander";
import type { WebConsole } from "../host/web/web-console.ts";

export interface WebFlags {
  readonly web?: boolean;
  readonly webPort?: number;
}

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 0xffff) return Number(text);
  throw new InvalidArgumentError("Give a port from 1 to 65535.");
}

export function addWebOptions(command: Command): Command {
  return command
    .option("--web", "also serve the console to a browser, and print its address")
    .addOption(
      new Option("--web-port <port>", "serve it on this port (default: a free one)")
        .argParser(parsePort)
        .implies({ web: true }),
    );
}

/** Runs `use` with the console if the flags ask for it, and else without. */
export async function withWebConsole(
  flags: WebFlags,
  use: (web: WebConsole | undefined) => Promise<void>,
): Promise<void> {
  if (!flags.web) return use(undefined);
  const { WebConsole } = await import("../host/web/web-console.ts");
  const web = await WebConsole.open(flags.webPort);
  try {
    await use(web);
  } finally {
    await web.close();
  }
}
