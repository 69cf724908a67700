import { relative } from "node:path";
import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("init")
    .description("make a project that builds, runs and tests at once")
    .argument("<folder>", "where to make it")
    .option("--no-install", "do not run npm install")
    .action(async (folder: string, { install }: { install: boolean }) => {
      const { createProject, installPackages } = await import("../host/new-project.ts");
      const { safeLine } = await import("../base/terminal.ts");
      createProject(folder);
      if (install) installPackages(folder);
      const steps = [...(install ? [] : ["npm install"]), "npm start", "npm test"];
      process.stdout.write(
        `Made a project in ${safeLine(relative(".", folder) || ".")}. There, run:\n` +
          steps.map((step) => `  ${step}\n`).join(""),
      );
    });
}
