import { relative } from "node:path";
import type { Command } from "commander";
import { addBuildOptions, buildFromCli, type BuildFlags } from "./build-options.ts";

export function register(program: Command): void {
  const command = program
    .command("build")
    .description("compile firmware and write its token database")
    .argument("[entry]", "the firmware's main module (default: from purslane.json)");
  addBuildOptions(command).action(async (entry: string | undefined, flags: BuildFlags) => {
    const { imagePath, tokensPath, board, report } = await buildFromCli(entry, flags);
    const [image, tokens] = [imagePath, tokensPath].map((path) => relative(".", path));
    process.stdout.write(`Built ${image} and ${tokens} for ${board.name}\n${report.trimEnd()}\n`);
  });
}
