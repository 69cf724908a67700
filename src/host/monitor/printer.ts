// Writes the records that pass a filter, as lines of text or of JSON.
import { once } from "node:events";
import type { Writable } from "node:stream";
import { colorsFor, safeJson } from "../../base/terminal.ts";
import { passes, type LogFilter } from "./filter.ts";
import { MAX_BACKLOG_BYTES } from "./limits.ts";
import { LineFormat } from "./lines.ts";
import type { MonitorRecord } from "../../formats/records.ts";

/** Lines are written in batches, as a write costs as much as decoding dozens of logs. */
const BATCH_LENGTH = 16 * 1024;

export interface PrinterOptions extends LogFilter {
  json?: boolean;
  /** The caller awaits `drained`, so nothing need be dropped for a slow reader. */
  paced?: boolean;
}

export class Printer {
  private readonly format: (record: MonitorRecord) => string;
  private batch = "";
  private flushIsQueued = false;
  private dropped = 0;

  constructor(
    private readonly options: PrinterOptions,
    private readonly output: Writable & { isTTY?: boolean } = process.stdout,
  ) {
    const lines = new LineFormat(colorsFor(output));
    this.format = options.json ? (record) => safeJson(record) : (record) => lines.format(record);
  }

  print(record: MonitorRecord): void {
    if (!passes(this.options, record)) return;
    if (!this.options.paced && this.output.writableLength > MAX_BACKLOG_BYTES) {
      if (this.dropped++ === 0) this.output.once("drain", () => this.flush());
      return;
    }
    if (this.dropped > 0) this.reportDropped();
    this.batch += `${this.format(record)}\n`;
    if (this.batch.length >= BATCH_LENGTH) this.flush();
    else if (!this.flushIsQueued) this.queueFlush();
  }

  /** Writes what is batched, which also happens by itself before the event loop turns. */
  flush(): void {
    if (this.dropped > 0) this.reportDropped();
    // As bytes, since a string that waits for a slow reader would keep all its pieces alive.
    if (this.batch !== "") this.output.write(Buffer.from(this.batch));
    this.batch = "";
  }

  /** Resolves when the reader has caught up. */
  async drained(): Promise<void> {
    this.flush();
    if (this.output.writableNeedDrain) await once(this.output, "drain");
  }

  private queueFlush(): void {
    this.flushIsQueued = true;
    queueMicrotask(() => {
      this.flushIsQueued = false;
      if (this.batch !== "") this.flush();
    });
  }

  private reportDropped(): void {
    const reason = "the monitor's output was read too slowly";
    this.batch += `${this.format({ event: "dropped", count: this.dropped, reason })}\n`;
    this.dropped = 0;
  }
}
