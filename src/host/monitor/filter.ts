import {
  isLog,
  LEVELS,
  type Level,
  type LogRecord,
  type MonitorRecord,
} from "../../formats/records.ts";

export interface LogFilter {
  /** The lowest level to show. A log that has no level is shown. */
  level?: Level;
  /** Show only these modules. */
  module?: readonly string[];
  /** Show only the messages that match. */
  grep?: RegExp;
  /** Hide the messages that match. */
  exclude?: RegExp;
}

/** Plain text is filtered like a log. No filter hides damage or loss. */
export function passes(filter: LogFilter, record: MonitorRecord): boolean {
  if (isLog(record)) return logPasses(filter, record);
  return record.event !== "text" || logPasses(filter, { message: record.text });
}

function logPasses({ level, module, grep, exclude }: LogFilter, log: LogRecord): boolean {
  // Without its crash report, a dead board would look like a quiet one.
  if (log.level === "FATAL") return true;
  if (level && log.level && LEVELS.indexOf(log.level) < LEVELS.indexOf(level)) return false;
  if (module && !module.includes(log.module ?? "")) return false;
  if (grep && !grep.test(log.message)) return false;
  return !exclude?.test(log.message);
}
