import { InvalidArgumentError, Option, type Command } from "commander";
import type { Target } from "../host/rpc/command.ts";
import { safeJson } from "../base/terminal.ts";
import { addBuildOptions, buildFromCli, type BuildFlags } from "./build-options.ts";
import { parseDuration } from "./duration.ts";
import { addLogOptions, addPrefixOption, type LogOptions } from "./log-options.ts";
import { addPortOptions, addTcpOption, type PortOptions } from "./port-options.ts";
import { addProtoOptions, type ProtoOptions } from "./proto-options.ts";
import { defaultDatabases, lastBuildFolder } from "./project.ts";

interface RpcFlags extends BuildFlags, LogOptions, PortOptions, ProtoOptions {
  emulate?: string;
  proto?: string[];
  db?: string[];
  channel?: number;
  timeout?: number;
  count?: number;
}

function parseCount(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

const collect = (path: string, earlier: string[] = []): string[] => [...earlier, path];

export function register(program: Command): void {
  const command = program
    .command("rpc")
    .description("call a method on the device, or list the methods")
    .argument("[method]", "SERVICE.METHOD; without it, the methods are listed")
    .argument("[json...]", "the request, or each request of a stream; - reads standard input");
  addProtoOptions(addTcpOption(addPortOptions(command)))
    .addOption(
      new Option(
        "-e, --emulate <entry>",
        "build this program and call it in the emulator",
      ).conflicts(["port", "tcp"]),
    )
    .option("--proto <file>", "more services than those of the last build; repeatable", collect)
    .option(
      "--db <database>",
      "token database (default: the last build's and the project's); repeatable",
      collect,
    )
    .option("--timeout <time>", "deadline (default: 5s, and none for a stream)", parseDuration)
    .option("-n, --count <responses>", "cancel a stream after so many", parseCount)
    .option("--channel <id>", "RPC channel (default: 1)", parseCount);
  addPrefixOption(addLogOptions(addBuildOptions(command))).action(rpc);
}

async function rpc(name: string | undefined, texts: string[], flags: RpcFlags): Promise<void> {
  const { describeMethod, findMethod, loadMethods, protosOfBuild } =
    await import("../host/rpc/catalog.ts");
  const built = flags.emulate === undefined ? undefined : await buildFromCli(flags.emulate, flags);
  const outDir = built?.outDir ?? flags.out ?? lastBuildFolder();
  const methods = loadMethods([...protosOfBuild(outDir), ...(flags.proto ?? [])], flags.protoPath);
  if (name === undefined) {
    for (const method of methods) {
      const record = { event: "method", method: method.name, kind: method.kind };
      process.stdout.write(`${flags.json ? safeJson(record) : describeMethod(method)}\n`);
    }
    return;
  }

  const { callAndPrint, parseRequests } = await import("../host/rpc/command.ts");
  const { emulatedTarget, serialTarget } = await import("../host/rpc/targets.ts");
  const method = findMethod(methods, name);
  const requests = await parseRequests(method, texts);
  const options = { ...flags, defaultDb: defaultDatabases(outDir), timeoutMs: flags.timeout };
  const target: Target = built
    ? await emulatedTarget(built)
    : await serialTarget(flags.port, flags.baud);
  try {
    await callAndPrint(target, method, requests, options);
  } finally {
    await target.link.close();
  }
}
