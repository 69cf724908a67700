import type { ComponentChildren, VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { safeLine } from "../../base/terminal.ts";
import { LEVELS, type Level } from "../../formats/records.ts";
import type { Session } from "../model/session.ts";
import { download } from "./download.ts";
import { useShortcut } from "./hooks.ts";
import { LogList } from "./log-list.tsx";

const count = (number: number): string => number.toLocaleString("en");

function literal(text: string): RegExp {
  return new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "i");
}

function saveCapture(session: Session): void {
  const { lostBytes } = session.capture;
  download("cap", session.capture.chunks());
  if (lostBytes > 0)
    session.note(`the capture lacks the first ${lostBytes} bytes; --record keeps all`);
}

function SendLine({ session }: { session: Session }): VNode {
  const [text, setText] = useState("");
  const send = (event: Event): void => {
    event.preventDefault();
    session.link
      .write(new TextEncoder().encode(`${text}\n`))
      .then(() => setText(""))
      .catch((error: Error) => session.note(`the line was not sent: ${error.message}`));
  };
  return (
    <form class="send" onSubmit={send}>
      <input
        aria-label="Send a line to the device"
        placeholder="Send a line to the device"
        autocomplete="off"
        disabled={!session.write}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
    </form>
  );
}

/** @param children what to show until there is a line. */
export function Logs({
  session,
  children,
}: {
  session: Session;
  children: ComponentChildren;
}): VNode {
  const { logs } = session;
  const [isFollowing, setFollowing] = useState(true);
  const [level, setLevel] = useState<Level>("DEBUG");
  const [module, setModule] = useState("");
  const [text, setText] = useState("");
  const search = useRef<HTMLInputElement>(null);
  useMemo(
    () =>
      logs.setFilter({
        level,
        module: module ? [module] : undefined,
        grep: text ? literal(text) : undefined,
      }),
    [level, module, text],
  );
  useShortcut("/", () => search.current?.focus());
  useShortcut("f", () => setFollowing(!isFollowing));

  const lastSeenId = useRef(-1);
  const lastId = logs.all.at(-1)?.id ?? -1;
  if (isFollowing) lastSeenId.current = lastId;
  const unseen = lastId - lastSeenId.current;
  const total = `${count(logs.all.length)} line${logs.all.length === 1 ? "" : "s"}`;

  return (
    <section class="logs" aria-label="Logs">
      <div class="toolbar">
        <h2>Logs</h2>
        <select
          aria-label="Level"
          value={level}
          onChange={(event) => setLevel(event.currentTarget.value as Level)}
        >
          {LEVELS.slice(0, -1).map((each, index) => (
            <option value={each}>
              {index ? `${each[0]}${each.slice(1).toLowerCase()} and up` : "All levels"}
            </option>
          ))}
        </select>
        <select
          aria-label="Module"
          value={module}
          onChange={(event) => setModule(event.currentTarget.value)}
        >
          <option value="">All modules</option>
          {[...logs.modules].sort().map((each) => (
            <option key={each} value={each}>
              {safeLine(each)}
            </option>
          ))}
        </select>
        <input
          class="grow"
          ref={search}
          type="search"
          aria-label="Filter"
          placeholder="Filter by text  ( / )"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <button
          aria-pressed={isFollowing}
          title="Keep the newest line in view ( F )"
          onClick={() => setFollowing(!isFollowing)}
        >
          Follow
        </button>
        <button onClick={() => session.clear()}>Clear</button>
        <button
          disabled={session.capture.isEmpty}
          title="For purslane monitor --file"
          onClick={() => saveCapture(session)}
        >
          Save capture
        </button>
      </div>
      <div class="log-area">
        <LogList session={session} isFollowing={isFollowing} setFollowing={setFollowing} />
        {logs.shown.length === 0 && (
          <div class="empty">
            {logs.all.length > 0 ? <p>No line passes the filter.</p> : children}
          </div>
        )}
        {unseen > 0 && (
          <button class="unseen" onClick={() => setFollowing(true)}>
            {count(unseen)} new ↓
          </button>
        )}
      </div>
      <div class="footer">
        <SendLine session={session} />
        {session.plots.series.length === 0 && logs.all.length > 0 && (
          <span>Click a number to plot it</span>
        )}
        {logs.dropped > 0 && <span class="warning">{count(logs.dropped)} dropped</span>}
        {logs.forgotten > 0 && <span>{count(logs.forgotten)} older lines not kept</span>}
        <span class="count">
          {logs.shown.length < logs.all.length ? `${count(logs.shown.length)} of ${total}` : total}
        </span>
      </div>
    </section>
  );
}
