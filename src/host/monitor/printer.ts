// Writes the records that pass a filter, as lines of text or of JSON.
import { once } from "node:events";
import type { Writable } from "node:stream";
import { colorsFor, safeJson, safeLine } from "../../base/terminal.ts";
import { passes, type LogFilter } from "./filter.ts";
import { MAX_BACKLOG_BYTES } from "./limits.ts";
import { LineFormat } from "./lines.ts";
import { PromptLine, withBackspacesApplied } from "./prompt-line.ts";
import { isLog, type MonitorRecord } from "../../formats/records.ts";

/** Lines are written in batches, as a write costs as much as decoding dozens of logs. */
const BATCH_LENGTH = 16 * 1024;

export interface PrinterOptions extends LogFilter {
  json?: boolean;
  /** The caller awaits `drained`, so nothing need be dropped for a slow reader. */
  paced?: boolean;
}

export class Printer {
  private readonly format: (record: MonitorRecord) => string;
  private readonly prompt: PromptLine | undefined;
  private batch = "";
  private flushIsQueued = false;
  private dropped = 0;

  constructor(
    private readonly options: PrinterOptions,
    private readonly output: Writable & { isTTY?: boolean; columns?: number } = process.stdout,
  ) {
    const lines = new LineFormat(colorsFor(output));
    this.format = options.json ? (record) => safeJson(record) : (record) => lines.format(record);
    const isInteractive = output.isTTY && !options.json && !options.paced;
    if (isInteractive) this.prompt = new PromptLine(output);
  }

  get showsPrompts(): boolean {
    return this.prompt !== undefined;
  }

  /** Shows text that has no line end yet, until a record or the next call replaces it. */
  showPrompt(unfinished: string): void {
    if (!this.prompt || this.output.writableLength > MAX_BACKLOG_BYTES) return;
    const text = withBackspacesApplied(unfinished);
    const isShown = passes(this.options, { event: "text", text });
    this.add(this.prompt.update(isShown ? safeLine(text) : ""));
  }

  print(record: MonitorRecord): void {
    if (!passes(this.options, record)) return;
    if (!this.options.paced && this.output.writableLength > MAX_BACKLOG_BYTES) {
      if (this.dropped++ === 0) this.output.once("drain", () => this.flush());
      return;
    }
    if (this.dropped > 0) this.reportDropped();
    this.add(this.lineOf(record));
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

  private lineOf(record: MonitorRecord): string {
    if (!this.prompt) return `${this.format(record)}\n`;
    if (isLog(record) || record.event !== "text") return this.prompt.replace(this.format(record));
    return this.prompt.replace(
      this.format({ ...record, text: withBackspacesApplied(record.text) }),
    );
  }

  private add(text: string): void {
    this.batch += text;
    if (this.batch.length >= BATCH_LENGTH) this.flush();
    else if (!this.flushIsQueued) this.queueFlush();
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
    this.batch += this.lineOf({ event: "dropped", count: this.dropped, reason });
    this.dropped = 0;
  }
}
