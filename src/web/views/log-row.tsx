import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import { safeLine } from "../../base/terminal.ts";
import type { LogRecord } from "../../formats/records.ts";
import { seconds } from "../../host/monitor/lines.ts";
import { MESSAGE_KEY } from "../../host/tokens/fields.ts";
import { piecesOf, type LogNumber } from "../model/log-arguments.ts";
import type { Line } from "../model/log-store.ts";
import { logSeriesKey } from "../model/plots.ts";
import type { Session } from "../model/session.ts";
import { PlotButton } from "./plot-button.tsx";

const ROUTINE_EVENTS = ["boot", "connected", "unread-frame"];
/** Laying out a longer line would stall the page. */
const MAX_SHOWN_CHARACTERS = 4000;

interface Props {
  readonly line: Line;
  readonly session: Session;
}

type Pieces = readonly (string | LogNumber)[];

function shown(text: string): string {
  const cut = text.length - MAX_SHOWN_CHARACTERS;
  return safeLine(cut > 0 ? `${text.slice(0, MAX_SHOWN_CHARACTERS)}… (${cut} more)` : text);
}

/** `text` with its numbers as buttons. They follow it if it is not what the pieces spell. */
function withNumbers(text: string, pieces: Pieces | undefined, props: Props): ComponentChildren {
  const { line, session } = props;
  const statement = line.encoded?.statement;
  if (!pieces || !statement) return shown(text);
  const button = (number: LogNumber): VNode => (
    <PlotButton
      text={number.text}
      series={session.plots.find(logSeriesKey(statement, number.index))}
      onToggle={() => {
        session.plots.toggleLog(
          statement,
          number,
          (line.record as LogRecord).module,
          session.logs.all,
        );
        session.changed();
      }}
    />
  );
  const spelled = pieces.map((piece) => (typeof piece === "string" ? piece : piece.text)).join("");
  if (spelled === text) {
    return pieces.map((piece) => (typeof piece === "string" ? shown(piece) : button(piece)));
  }
  const numbers = pieces.filter((piece) => typeof piece !== "string");
  return [shown(text), ...numbers.flatMap((number) => ["  ", button(number)])];
}

function LogCells(props: Props & { log: LogRecord }): VNode {
  const { line, log } = props;
  const pieces = log.level === "FATAL" ? undefined : line.encoded && piecesOf(line.encoded);
  const place = [log.file, log.line].filter((each) => each !== undefined).join(":");
  return (
    <>
      <span class="time">{log.timeUs === undefined ? "" : seconds(log.timeUs).trim()}</span>
      <span class="level">{log.level}</span>
      <span class="module" title={log.module && safeLine(log.module)}>
        {safeLine(log.module ?? "")}
      </span>
      <span class="message">
        {withNumbers(line.text, pieces?.get(MESSAGE_KEY), props)}
        {log.inexact && <span class="aside">does not fit its format exactly</span>}
        {Object.entries(log.fields ?? {}).map(([key, value]) => (
          <span class="aside">
            {safeLine(key)}={withNumbers(value, pieces?.get(key), props)}
          </span>
        ))}
      </span>
      <span class="place">{safeLine(place)}</span>
    </>
  );
}

function rowOf(props: Props): VNode {
  const { record, text, isContinuation } = props.line;
  if ("event" in record) {
    const kind = ROUTINE_EVENTS.includes(record.event) ? "event routine" : "event";
    return (
      <div class={`row ${record.event === "text" ? "text" : kind}`}>
        <span class="message">{shown(text)}</span>
      </div>
    );
  }
  return (
    <div class={`row ${record.level?.toLowerCase() ?? ""} ${isContinuation ? "continued" : ""}`}>
      {isContinuation ? (
        <span class="message">{shown(text)}</span>
      ) : (
        <LogCells {...props} log={record} />
      )}
    </div>
  );
}

export function LogRow(props: Props): VNode {
  return useMemo(() => rowOf(props), [props.line, props.session.plots.series]);
}
