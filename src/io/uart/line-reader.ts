import { Status, type ErrorStatus, type Result } from "../../core/status.ts";
import { decodeText } from "../../core/text.ts";
import { uptimeUs } from "../time.ts";
import type { UartNonBlocking } from "./uart.ts";

export interface LineReaderOptions {
  /** Without the ending; 256 by default. */
  readonly maxLineBytes?: number;
}

const CR = 13;
const LF = 10;

/**
 * The position of the first CR or LF in `bytes[start, end)`, or `end`.
 * @native
 */
function findEnding(bytes: Uint8Array, start: number, end: number): number {
  while (start < end && bytes[start] !== CR && bytes[start] !== LF) start++;
  return start;
}

/** Lines of UTF-8 from a UART, ended by LF, CR or CRLF. It reads ahead, so nothing else should read. */
export class LineReader {
  /** One more than a line, for its ending. What is unread lies from `start` to `end`. */
  private readonly bytes: Uint8Array;
  private start: number = 0;
  private end: number = 0;
  private followsCr: boolean = false;
  private isInLongLine: boolean = false;
  private isReading: boolean = false;

  constructor(
    private readonly uart: Pick<UartNonBlocking, "readAtLeast">,
    options: LineReaderOptions = {},
  ) {
    const { maxLineBytes = 256 } = options;
    if (!(maxLineBytes >= 1)) throw new Error("maxLineBytes must be at least 1");
    this.bytes = new Uint8Array(maxLineBytes + 1);
  }

  /**
   * The next line, without its ending. After DeadlineExceeded, the next call goes on with what has
   * come. A line that is too long gives ResourceExhausted, once, and is skipped.
   */
  async readLine(timeoutMs?: number): Promise<Result<string>> {
    if (this.isReading) return { status: Status.Unavailable };
    this.isReading = true;
    try {
      const startUs = uptimeUs();
      for (let leftMs = timeoutMs, isLate = false; ;) {
        const line = this.takeLine();
        if (line) return line;
        if (isLate) return { status: Status.DeadlineExceeded };
        const { status, size } = await this.uart.readAtLeast(
          this.bytes.subarray(this.end),
          1,
          leftMs,
        );
        this.end += size;
        if (status !== Status.Ok) return { status: status as ErrorStatus };
        if (timeoutMs === undefined) continue;
        leftMs = timeoutMs - (uptimeUs() - startUs) / 1000;
        isLate = leftMs <= 0;
      }
    } finally {
      this.isReading = false;
    }
  }

  /** With no whole line to give, it makes room for more bytes. */
  private takeLine(): Result<string> | undefined {
    const { bytes, end } = this;
    while (this.start < end) {
      if (this.followsCr && bytes[this.start] === LF) this.start++;
      this.followsCr = false;
      const { start, isInLongLine } = this;
      const ending = findEnding(bytes, start, end);
      if (ending === end) break;
      this.followsCr = bytes[ending] === CR;
      this.start = ending + 1;
      this.isInLongLine = false;
      if (!isInLongLine) return { status: Status.Ok, value: decodeText(bytes, start, ending) };
    }
    const isTooLong = end - this.start === bytes.length && !this.isInLongLine;
    this.isInLongLine ||= isTooLong;
    this.end = this.isInLongLine ? 0 : end - this.start;
    if (this.start > 0 && this.end > 0) bytes.set(bytes.subarray(this.start, end));
    this.start = 0;
    return isTooLong ? { status: Status.ResourceExhausted } : undefined;
  }
}
