import { safeLine } from "../../base/terminal.ts";
import type { Series } from "./series.ts";
import type { Timeline } from "./timeline.ts";

/** Where a spreadsheet may start a formula: it splits at `;` or a tab in some locales, quoted or not. */
const FORMULA_START = /(?<=(?:^|[;,\t])[\s"]*)(?=[=+\-@＝＋－＠])/g;

function textCell(text: string): string {
  return `"${safeLine(text).replace(FORMULA_START, "'").replaceAll('"', '""')}"`;
}

/** A row for each moment, a column for each series. The byte-order mark tells Excel it is UTF-8. */
export function formatSeriesCsv(all: readonly Series[], timeline: Timeline): string {
  const axis = timeline.countsLogs ? "log" : "time_s";
  const rows = [["boot", axis, ...all.map(({ label }) => textCell(label))].join()];
  const next = all.map(() => 0);
  for (;;) {
    const time = Math.min(...all.map(({ times }, column) => times[next[column]] ?? Infinity));
    if (time === Infinity) return `\ufeff${rows.join("\r\n")}\r\n`;
    const cells = all.map(({ times, values }, column) => {
      const value = times[next[column]] === time ? values[next[column]++] : NaN;
      return Number.isFinite(value) ? String(value) : "";
    });
    const when = timeline.deviceTime(time).toFixed(timeline.countsLogs ? 0 : 6);
    rows.push([timeline.bootAt(time) + 1, when, ...cells].join());
  }
}
