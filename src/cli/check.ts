import type { Command } from "commander";
import { safeJson, safeLine } from "../base/terminal.ts";
import type { Problem } from "../compiler/problems.ts";
import { addTargetOptions, requestFromCli, type BuildFlags } from "./build-options.ts";

/** One line, as GCC writes it, which most editors and CI services read. */
function asLine({ file, line, column = 1, severity, message }: Problem): string {
  const place = file === undefined ? "purslane" : `${file}:${line}:${column}`;
  return safeLine(`${place}: ${severity}: ${message.replace(/\s*\n\s*/g, " ")}`);
}

function asJson({ file, line, column, severity, message }: Problem): string {
  return safeJson({ file, line, column, severity, message });
}

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("run the build's checks without linking, and list what they find")
    .argument("[entry]", "the firmware's main module (default: from purslane.json)")
    .option("--json", "one JSON object a line");
  addTargetOptions(command).action(
    async (entry: string | undefined, flags: BuildFlags & { json?: boolean }) => {
      const { check } = await import("../compiler/check.ts");
      const problems = await check(requestFromCli(entry, flags));
      process.stdout.write(
        problems.map((each) => `${(flags.json ? asJson : asLine)(each)}\n`).join(""),
      );
      if (problems.some(({ severity }) => severity === "error")) process.exitCode = 1;
    },
  );
}
