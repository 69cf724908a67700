import { setLogSink, type LogLevel, type LogSink } from "../core/log.ts";
import { formatValues } from "../host/tokens/printf.ts";

export interface CapturedLog {
  readonly level: LogLevel;
  /** As the monitor would print it. */
  readonly message: string;
}

/** Collects what device code logs in Node, until `restore`. */
export class CapturedLogs {
  readonly records: CapturedLog[] = [];
  private readonly previous: LogSink | undefined;

  constructor() {
    this.previous = setLogSink((level, format, args) => {
      // A template literal arrives already filled in, and a percent sign in it is only text.
      const isTemplate = args.length === 0 && format.replaceAll("%%", "").includes("%");
      this.records.push({ level, message: isTemplate ? format : formatValues(format, args) });
    });
  }

  /** The messages so far, of one level or of all. */
  messages(level?: LogLevel): string[] {
    const wanted = this.records.filter((record) => level === undefined || record.level === level);
    return wanted.map((record) => record.message);
  }

  clear(): void {
    this.records.length = 0;
  }

  restore(): void {
    setLogSink(this.previous);
  }
}
