// The numbers being plotted, from logs and from RPC streams.
import { labelOf, numberAt, type LogNumber, type Statement } from "./log-arguments.ts";
import type { Line } from "./log-store.ts";
import { Series } from "./series.ts";

/** One for each colour that can be told from the rest. */
export const MAX_SERIES = 8;

export function logSeriesKey({ text }: Statement, index: number): string {
  return `log ${index} ${text}`;
}

export class Plots {
  series: readonly Series[] = [];
  /** The series that come from logs, each with its argument. */
  private readonly ofLogs = new Map<Series, { text: string; index: number }>();

  find(key: string): Series | undefined {
    return this.series.find((each) => each.key === key);
  }

  /** Past the limit, the oldest series makes room. */
  open(key: string, label: string): Series {
    if (this.series.length === MAX_SERIES) this.remove(this.series[0]);
    let color = 0;
    while (this.series.some((each) => each.color === color)) color++;
    const series = new Series(key, label, color);
    this.series = [...this.series, series];
    return series;
  }

  remove(series: Series): void {
    this.series = this.series.filter((each) => each !== series);
    this.ofLogs.delete(series);
  }

  /** Plots this argument of every log of the statement, those in `past` too; or ends that. */
  toggleLog(
    statement: Statement,
    number: LogNumber,
    module: string | undefined,
    past: readonly Line[],
  ): void {
    const key = logSeriesKey(statement, number.index);
    const existing = this.find(key);
    if (existing) return this.remove(existing);
    const series = this.open(key, (module ? `${module}: ` : "") + labelOf(statement, number));
    this.ofLogs.set(series, { text: statement.text, index: number.index });
    for (const line of past) this.feed(series, line);
  }

  takeLog(line: Pick<Line, "time" | "encoded">): void {
    for (const series of this.ofLogs.keys()) this.feed(series, line);
  }

  /** Keeps the series, without their points. */
  clear(): void {
    for (const series of this.series) {
      series.times = [];
      series.values = [];
    }
  }

  private feed(series: Series, { time, encoded }: Pick<Line, "time" | "encoded">): void {
    const argument = this.ofLogs.get(series);
    if (!encoded || encoded.statement.text !== argument?.text) return;
    const value = numberAt(encoded, argument.index);
    if (value !== undefined) series.add(time, value);
  }
}
