import { Option, type Command } from "commander";
import { safeJson } from "../base/terminal.ts";
import { addLogOptions, type LogOptions } from "./log-options.ts";
import { addPortOptions, type PortOptions } from "./port-options.ts";
import { defaultDatabases } from "./project.ts";

interface MonitorFlags extends LogOptions, PortOptions {
  file?: string;
  db?: string[];
  metadata?: boolean;
  rpcLogs?: boolean;
  list?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("monitor")
    .description("decode the logs on a serial port or in a capture");
  addPortOptions(command)
    .addOption(
      new Option("-f, --file <capture>", "read a capture; - is standard input").conflicts("port"),
    )
    .option("--db <database...>", "token databases (default: the last build's and the project's)")
    .option("--metadata", "each log frame begins with pw_log_tokenized's metadata word")
    .addOption(
      new Option("--rpc-logs", "ask for the logs with pw.log.Logs.Listen").conflicts("file"),
    )
    .option("--list", "list the USB serial ports");
  addLogOptions(command).action(monitor);
}

async function monitor(flags: MonitorFlags): Promise<void> {
  if (flags.list) return list(flags);
  const options = { ...flags, defaultDb: defaultDatabases() };
  if (flags.file !== undefined) {
    const { replay } = await import("../host/monitor/replay.ts");
    return replay(flags.file, options);
  }
  const { LiveMonitor } = await import("../host/monitor/live.ts");
  const live = new LiveMonitor(options);
  try {
    await live.port.open();
    await live.untilInterrupted();
  } finally {
    await live.close();
  }
}

async function list({ json }: MonitorFlags): Promise<void> {
  const { describePort, listPorts } = await import("../host/serial/ports.ts");
  const ports = await listPorts();
  if (ports.length === 0) process.stderr.write("There is no USB serial port.\n");
  for (const port of ports) {
    const { path, manufacturer, serialNumber } = port;
    const record = { event: "port", port: path, manufacturer, serialNumber };
    process.stdout.write(`${json ? safeJson(record) : describePort(port)}\n`);
  }
}
