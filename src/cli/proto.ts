import type { Command } from "commander";
import { addProtoOptions, type ProtoOptions } from "./proto-options.ts";

export function register(program: Command): void {
  const command = program
    .command("proto")
    .description("write X.pb.ts beside each X.proto, as a build does")
    .argument("<file...>", ".proto files");
  addProtoOptions(command).action(async (names: string[], { protoPath = [] }: ProtoOptions) => {
    const { refreshProtoModule } = await import("../compiler/proto/index.ts");
    const { findProto } = await import("../compiler/proto/import-roots.ts");
    const files = names.map((name) => findProto(name, protoPath));
    for (const file of files) refreshProtoModule(file, protoPath);
  });
}
