import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { safeLine, safeText } from "../../base/terminal.ts";
import type { Session } from "../model/session.ts";
import { LocalSource } from "../sources/local.ts";
import type { ServerSource } from "../sources/server.ts";
import { Board } from "./board.tsx";
import { useSession, useShortcut, useTheme } from "./hooks.ts";
import { Firmware, LocalControls, Welcome } from "./local-controls.tsx";
import { Logs } from "./logs.tsx";
import { Plots } from "./plots.tsx";
import { Rpc } from "./rpc.tsx";

function Tabs({ panels }: { panels: Record<string, ComponentChildren> }): VNode {
  const names = Object.keys(panels).filter((name) => panels[name]);
  const [chosen, choose] = useState("");
  const current = names.includes(chosen) ? chosen : names[0];
  const step = ({ key }: KeyboardEvent): void => {
    if (key !== "ArrowLeft" && key !== "ArrowRight") return;
    const next = names.at((names.indexOf(current) + (key === "ArrowLeft" ? -1 : 1)) % names.length);
    choose(next ?? current);
    document.getElementById(`tab-${next}`)?.focus();
  };
  return (
    <aside>
      <div class="toolbar tabs" role="tablist" onKeyDown={step}>
        {names.map((name) => (
          <button
            key={name}
            id={`tab-${name}`}
            role="tab"
            aria-selected={name === current}
            tabIndex={name === current ? 0 : -1}
            onClick={() => choose(name)}
          >
            {name}
          </button>
        ))}
      </div>
      {names.map((name) => (
        <div
          key={name}
          class="panel"
          role="tabpanel"
          aria-labelledby={`tab-${name}`}
          hidden={name !== current}
        >
          {panels[name]}
        </div>
      ))}
    </aside>
  );
}

function BoardControls({
  session,
  source,
}: {
  session: Session;
  source: ServerSource;
}): VNode | null {
  const { board, status } = session;
  const pause = (): void => source.command({ type: "pause", paused: !board?.paused });
  useShortcut("p", pause);
  if (!board) return null;
  return (
    <>
      <span class="clock" title="Device time since the last reset">
        {(board.timeUs / 1e6).toFixed(1)} s
      </span>
      <button
        class="pause"
        title="Stop or resume the emulated chip ( P )"
        disabled={!session.write}
        onClick={pause}
      >
        {board.paused ? "Resume" : "Pause"}
      </button>
      {board.canReset && (
        <button
          disabled={!session.write && !status.awaitsReset}
          onClick={() => source.command({ type: "reset" })}
        >
          Reset
        </button>
      )}
    </>
  );
}

export function App({
  session,
  source,
}: {
  session: Session;
  source: LocalSource | ServerSource;
}): VNode {
  useSession(session);
  const [theme, setTheme] = useTheme();
  const otherTheme = theme === "dark" ? "light" : "dark";
  const { status, board } = session;
  const [local, server] = source instanceof LocalSource ? [source, undefined] : [undefined, source];
  const problem = local?.problem ?? status.detail;
  const title = safeLine(session.title);
  const tabTitle = title ? `${title} · Purslane` : "Purslane";
  if (document.title !== tabTitle) document.title = tabTitle;

  return (
    <>
      <header>
        <h1>Purslane</h1>
        <span class="title">{title}</span>
        <span class={`status ${status.phase}`} role="status">
          {safeLine(status.text)}
        </span>
        <span class="grow" />
        {local && <LocalControls source={local} />}
        {server && <BoardControls session={session} source={server} />}
        <button
          class="quiet"
          aria-label={`Use the ${otherTheme} theme`}
          title={`Use the ${otherTheme} theme`}
          onClick={() => setTheme(otherTheme)}
        >
          <svg viewBox="0 0 16 16" class="icon" aria-hidden="true">
            <circle cx="8" cy="8" r="6" />
            <path d="M8 2a6 6 0 0 1 0 12z" />
          </svg>
        </button>
      </header>
      {problem && (
        <pre class="problem" role="alert">
          {safeText(problem)}
        </pre>
      )}
      <div class="columns">
        <main>
          {session.plots.series.length > 0 && <Plots session={session} theme={theme} />}
          <Logs session={session}>
            {local && !local.serial ? <Welcome /> : <p>Waiting for the first log.</p>}
          </Logs>
        </main>
        <Tabs
          panels={{
            Board: board && server && (
              <Board board={board} send={(command) => server.command(command)} />
            ),
            Firmware: local && <Firmware source={local} />,
            RPC: <Rpc session={session} />,
          }}
        />
      </div>
    </>
  );
}
