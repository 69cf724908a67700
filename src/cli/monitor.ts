import { Option, type Command } from "commander";
import { onInterrupt } from "../base/interrupt.ts";
import { safeJson } from "../base/terminal.ts";
import { isLog, type MonitorRecord } from "../formats/records.ts";
import { isTcpPort } from "../host/serial/tcp-link.ts";
import type { WebConsole } from "../host/web/web-console.ts";
import { addKeyOptions, addLogOptions, addPrefixOption, type LogOptions } from "./log-options.ts";
import { addPortOptions, addTcpOption, type PortOptions } from "./port-options.ts";
import { defaultDatabases, lastBuildFolder } from "./project.ts";
import { addWebOptions, withWebConsole, type WebFlags } from "./web-options.ts";

interface MonitorFlags extends LogOptions, PortOptions, WebFlags {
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
  addTcpOption(addPortOptions(command))
    .addOption(
      new Option("-f, --file <capture>", "read a capture; - is standard input").conflicts([
        "port",
        "tcp",
        "keys",
      ]),
    )
    .option("--db <database...>", "token databases (default: the last build's and the project's)")
    .option("--metadata", "each log frame begins with pw_log_tokenized's metadata word")
    .addOption(
      new Option("--rpc-logs", "ask for the logs with pw.log.Logs.Listen").conflicts("file"),
    )
    .option("--list", "list the USB serial ports");
  addWebOptions(addKeyOptions(addPrefixOption(addLogOptions(command)))).action(monitor);
}

async function monitor(flags: MonitorFlags): Promise<void> {
  if (flags.list) return list(flags);
  await withWebConsole(flags, (web) =>
    flags.file === undefined ? followPort(flags, web) : showCapture(flags.file, flags, web),
  );
}

async function showCapture(path: string, flags: MonitorFlags, web?: WebConsole): Promise<void> {
  const { replay } = await import("../host/monitor/replay.ts");
  web?.describe(path === "-" ? "standard input" : path, lastBuildFolder());
  web?.setStatus({ phase: "idle", text: "Capture" });
  await replay(path, { ...flags, defaultDb: defaultDatabases(), tap: web });
  if (web) await new Promise<void>((resolve) => onInterrupt(resolve));
}

function showPortStatus(web: WebConsole, record: MonitorRecord, baudRate: number): void {
  if (isLog(record)) return;
  if (record.event === "disconnected") {
    web.setStatus({ phase: "busy", text: "Waiting for the board" });
  } else if (record.event === "connected") {
    web.describe(record.port, lastBuildFolder());
    web.setStatus({
      phase: "live",
      text: isTcpPort(record.port) ? "Connected" : `Connected at ${baudRate} baud`,
    });
  }
}

async function followPort(flags: MonitorFlags, web?: WebConsole): Promise<void> {
  const { LiveMonitor } = await import("../host/monitor/live.ts");
  const live = new LiveMonitor({
    ...flags,
    defaultDb: defaultDatabases(),
    tap: web,
    hasRpcClient: web !== undefined,
    onRecord: web && ((record): void => showPortStatus(web, record, flags.baud)),
  });
  if (web) web.device = live.port;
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
