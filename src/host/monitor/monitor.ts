// Bytes in, printed records out: what `monitor`, `run`, `flash --monitor` and `rpc` have in common.
import type { Writable } from "node:stream";
import type { DebugInfo } from "../../formats/debug-info.ts";
import type { TokenDatabase } from "../../formats/tokens/database.ts";
import { Recorder } from "./capture.ts";
import { Databases } from "./databases.ts";
import { LogStream, type LogStreamOptions } from "./log-stream.ts";
import { Printer, type PrinterOptions } from "./printer.ts";
import { isLog, type MonitorRecord } from "../../formats/records.ts";

/** Files are checked as data arrives, so that a new build's boot message meets its own database. */
const REFRESH_MS = 100;

export interface Decoding extends Pick<LogStreamOptions, "detokenizer" | "metadata"> {
  readonly debugInfo: readonly DebugInfo[];
}

/** Is given all that the monitor is, so as to decode the same bytes elsewhere. */
export interface MonitorTap {
  setDecoding(decoding: Decoding): void;
  push(bytes: Uint8Array): void;
  report(record: MonitorRecord): void;
  /** The next byte does not follow on from the last. */
  end(): void;
}

export interface MonitorOptions
  extends PrinterOptions, Pick<LogStreamOptions, "metadata" | "hasRpcClient" | "onLogPacket"> {
  /** Token databases. */
  db?: readonly string[];
  /** The files to use without `db`, which need not exist yet. */
  defaultDb?: readonly string[];
  /** What begins a token in text. */
  prefix?: string;
  /** Where to save the raw bytes. */
  record?: string;
  /** Standard output by default. */
  output?: Writable;
  tap?: MonitorTap;
  /** Also told of each record, whatever the filters. */
  onRecord?(record: MonitorRecord): void;
}

export class Monitor {
  /** Whether a crash report has been seen. */
  crashed = false;
  readonly stream: LogStream;

  private readonly databases: Databases;
  private readonly printer: Printer;
  private readonly recorder: Recorder | undefined;
  private debugInfo: readonly DebugInfo[] | undefined;
  private database: TokenDatabase | undefined;
  private refreshedAt = -Infinity;

  constructor(private readonly options: MonitorOptions) {
    const {
      db = [],
      defaultDb = [],
      metadata,
      hasRpcClient,
      onLogPacket,
      output,
      record,
    } = options;
    this.databases = new Databases(db, defaultDb, options.prefix);
    this.printer = new Printer(options, output);
    this.recorder = record === undefined ? undefined : new Recorder(record);
    const { detokenizer } = this.databases;
    const onRecord = (record: MonitorRecord): void => this.show(record);
    this.stream = new LogStream({ detokenizer, metadata, hasRpcClient, onLogPacket, onRecord });
  }

  push(bytes: Uint8Array): void {
    this.recorder?.write(bytes);
    if (performance.now() - this.refreshedAt >= REFRESH_MS) this.refresh();
    this.options.tap?.push(bytes);
    this.stream.push(bytes);
    if (this.printer.showsPrompts) this.printer.showPrompt(this.stream.unfinishedText());
  }

  /** Prints a record that did not come from the bytes, such as a reset. */
  report(record: MonitorRecord): void {
    this.options.tap?.report(record);
    this.show(record);
  }

  /** The next byte begins a new stream. With `discardPartial`, half a log is not reported as damage. */
  endStream({ discardPartial = false } = {}): void {
    this.stream.end({ discardPartial });
    this.printer.showPrompt("");
    this.options.tap?.end();
  }

  /** Resolves when the reader of the output has caught up. */
  drained(): Promise<void> {
    return this.printer.drained();
  }

  close({ discardPartial = false } = {}): void {
    this.endStream({ discardPartial });
    this.printer.flush();
    this.recorder?.close();
    this.databases.close();
  }

  private show(record: MonitorRecord): void {
    if (isLog(record) && record.level === "FATAL") this.crashed = true;
    this.printer.print(record);
    this.options.onRecord?.(record);
  }

  private refresh(): void {
    this.refreshedAt = performance.now();
    this.databases.refresh();
    const { detokenizer, debugInfo } = this.databases;
    if (this.debugInfo === debugInfo && this.database === detokenizer.database) return;
    this.options.tap?.setDecoding({ detokenizer, debugInfo, metadata: this.options.metadata });
    if (this.debugInfo !== debugInfo) this.stream.setDebugInfo(debugInfo);
    this.debugInfo = debugInfo;
    this.database = detokenizer.database;
  }
}
