import { setLogSink, type LogLevel, type LogSink } from "../core/log.ts";
import { MAX_STRING_BYTES, putString, trimSplitCharacter } from "../core/message.ts";
import { ArgumentReader } from "../host/tokens/argument-reader.ts";
import { formatValues } from "../host/tokens/printf.ts";

export interface CapturedLog {
  readonly level: LogLevel;
  /** As the monitor would print it. */
  readonly message: string;
}

/** A long string is cut as the device cuts it. */
function asSent(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const bytes = new Uint8Array(1 + MAX_STRING_BYTES);
  const end = trimSplitCharacter(bytes, 0, putString(bytes, 0, value));
  return new ArgumentReader().reset(bytes, 0, end).string();
}

/** Collects what device code logs in Node, until `restore`. */
export class CapturedLogs {
  readonly records: CapturedLog[] = [];
  private readonly previous: LogSink | undefined;

  constructor() {
    this.previous = setLogSink((level, format, args) => {
      // A template literal arrives already filled in, and a percent sign in it is only text.
      const isTemplate = args.length === 0 && format.replaceAll("%%", "").includes("%");
      const message = isTemplate ? format : formatValues(format, args.map(asSent));
      this.records.push({ level, message });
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
