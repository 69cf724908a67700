import { statSync } from "node:fs";
import type { Command } from "commander";
import { UserError } from "../base/errors.ts";

export function register(program: Command): void {
  program
    .command("proto")
    .description("write X.pb.ts beside each X.proto, as a build does")
    .argument("<file...>", ".proto files")
    .action(async (files: string[]) => {
      const { refreshProtoModule } = await import("../compiler/proto/index.ts");
      const missing = files.find((file) => !statSync(file, { throwIfNoEntry: false })?.isFile());
      if (missing !== undefined) throw new UserError(`there is no file ${missing}`);
      for (const file of files) refreshProtoModule(file);
    });
}
