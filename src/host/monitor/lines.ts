// Records as lines for people.
import { safeLine, safeText, type Colors } from "../../base/terminal.ts";
import { isLog, type EventRecord, type Level, type LogRecord } from "../../formats/records.ts";
import type { DamageEvent, MonitorRecord, TextEvent } from "../../formats/records.ts";

/** Sets off a message's later lines, so that they cannot pass for records of their own. */
const CONTINUATION = "\n    ";

const DAMAGE: Record<DamageEvent["reason"], string> = {
  corrupt: "damaged frame",
  "too-large": "frame above the size limit",
  "cut-short": "frame cut short",
};

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function describeEvent(record: Exclude<EventRecord, TextEvent>): string {
  switch (record.event) {
    case "damaged-frame": {
      const more = record.bytes.length < 2 * record.length ? "..." : "";
      return `${DAMAGE[record.reason]}, ${counted(record.length, "byte")}: ${record.bytes}${more}`;
    }
    case "dropped":
      return `${counted(record.count, "log")} dropped${record.reason ? `: ${record.reason}` : ""}`;
    case "unknown-token": {
      const hint = record.hint ? `; ${record.hint}` : "";
      const text = record.text === undefined ? "" : `, or the text "${record.text}"`;
      return `unknown token ${record.token}: ${record.base64} (${record.bytes})${text}${hint}`;
    }
    case "boot":
      return `booted build ${record.build}`;
    case "other-build":
      return (
        `the database is from another build (${record.databaseBuild}) than the device runs ` +
        `(${record.deviceBuild}); flash again, or pass that build's tokens.csv with --db`
      );
    case "unread-frame":
      return `frame at address ${record.address}: ${record.bytes}`;
    case "connected":
      return `connected to ${record.port}`;
    case "disconnected":
      return `${record.port} disconnected; waiting for it to come back`;
    case "bootsel":
      return "rebooted to BOOTSEL";
    case "reset":
      return `reset${record.reason ? `: ${record.reason}` : ""}`;
  }
}

export function seconds(timeUs: number): string {
  const fraction = timeUs % 1e6;
  return `${(timeUs - fraction) / 1e6}.${String(1e6 + fraction).slice(1)}`.padStart(11);
}

export class LineFormat {
  private readonly levels: Record<Level, string>;

  constructor(private readonly colors: Colors) {
    const { blue, green, yellow, red, bold, inverse } = colors;
    this.levels = {
      DEBUG: blue("DEBUG"),
      INFO: green("INFO "),
      WARN: yellow("WARN "),
      ERROR: red("ERROR"),
      CRITICAL: bold(red("CRITICAL")),
      FATAL: inverse(bold(red("FATAL"))),
    };
  }

  format(record: MonitorRecord): string {
    if (isLog(record)) return this.formatLog(record);
    if (record.event === "text") return safeLine(record.text);
    const isRoutine = ["boot", "connected", "unread-frame"].includes(record.event);
    return this.colors[isRoutine ? "dim" : "magenta"](`-- ${safeLine(describeEvent(record))}`);
  }

  private formatLog(log: LogRecord): string {
    const { colors } = this;
    let head = "";
    if (log.timeUs !== undefined) head = `${colors.dim(seconds(log.timeUs))} `;
    if (log.level) head += `${this.levels[log.level]} `;
    if (log.module) head += `${colors.cyan(`${safeLine(log.module)}:`)} `;
    const notes = notesOn(log);
    const tail = notes && colors.dim(safeLine(notes));

    if (!log.message.includes("\n")) return head + safeText(log.message) + tail;
    const [first, ...rest] = log.message.trimEnd().split(/\r?\n/).map(safeText);
    return [head + first + tail, ...rest].join(CONTINUATION);
  }
}

function notesOn({ fields, file, line, inexact }: LogRecord): string {
  let notes = inexact ? "  [does not fit its format exactly]" : "";
  if (fields) for (const key in fields) notes += `  ${key}=${fields[key]}`;
  if (file) notes += line === undefined ? `  ${file}` : `  ${file}:${line}`;
  else if (line !== undefined) notes += `  line ${line}`;
  return notes;
}
