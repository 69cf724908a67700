import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { UserError } from "../base/errors.ts";
import { interrupt } from "../base/interrupt.ts";
import { PACKAGE_ROOT } from "../base/package-root.ts";
import { reportError, warn } from "../base/terminal.ts";

type CommandModule = { register(program: Command): void };

// Loaded on demand, so that a filter such as `detokenize` does not wait for the compiler.
const COMMANDS = new Map<string, () => Promise<CommandModule>>([
  ["init", () => import("./init.ts")],
  ["check", () => import("./check.ts")],
  ["build", () => import("./build.ts")],
  ["run", () => import("./run.ts")],
  ["flash", () => import("./flash.ts")],
  ["selftest", () => import("./selftest.ts")],
  ["monitor", () => import("./monitor.ts")],
  ["web", () => import("./web.ts")],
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

/** How long a command may take to cancel its calls and complete its files once nobody reads it. */
const WIND_DOWN_MS = 5000;
let outputError: Error | undefined;

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (outputError) return;
  outputError = error;
  // A reader that stops early, such as `head`, is not a failure.
  if (error.code !== "EPIPE") {
    warn(`cannot write the output: ${error.message}`);
    process.exitCode = 1;
  }
  if (!interrupt()) process.exit();
  setTimeout(() => process.exit(), WIND_DOWN_MS).unref();
});
// Progress that nobody reads is no reason to leave a board half flashed.
process.stderr.on("error", () => {});

try {
  await program.parseAsync();
} catch (error) {
  const isSystemError = error instanceof Error && "syscall" in error;
  if (!(error instanceof UserError) && !isSystemError) throw error;
  const isOutputLost = outputError && isSystemError && error.syscall === "write";
  if (!isOutputLost) {
    reportError(error);
    process.exitCode = 1;
  }
}
