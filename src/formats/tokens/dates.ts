import { UserError } from "../../base/errors.ts";

/** Whether a date such as 01/02/2024 has its day or its month first. */
export type DateOrder = "day-first" | "month-first";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

const TIME = /[T ]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z|[+-]\d\d:?\d\d)?$/i;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$|^(\d{4})(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/;
const DAY_THEN_NAME = /^(?<day>\d\d?)\.?[- ](?<month>[a-z]{3,9})\.?[- ](?<year>\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})$/i;

/** YYYY-MM-DD, or undefined if the calendar has no such day. */
export function isoDate(year: number, month: number, day: number): string | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists && year >= 1 && year <= 9999 ? date.toISOString().slice(0, 10) : undefined;
}

export function today(): string {
  const now = new Date();
  return isoDate(now.getFullYear(), now.getMonth() + 1, now.getDate())!;
}

/** The order that some of a file's dates prove, as 16/04/2024 does, if none contradicts it. */
export function provenOrder(dates: readonly string[]): DateOrder | undefined {
  const orders = new Set(dates.map((date) => orderOf(withoutTime(date))));
  orders.delete(undefined);
  return orders.size === 1 ? [...orders][0] : undefined;
}

/** Reads a date as people and spreadsheets spell it, and refuses one with two readings. */
export function parseDate(text: string, order?: DateOrder): string {
  const date = readDate(withoutTime(text), order);
  if (!date)
    throw new UserError(`"${text.trim().slice(0, 40)}" is not a date; write it as YYYY-MM-DD`);
  return date;
}

function readDate(text: string, fileOrder: DateOrder | undefined): string | undefined {
  const yearFirst = YEAR_FIRST.exec(text)?.slice(1).filter(Boolean).map(Number);
  if (yearFirst) return isoDate(yearFirst[0], yearFirst[1], yearFirst[2]);

  const named = (DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text))?.groups;
  if (named) {
    const month = MONTHS.indexOf(named.month.slice(0, 3).toLowerCase()) + 1;
    return isoDate(Number(named.year.padStart(4, "20")), month, Number(named.day));
  }

  const [, first, , second, year] = YEAR_LAST.exec(text)?.map(Number) ?? [];
  if (year === undefined) return undefined;
  const order = orderOf(text) ?? fileOrder;
  if (!order && first !== second) {
    throw new UserError(`"${text}" may have its day or its month first; write it as YYYY-MM-DD`);
  }
  return order === "day-first" ? isoDate(year, second, first) : isoDate(year, first, second);
}

function orderOf(text: string): DateOrder | undefined {
  const match = YEAR_LAST.exec(text);
  if (!match) return undefined;
  if (Number(match[3]) > 12) return "month-first";
  // Locales that write dots all put the day first.
  return Number(match[1]) > 12 || match[2] === "." ? "day-first" : undefined;
}

const withoutTime = (text: string): string => text.trim().replace(TIME, "");
