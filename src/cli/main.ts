import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { UserError } from "../host/errors.ts";
import { PACKAGE_ROOT } from "../host/package-root.ts";

type CommandModule = { register(program: Command): void };

// Loaded on demand, so that a filter such as `detokenize` does not wait for the compiler.
const COMMANDS = new Map<string, () => Promise<CommandModule>>([
  ["init", () => import("./init.ts")],
  ["build", () => import("./build.ts")],
  ["run", () => import("./run.ts")],
  ["flash", () => import("./flash.ts")],
  ["monitor", () => import("./monitor.ts")],
  ["detokenize", () => import("./detokenize.ts")],
  ["parse-message", () => import("./parse-message.ts")],
  ["db", () => import("./db.ts")],
  ["rpc", () => import("./rpc.ts")],
  ["proto", () => import("./proto.ts")],
]);

const { version, description } = JSON.parse(
  readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"),
) as { version: string; description: string };
const program = new Command("purslane").description(description).version(version);

const named = COMMANDS.get(process.argv[2]);
for (const load of named ? [named] : COMMANDS.values()) (await load()).register(program);

// A reader that stops early, such as `head`, is not a failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  const isSystemError = error instanceof Error && "syscall" in error;
  if (!(error instanceof UserError) && !isSystemError) throw error;
  process.stderr.write(`purslane: ${error.message}\n`);
  process.exitCode = 1;
}
