import type { ComponentChildren, VNode } from "preact";
import { safeJson, safeLine } from "../../base/terminal.ts";
import { asNumber, type MethodCalls, type Path } from "../model/method-calls.ts";
import type { Session } from "../model/session.ts";
import { PlotButton } from "./plot-button.tsx";
import { Fields } from "./rpc-form.tsx";

const SHOWN_RESPONSES = 5;
const KINDS = {
  unary: "",
  serverStream: "stream",
  clientStream: "request stream",
  bidirectional: "two-way stream",
};

interface Props {
  readonly session: Session;
  readonly calls: MethodCalls;
}

/** A response as JSON whose numbers can be plotted. */
function showJson(props: Props, value: unknown, path: Path): ComponentChildren {
  const { session, calls } = props;
  if (asNumber(value) !== undefined) {
    const series = session.plots.find(calls.seriesKey(path));
    const button = (
      <PlotButton text={String(value)} series={series} onToggle={() => calls.togglePlot(path)} />
    );
    return typeof value === "string" ? ['"', button, '"'] : button;
  }
  if (typeof value !== "object" || value === null) return safeJson(value);
  const isList = Array.isArray(value);
  const members = Object.entries(value).map(([key, member], index) => [
    index > 0 && ", ",
    !isList && <span class="key">{safeLine(key)}: </span>,
    showJson(props, member, [...path, key]),
  ]);
  return isList ? ["[", members, "]"] : ["{", members, "}"];
}

function Method(props: Props): VNode {
  const { session, calls } = props;
  const { method, call, outcome, responses } = calls;
  const takesMore = call !== undefined && !call.requests.isFinished;
  const canSend = session.write !== undefined && (!call || takesMore);
  const progress = method.writesStream ? `${call?.count} received` : "Waiting";
  const submit = (event: Event): void => {
    event.preventDefault();
    if (canSend) calls.send();
  };
  return (
    <details class="method">
      <summary title={method.name}>
        <span class="grow">{calls.shortName}</span>
        <span class={call ? "tag open" : "tag"}>{call ? "open" : KINDS[method.kind]}</span>
      </summary>
      <form aria-label={calls.shortName} onSubmit={submit}>
        <Fields type={method.request} draft={calls.draft} />
        <div class="actions">
          {/* Not `disabled`, which would take the keyboard's focus away at each call. */}
          <button class="primary" aria-disabled={!canSend}>
            {method.readsStream ? "Send" : "Call"}
          </button>
          {takesMore && (
            <button type="button" onClick={() => calls.finish()}>
              Finish
            </button>
          )}
          {call && (
            <button type="button" onClick={() => calls.cancel()}>
              Cancel
            </button>
          )}
          <output class={outcome?.ok === false ? "failure" : "hint"}>
            {outcome ? safeLine(outcome.text) : call && progress}
          </output>
        </div>
        {responses.length > 0 && (
          <ol class="responses" aria-label="Responses, newest first">
            {responses
              .slice(-SHOWN_RESPONSES)
              .reverse()
              .map(({ json }) => (
                <li>{showJson(props, json, [])}</li>
              ))}
          </ol>
        )}
      </form>
    </details>
  );
}

export function Rpc({ session }: { session: Session }): VNode {
  return (
    <>
      {!session.write && <p class="hint notice">Calls need a running device.</p>}
      {session.methods.map((calls) => (
        <Method key={calls.method.name} session={session} calls={calls} />
      ))}
    </>
  );
}
