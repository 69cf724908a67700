import { countUpTo, type Timeline } from "./timeline.ts";

export const MAX_POINTS = 200_000;

/** Times and values, as uPlot takes them. Null breaks the line. */
export type Points = [number[], (number | null)[]];

export class Series {
  /** Rising. */
  times: number[] = [];
  values: number[] = [];

  constructor(
    readonly key: string,
    readonly label: string,
    /** Which of the page's colours it has. */
    readonly color: number,
  ) {}

  add(time: number, value: number): void {
    this.times.push(Math.max(time, this.times.at(-1) ?? time));
    this.values.push(value);
    if (this.times.length <= MAX_POINTS) return;
    this.times = this.times.slice(MAX_POINTS / 10);
    this.values = this.values.slice(MAX_POINTS / 10);
  }

  /** The last value at or before `time`. */
  valueAt(time: number): number | undefined {
    return this.values[countUpTo(this.times, time) - 1];
  }

  /**
   * What to draw from `from` to `to`, with a neighbour on each side. Each of `columns` keeps its
   * lowest and highest point, so the cost is bounded and no spike is lost.
   */
  window(from: number, to: number, columns: number, timeline: Timeline): Points {
    const { times, values } = this;
    const points: Points = [[], []];
    const put = (time: number, value: number): void => {
      // uPlot joins series by time, and would drop all but one point of a moment.
      const last = points[0].at(-1) ?? -Infinity;
      points[0].push(time > last ? time : last + 1e-7);
      points[1].push(Number.isFinite(value) ? value : null);
    };
    const width = (to - from) / columns;
    const end = Math.min(times.length, countUpTo(times, to) + 1);
    let boot: number | undefined;
    for (let at = Math.max(0, countUpTo(times, from) - 1); at < end;) {
      const bootNow = timeline.bootAt(times[at]);
      if (boot !== undefined && bootNow !== boot) put(timeline.boots[bootNow] - 1e-6, NaN);
      boot = bootNow;
      // Columns are fixed in time, or a scrolling line would shimmer.
      const columnEnd = (Math.floor(times[at] / width) + 1) * width;
      const limit = Math.min(columnEnd, timeline.boots[boot + 1] ?? Infinity);
      let [low, high] = [at, at];
      for (at++; at < end && times[at] < limit; at++) {
        if (!(values[at] >= values[low]) && Number.isFinite(values[at])) low = at;
        if (!(values[at] <= values[high]) && Number.isFinite(values[at])) high = at;
      }
      for (const index of new Set([Math.min(low, high), Math.max(low, high)])) {
        put(times[index], values[index]);
      }
    }
    return points;
  }
}
