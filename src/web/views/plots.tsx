import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { safeLine } from "../../base/terminal.ts";
import { formatSeriesCsv } from "../model/csv.ts";
import type { Series } from "../model/series.ts";
import type { Session } from "../model/session.ts";
import { Chart, formatNumber, type Range } from "./chart.tsx";
import { download } from "./download.ts";
import type { Theme } from "./hooks.ts";

const SPANS = { "Last 5 s": 5, "Last 30 s": 30, "Last 5 min": 300, Everything: Infinity };
const NARROWEST_SECONDS = 1e-4;

function extentOf({ plots, timeline }: Session): Range {
  const first = Math.min(timeline.latest, ...plots.series.map(({ times }) => times[0] ?? Infinity));
  return [first, Math.max(timeline.latest, first + NARROWEST_SECONDS)];
}

function Legend({
  session,
  series,
  time,
}: {
  session: Session;
  series: Series;
  time?: number;
}): VNode {
  const value = series.valueAt(time ?? Infinity);
  const label = safeLine(series.label);
  const remove = (): void => {
    session.plots.remove(series);
    session.changed();
  };
  return (
    <span class={`legend series-${series.color}`}>
      <span class="label" title={label}>
        {label}
      </span>
      <b class="value">{value === undefined ? "–" : formatNumber(value)}</b>
      <button class="quiet" aria-label={`Remove ${label}`} title="Remove" onClick={remove}>
        ×
      </button>
    </span>
  );
}

export function Plots({ session, theme }: { session: Session; theme: Theme }): VNode {
  const { plots, timeline } = session;
  const [span, setSpan] = useState(session.status.phase === "idle" ? Infinity : SPANS["Last 30 s"]);
  const [zoomed, setZoomed] = useState<Range>();
  const [isOverlaid, setOverlaid] = useState(false);
  const [cursor, setCursor] = useState<number>();

  const [first, last] = extentOf(session);
  const range: Range = zoomed ?? [Math.max(first, last - span), last];
  const [from, to] = range;
  const zoomTo = (wanted: Range | undefined): void => {
    if (!wanted) return setZoomed(undefined);
    const width = Math.min(Math.max(wanted[1] - wanted[0], NARROWEST_SECONDS), last - first);
    const start = Math.min(Math.max(wanted[0], first), last - width);
    setZoomed([start, start + width]);
  };
  /** Moves each end by this share of the width. */
  const move = (left: number, right: number): void =>
    zoomTo([from + left * (to - from), to + right * (to - from)]);
  const keys: Record<string, (() => void) | undefined> = {
    "+": () => move(0.25, -0.25),
    "=": () => move(0.25, -0.25),
    "-": () => move(-0.5, 0.5),
    ArrowLeft: () => move(-0.2, -0.2),
    ArrowRight: () => move(0.2, 0.2),
    Escape: () => zoomTo(undefined),
  };
  const lanes = isOverlaid ? [plots.series] : plots.series.map((series) => [series]);

  return (
    <section class={`plots lanes-${Math.min(lanes.length, 3)}`} aria-label="Plots">
      <div class="toolbar">
        <h2>Plots</h2>
        <select
          aria-label="Time shown"
          value={zoomed ? "" : String(span)}
          onChange={(event) => {
            setSpan(Number(event.currentTarget.value));
            setZoomed(undefined);
          }}
        >
          {zoomed && <option value="">Zoomed</option>}
          {Object.entries(SPANS).map(([name, seconds]) => (
            <option key={name} value={String(seconds)}>
              {name}
            </option>
          ))}
        </select>
        <button aria-label="Zoom out" title="Zoom out ( - )" onClick={keys["-"]}>
          −
        </button>
        <button
          aria-label="Zoom in"
          title="Zoom in ( + ), or drag across the plot"
          onClick={keys["+"]}
        >
          +
        </button>
        {zoomed && <button onClick={keys.Escape}>Reset zoom</button>}
        <span class="grow hint">
          {cursor !== undefined &&
            !timeline.countsLogs &&
            `at ${timeline.deviceTime(cursor).toFixed(3)} s`}
        </span>
        {plots.series.length > 1 && (
          <button
            aria-pressed={isOverlaid}
            title="Draw all on one scale"
            onClick={() => setOverlaid(!isOverlaid)}
          >
            Overlay
          </button>
        )}
        <button onClick={() => download("csv", [formatSeriesCsv(plots.series, timeline)])}>
          Export CSV
        </button>
      </div>
      <div
        class="lanes"
        role="group"
        aria-label="Plots: plus and minus zoom, arrows pan"
        tabIndex={0}
        onKeyDown={(event) => !event.ctrlKey && !event.metaKey && keys[event.key]?.()}
      >
        {lanes.map((series, index) => (
          <div class={index === lanes.length - 1 ? "lane last" : "lane"} key={series[0].key}>
            <div class="legends">
              {series.map((each) => (
                <Legend key={each.key} session={session} series={each} time={cursor} />
              ))}
            </div>
            <Chart
              {...{ series, timeline, range, theme }}
              hasTimeAxis={index === lanes.length - 1}
              onZoom={zoomTo}
              onCursor={setCursor}
            />
          </div>
        ))}
      </div>
    </section>
  );
}
