import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { Series } from "../model/series.ts";
import type { Timeline } from "../model/timeline.ts";
import { useSize, type Theme } from "./hooks.ts";

export type Range = readonly [from: number, to: number];

const FONT = "11px system-ui, sans-serif";
/** Under a flood of logs, a plot that is redrawn at every frame would take the time that they need. */
const REDRAW_MS = 66;

interface Props {
  readonly series: readonly Series[];
  readonly timeline: Timeline;
  readonly range: Range;
  readonly hasTimeAxis: boolean;
  readonly theme: Theme;
  onZoom(range: Range | undefined): void;
  onCursor(time: number | undefined): void;
}

function color(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function formatNumber(value: number): string {
  const isPlain = value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e10);
  return isPlain ? String(Number(value.toPrecision(10))) : value.toExponential(2);
}

function markBoots(plot: uPlot, { boots }: Timeline, stroke: string): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.strokeStyle = stroke;
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([4, 4]);
  ctx.beginPath();
  for (const x of boots.slice(1).map((time) => plot.valToPos(time, "x", true))) {
    if (x < bbox.left || x > bbox.left + bbox.width) continue;
    ctx.moveTo(x, bbox.top);
    ctx.lineTo(x, bbox.top + bbox.height);
  }
  ctx.stroke();
  ctx.restore();
}

/** @param props gives the latest, as the plot outlives a drawing of the page. */
function createPlot(parent: HTMLElement, props: () => Props): uPlot {
  const { series, hasTimeAxis } = props();
  const muted = color("muted");
  const axis = {
    stroke: muted,
    font: FONT,
    grid: { stroke: color("grid"), width: 1 },
    ticks: { show: false },
  };
  const timeLabel = (time: number): string => {
    const { timeline } = props();
    const seconds = Number(timeline.deviceTime(time).toFixed(6));
    return timeline.countsLogs ? `#${seconds}` : `${seconds} s`;
  };
  const options: uPlot.Options = {
    width: parent.clientWidth,
    height: parent.clientHeight,
    padding: [8, 16, hasTimeAxis ? 0 : 6, 0],
    legend: { show: false },
    cursor: {
      y: false,
      drag: { x: true, y: false, setScale: false },
      bind: { dblclick: () => null },
    },
    scales: {
      x: { time: false, range: () => [...props().range] },
      y: {
        range: (_, min, max) =>
          min === null
            ? [0, 1]
            : min === max
              ? [min - 1, max + 1]
              : uPlot.rangeNum(min, max, 0.1, true),
      },
    },
    axes: [
      {
        ...axis,
        size: hasTimeAxis ? 24 : 0,
        gap: 4,
        space: 80,
        values: (_, ticks) => ticks.map((tick) => (hasTimeAxis ? timeLabel(tick) : "")),
      },
      { ...axis, size: 72, space: 24, values: (_, ticks) => ticks.map(formatNumber) },
    ],
    series: [
      {},
      ...series.map((each) => ({
        stroke: color(`series-${each.color}`),
        width: 1.5,
        points: { size: 4, fill: color(`series-${each.color}`) },
      })),
    ],
    hooks: {
      draw: [(plot): void => markBoots(plot, props().timeline, muted)],
      setCursor: [
        (plot): void => {
          const { left = -1 } = plot.cursor;
          if (left >= 0) props().onCursor(plot.posToVal(left, "x"));
        },
      ],
      setSelect: [
        (plot): void => {
          const { left, width } = plot.select;
          if (width > 4)
            props().onZoom([plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      ],
    },
  };
  const plot = new uPlot(options, [[], ...series.map(() => [])], parent);
  plot.over.addEventListener("dblclick", () => props().onZoom(undefined));
  plot.over.addEventListener("mouseleave", () => props().onCursor(undefined));
  plot.over.addEventListener("wheel", (event) => {
    event.preventDefault();
    const [from, to] = props().range;
    const pivot = plot.posToVal(event.offsetX, "x");
    const scale = Math.exp(event.deltaY / 500);
    props().onZoom([pivot - (pivot - from) * scale, pivot + (to - pivot) * scale]);
  });
  return plot;
}

export function Chart(props: Props): VNode {
  const { series, range, hasTimeAxis, theme } = props;
  const parent = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(parent);
  const state = useRef<{ props: Props; plot?: uPlot; timer?: number; drawnMs: number }>({
    props,
    drawnMs: 0,
  }).current;
  state.props = props;
  const identity = series.map(({ key, color }) => `${color} ${key}`).join();

  useLayoutEffect(() => {
    if (!parent.current) return undefined;
    const plot = (state.plot = createPlot(parent.current, () => state.props));
    return (): void => {
      clearTimeout(state.timer);
      state.timer = undefined;
      plot.destroy();
    };
  }, [identity, hasTimeAxis, theme]);

  useLayoutEffect(() => {
    if (width > 0) state.plot?.setSize({ width, height });
  }, [width, height]);

  const ends = series.map(({ times }) => `${times.length} ${times.at(-1)}`).join();
  useLayoutEffect(() => {
    const draw = (): void => {
      const { series, range, timeline } = state.props;
      const columns = Math.max(100, state.plot?.width ?? 0);
      state.timer = undefined;
      state.drawnMs = performance.now();
      const tables = series.map((each) => each.window(...range, columns, timeline));
      state.plot?.setData(tables.length === 1 ? tables[0] : uPlot.join(tables));
    };
    state.timer ??= window.setTimeout(draw, state.drawnMs + REDRAW_MS - performance.now());
  }, [identity, hasTimeAxis, theme, width, ends, ...range]);

  return <div class="chart" ref={parent} />;
}
