// Everything that the page knows about one device. A source feeds it, and the views show it.
import type { Link } from "../../base/link.ts";
import { Listeners } from "../../base/listeners.ts";
import type { ClientDefinition } from "../../core/rpc/definition.ts";
import type { DebugInfo } from "../../formats/debug-info.ts";
import { isLog, type MonitorRecord } from "../../formats/records.ts";
import { TokenDatabase } from "../../formats/tokens/database.ts";
import { LogStream } from "../../host/monitor/log-stream.ts";
import { Connection } from "../../host/rpc/connection.ts";
import { knownMethods } from "../../host/rpc/known-methods.ts";
import type { RpcPacket } from "../../host/rpc/packets.ts";
import type { BoardState, Status } from "../../host/web/protocol.ts";
import { CaptureBuffer } from "./capture-buffer.ts";
import { RecordingDetokenizer } from "./log-arguments.ts";
import { LogStore } from "./log-store.ts";
import { MethodCalls } from "./method-calls.ts";
import { Plots } from "./plots.ts";
import { Timeline } from "./timeline.ts";

export interface DecodeOptions {
  readonly database: TokenDatabase;
  readonly debugInfo: readonly DebugInfo[];
  readonly metadata?: boolean;
  readonly prefix?: string;
}

export class Session {
  readonly changes = new Listeners<void>();
  readonly logPackets = new Listeners<RpcPacket>();
  readonly logs = new LogStore();
  readonly plots = new Plots();
  capture = new CaptureBuffer();
  timeline = new Timeline(true);
  methods: readonly MethodCalls[] = [];
  title = "";
  status: Status = { phase: "idle", text: "Not connected" };
  board: BoardState | undefined;
  /** Sends to the device. Undefined while there is none to send to. */
  write: ((bytes: Uint8Array) => Promise<void>) | undefined;

  private readonly received = new Listeners<Uint8Array>();
  readonly link: Link = {
    write: (bytes) => this.write?.(bytes) ?? Promise.reject(new Error("no device is connected")),
    onData: (listener) => this.received.add(listener),
    close: async () => {},
  };
  readonly connection = new Connection(this.link);

  private options: DecodeOptions = { database: new TokenDatabase(), debugInfo: [] };
  private detokenizer = new RecordingDetokenizer(this.options.database);
  private stream: LogStream = this.newStream();

  constructor() {
    this.setServices([]);
  }

  /** Tells the views to look again. */
  changed(): void {
    this.changes.emit();
  }

  setStatus(status: Status): void {
    this.status = status;
    this.changed();
  }

  /** Holds from the next byte on. */
  setDecoding(options: DecodeOptions): void {
    const { metadata, prefix } = this.options;
    this.options = options;
    if (metadata !== options.metadata || prefix !== options.prefix) this.stream = this.newStream();
    this.detokenizer.database = options.database;
    this.stream.setDebugInfo(options.debugInfo);
  }

  /** A method that stays keeps its form, its responses and any open call. */
  setServices(services: readonly ClientDefinition[]): void {
    const known = new Map(this.methods.map((calls) => [calls.method.name, calls]));
    this.methods = knownMethods(services).map((method) => {
      const calls = known.get(method.name) ?? new MethodCalls(method, this);
      calls.method = method;
      return calls;
    });
    this.changed();
  }

  push(bytes: Uint8Array): void {
    this.capture.add(bytes);
    this.stream.push(bytes);
    this.received.emit(bytes);
    this.changed();
  }

  /** The next byte will not follow on from the last. */
  endStream({ discardPartial }: { discardPartial: boolean }): void {
    this.stream.end({ discardPartial });
    this.changed();
  }

  report(record: MonitorRecord): void {
    const encoded = this.detokenizer.takeLast();
    if (isLog(record)) {
      const time = this.timeline.place(record.timeUs);
      this.logs.add(record, time, encoded);
      this.plots.takeLog({ time, encoded });
      return;
    }
    if (record.event === "boot") this.timeline.restart();
    if (record.event === "boot" || record.event === "reset") this.endCalls("the device restarted");
    this.logs.add(record, this.timeline.latest);
    this.changed();
  }

  note(text: string): void {
    this.logs.add({ event: "note", text }, this.timeline.latest);
    this.changed();
  }

  endCalls(reason: string): void {
    for (const calls of this.methods) calls.cancel(reason);
  }

  /** Forgets what has been received, but not what is plotted or how to decode. */
  clear(): void {
    this.logs.clear();
    this.plots.clear();
    this.capture = new CaptureBuffer();
    this.changed();
  }

  /** As `clear`, for bytes that have nothing to do with the last ones. */
  restart({ isLive }: { isLive: boolean }): void {
    this.clear();
    this.timeline = new Timeline(isLive);
    this.stream = this.newStream();
  }

  private newStream(): LogStream {
    const { database, debugInfo, metadata, prefix } = this.options;
    this.detokenizer = new RecordingDetokenizer(database, { prefix });
    const stream = new LogStream({
      detokenizer: this.detokenizer,
      metadata,
      hasRpcClient: true,
      onRecord: (record) => this.report(record),
      onLogPacket: (packet) => this.logPackets.emit(packet),
    });
    stream.setDebugInfo(debugInfo);
    return stream;
  }
}
