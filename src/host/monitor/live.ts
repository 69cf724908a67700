// Monitoring a serial port.
import { onInterrupt } from "../../base/interrupt.ts";
import { LogRequest } from "../rpc/log-request.ts";
import { FollowedPort, type FollowOptions } from "../serial/follow.ts";
import { warn } from "../../base/terminal.ts";
import { forwardKeys, type KeyOptions } from "./keyboard.ts";
import { Monitor, type MonitorOptions } from "./monitor.ts";
import { isLog, type MonitorRecord } from "../../formats/records.ts";

/** After this much with no sound frame or line, the likeliest cause is the baud rate. */
const NOISE_BYTES = 2048;
const LONGEST_CHANCE_TEXT = 8;
const SOUND_FRAME_EVENTS = ["boot", "dropped", "unknown-token", "unread-frame"];

export interface LiveOptions extends MonitorOptions, KeyOptions, Pick<FollowOptions, "listPorts"> {
  port?: string;
  baud: number;
  /** Ask the device for its logs with pw.log.Logs.Listen. */
  rpcLogs?: boolean;
}

export class LiveMonitor {
  readonly port: FollowedPort;
  private readonly monitor: Monitor;
  private logRequest: LogRequest | undefined;
  private stopKeys: (() => void) | undefined;
  private bytesWithoutSense = 0;

  constructor(private readonly options: LiveOptions) {
    this.monitor = new Monitor({
      ...options,
      onRecord: (record) => {
        this.notice(record);
        options.onRecord?.(record);
      },
      onLogPacket: (packet) => this.logRequest?.notice(packet),
    });
    this.port = new FollowedPort({
      port: options.port,
      baudRate: options.baud,
      listPorts: options.listPorts,
      onConnect: (port) => this.monitor.report({ event: "connected", port }),
      onDisconnect: (port) => {
        this.monitor.endStream();
        this.monitor.report({ event: "disconnected", port });
      },
      onProblem: (problem) => warn(problem.message),
    });
    this.port.onData((bytes) => this.receive(bytes));
  }

  /** Monitors the open port until Ctrl-C or a request to terminate. */
  untilInterrupted(): Promise<void> {
    if (this.options.rpcLogs) this.logRequest = new LogRequest(this.port, warn);
    this.stopKeys = forwardKeys(this.options, this.port);
    return new Promise((resolve) => onInterrupt(resolve));
  }

  async close(): Promise<void> {
    this.stopKeys?.();
    await this.logRequest?.close();
    await this.port.close();
    this.monitor.close({ discardPartial: true });
  }

  private receive(bytes: Uint8Array): void {
    this.bytesWithoutSense += bytes.length;
    this.monitor.push(bytes);
    if (this.bytesWithoutSense < NOISE_BYTES) return;
    this.bytesWithoutSense = -Infinity;
    warn(
      `only noise is arriving; does the device use ${this.options.baud} baud? Set it with --baud`,
    );
  }

  private notice(record: MonitorRecord): void {
    const makesSense =
      isLog(record) ||
      SOUND_FRAME_EVENTS.includes(record.event) ||
      (record.event === "text" && record.text.length > LONGEST_CHANCE_TEXT);
    if (makesSense) this.bytesWithoutSense = -Infinity;
  }
}
