import type { VNode } from "preact";
import { safeLine } from "../../base/terminal.ts";
import type { Series } from "../model/series.ts";

interface Props {
  readonly text: string;
  readonly series: Series | undefined;
  onToggle(): void;
}

/** A number that plots itself. It acts on the press, as its row may have moved by the release. */
export function PlotButton({ text, series, onToggle }: Props): VNode {
  return (
    <button
      class={series ? `number series-${series.color}` : "number"}
      aria-pressed={series !== undefined}
      title={series ? "Remove from the plot" : "Plot this number"}
      onPointerDown={({ button }) => button === 0 && onToggle()}
      onClick={({ detail }) => detail === 0 && onToggle()}
    >
      {safeLine(text)}
    </button>
  );
}
