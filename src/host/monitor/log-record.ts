// From a decoded message and its `■key♦value` fields to a record.
import { NO_FIELDS } from "../tokens/fields.ts";
import type { DecodedLog } from "../tokens/log-format.ts";
import { levelOfNumber, LEVELS, type Level, type LogRecord } from "../../formats/records.ts";

const LEVELS_BY_NAME = new Map<string, Level>(LEVELS.map((level) => [level, level]));
const WHOLE_NUMBER = /^\d{1,20}$/;

export function wholeNumber(text: string | undefined): number | undefined {
  return text !== undefined && WHOLE_NUMBER.test(text) ? Number(text) : undefined;
}

/** A known field whose value makes no sense stays in `fields`, with those that are not known. */
export function toLogRecord({ message, fields, ok, token }: DecodedLog): LogRecord {
  const record: LogRecord = { message };
  if (fields !== NO_FIELDS) {
    for (const key in fields) {
      const value = fields[key];
      if (!takeField(record, key, value)) (record.fields ??= {})[key] = value;
    }
  }
  if (!ok && token !== undefined) record.inexact = true;
  return record;
}

function takeField(record: LogRecord, key: string, value: string): boolean {
  switch (key) {
    case "level": {
      const level = LEVELS_BY_NAME.get(value) ?? levelOfNumber(Number(value));
      if (level) record.level = level;
      return level !== undefined;
    }
    case "module":
      if (value !== "") record.module = value;
      return true;
    case "file":
      if (value !== "") record.file = value;
      return true;
    case "line":
    case "time_us": {
      const number = wholeNumber(value);
      if (number !== undefined) record[key === "line" ? "line" : "timeUs"] = number;
      return number !== undefined;
    }
    default:
      return false;
  }
}
