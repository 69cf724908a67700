// Draws only the rows in view, so that the number of lines costs nothing.
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Session } from "../model/session.ts";
import { useRedraw, useSize } from "./hooks.ts";
import { LogRow } from "./log-row.tsx";

/** As in logs.css. */
const ROW_PX = 20;
const SPARE_ROWS = 8;

interface Props {
  readonly session: Session;
  readonly isFollowing: boolean;
  setFollowing(isFollowing: boolean): void;
}

export function LogList({ session, isFollowing, setFollowing }: Props): VNode {
  const { shown, forgottenShown } = session.logs;
  const scroller = useRef<HTMLDivElement>(null);
  const { height } = useSize(scroller);
  const redraw = useRedraw();
  const view = useRef({ top: 0, forgottenShown, placedTop: 0 }).current;

  const bottom = Math.max(0, shown.length * ROW_PX - height);
  // Lines that are forgotten above must not move those being read.
  const shift = (forgottenShown - view.forgottenShown) * ROW_PX;
  view.forgottenShown = forgottenShown;
  const wanted = isFollowing ? bottom : Math.min(bottom, Math.max(0, view.top - shift));
  const mustMove = isFollowing || wanted !== view.top;
  view.top = wanted;

  useLayoutEffect(() => {
    if (!scroller.current || !mustMove) return;
    scroller.current.scrollTop = wanted;
    view.placedTop = scroller.current.scrollTop;
  });

  const onScroll = (): void => {
    const element = scroller.current;
    if (!element || element.scrollTop === view.placedTop) return;
    view.placedTop = view.top = element.scrollTop;
    setFollowing(element.scrollHeight - element.clientHeight - element.scrollTop < 2);
    redraw();
  };

  const first = Math.max(0, Math.floor(wanted / ROW_PX) - SPARE_ROWS);
  const rows = shown.slice(first, first + Math.ceil(height / ROW_PX) + 2 * SPARE_ROWS);
  return (
    <div
      class="log-list"
      ref={scroller}
      role="log"
      aria-label="Logs"
      aria-live="off"
      tabIndex={0}
      onScroll={onScroll}
      // Scrolling is smooth, and following would undo its first small step.
      onWheel={({ deltaY }) => deltaY < 0 && bottom > 0 && setFollowing(false)}
      onKeyDown={({ key }) => {
        if (["ArrowUp", "PageUp", "Home"].includes(key)) setFollowing(false);
        if (key === "End") setFollowing(true);
      }}
      // A row must not scroll away from under the keyboard.
      onFocusIn={({ target }) =>
        (target as Element).matches("button:focus-visible") && setFollowing(false)
      }
    >
      <div
        class="rows"
        style={{ height: `${shown.length * ROW_PX}px`, paddingTop: `${first * ROW_PX}px` }}
      >
        {rows.map((line) => (
          <LogRow key={line.id} line={line} session={session} />
        ))}
      </div>
    </div>
  );
}
