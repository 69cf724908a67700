import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import writeFileAtomic from "write-file-atomic";
import { safeLine } from "../base/terminal.ts";

export function register(program: Command): void {
  program
    .command("web")
    .description("write the web console as static files, for Web Serial and captures")
    .option("--out <folder>", "where the files go", join("build", "web"))
    .action(async ({ out }: { out: string }) => {
      const { bundlePage, INDEX } = await import("../host/web/page.ts");
      const files = await bundlePage({ isServed: false });
      mkdirSync(out, { recursive: true });
      for (const [name, { content }] of files) {
        writeFileAtomic.sync(join(out, name), Buffer.from(content));
      }
      process.stdout.write(`Open ${safeLine(join(out, INDEX))} in Chrome or Edge\n`);
    });
}
