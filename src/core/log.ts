// The build replaces every call of `log` by its token, so these bodies run only in Node.

import type { FormatArgument } from "./tokenize.ts";

export type LogLevel = "DEBUG" | "INFO" | "WARN" | "ERROR" | "CRITICAL" | "FATAL";

export type LogSink = (level: LogLevel, format: string, args: readonly FormatArgument[]) => void;

/** Each method takes a constant printf format and its arguments, or one template literal. */
export interface Log {
  debug(format: string, ...args: FormatArgument[]): void;
  info(format: string, ...args: FormatArgument[]): void;
  warn(format: string, ...args: FormatArgument[]): void;
  error(format: string, ...args: FormatArgument[]): void;
  critical(format: string, ...args: FormatArgument[]): void;
}

/** For crash reports alone: host tools take a FATAL log to mean that the firmware has stopped. */
export interface CrashLog {
  fatal(format: string, ...args: FormatArgument[]): void;
}

let sink: LogSink | undefined;

/** Says where logs go in Node, which is nowhere at first. @returns the sink that it replaces. */
export function setLogSink(next: LogSink | undefined): LogSink | undefined {
  const previous = sink;
  sink = next;
  return previous;
}

export const log: Log = {
  debug: (format, ...args) => sink?.("DEBUG", format, args),
  info: (format, ...args) => sink?.("INFO", format, args),
  warn: (format, ...args) => sink?.("WARN", format, args),
  error: (format, ...args) => sink?.("ERROR", format, args),
  critical: (format, ...args) => sink?.("CRITICAL", format, args),
};

export const crashLog: CrashLog = {
  fatal: (format, ...args) => sink?.("FATAL", format, args),
};
