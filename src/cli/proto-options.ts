// The flags of every command that reads .proto files.
import { statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";

export interface ProtoOptions {
  protoPath?: string[];
}

function addRoots(list: string, earlier: string[] = []): string[] {
  const roots = list.split(delimiter).filter(Boolean);
  const missing = roots.find((root) => !statSync(root, { throwIfNoEntry: false })?.isDirectory());
  if (missing !== undefined) throw new InvalidArgumentError(`There is no folder ${missing}.`);
  return [...earlier, ...roots.map((root) => resolve(root))];
}

export function addProtoOptions(command: Command): Command {
  return command
    .option("-I, --proto-path <folder>", "look for imports here first; repeatable", addRoots)
    .addOption(new Option("--proto_path <folder>").hideHelp())
    .on("option:proto_path", (list: string) =>
      command.setOptionValue("protoPath", addRoots(list, command.getOptionValue("protoPath"))),
    );
}
