import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("proto")
    .description("write X.pb.ts beside each X.proto, as a build does")
    .argument("<file...>", ".proto files")
    .action(async (files: string[]) => {
      const { refreshProtoModule } = await import("../compiler/proto/index.ts");
      for (const file of files) refreshProtoModule(file);
    });
}
