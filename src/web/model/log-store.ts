// The lines that the page keeps, and those of them that pass its filter.
import { isLog, type MonitorRecord } from "../../formats/records.ts";
import { passes, type LogFilter } from "../../host/monitor/filter.ts";
import { describeEvent } from "../../host/monitor/lines.ts";
import type { EncodedLog } from "./log-arguments.ts";

export const MAX_LINES = 200_000;
/** Lines may be long, so their number alone does not bound memory. */
const MAX_CHARACTERS = 32_000_000;
const MAX_MODULES = 500;

/** The page's own remark, such as that it missed bytes. */
export interface Note {
  readonly event: "note";
  readonly text: string;
}

/** One row. A message of several lines, such as a crash's stack, has one for each. */
export interface Line {
  readonly id: number;
  readonly record: MonitorRecord | Note;
  readonly text: string;
  readonly isContinuation: boolean;
  /** Its place on the timeline. */
  readonly time: number;
  readonly encoded: EncodedLog | undefined;
}

export function isNote(record: MonitorRecord | Note): record is Note {
  return "event" in record && record.event === "note";
}

function textOf(record: MonitorRecord | Note): string {
  if (isNote(record)) return record.text;
  if (isLog(record)) return record.message;
  return record.event === "text" ? record.text : describeEvent(record);
}

export class LogStore {
  all: Line[] = [];
  shown: Line[] = [];
  /** How many lines have made room for newer ones, and how many of those were shown. */
  forgotten = 0;
  forgottenShown = 0;
  /** Logs that the device could not send. */
  dropped = 0;
  readonly modules = new Set<string>();

  private filter: LogFilter = {};
  private characters = 0;
  private nextId = 0;

  constructor(private readonly maxLines: number = MAX_LINES) {}

  add(record: MonitorRecord | Note, time: number, encoded?: EncodedLog): void {
    const whole = textOf(record);
    const texts = whole.includes("\n") ? whole.trimEnd().split(/\r?\n/) : [whole];
    const isShown = this.passes(record);
    for (const [index, text] of texts.entries()) {
      const isContinuation = index > 0;
      const id = this.nextId++;
      const line = { id, record, text, isContinuation, time, encoded: index ? undefined : encoded };
      this.all.push(line);
      if (isShown) this.shown.push(line);
      this.characters += text.length;
    }
    if ("event" in record) this.dropped += record.event === "dropped" ? record.count : 0;
    else if (record.module && this.modules.size < MAX_MODULES) this.modules.add(record.module);
    if (this.all.length > this.maxLines || this.characters > MAX_CHARACTERS) this.trim();
  }

  setFilter(filter: LogFilter): void {
    this.filter = filter;
    this.shown = this.all.filter(({ record }) => this.passes(record));
  }

  clear(): void {
    this.all = [];
    this.shown = [];
    this.characters = this.forgotten = this.dropped = 0;
  }

  private passes(record: MonitorRecord | Note): boolean {
    return isNote(record) || passes(this.filter, record);
  }

  /** A tenth at a time, so that adding takes constant time. */
  private trim(): void {
    const { all } = this;
    let count = 0;
    while (all.length - count > 0.9 * this.maxLines || this.characters > 0.9 * MAX_CHARACTERS) {
      this.characters -= all[count++].text.length;
    }
    const lastId = all[count - 1].id;
    const shown = this.shown.filter(({ id }) => id > lastId);
    this.forgotten += count;
    this.forgottenShown += this.shown.length - shown.length;
    this.all = all.slice(count);
    this.shown = shown;
  }
}
