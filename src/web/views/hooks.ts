import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useReducer, useState } from "preact/hooks";
import type { Session } from "../model/session.ts";

export function useRedraw(): () => void {
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0);
  return redraw;
}

/** Draws again when the session changes, at most once a frame however fast the logs come. */
export function useSession(session: Session): void {
  const redraw = useRedraw();
  useLayoutEffect(() => {
    let frame = 0;
    return session.changes.add(() => {
      frame ||= requestAnimationFrame(() => {
        frame = 0;
        redraw();
      });
    });
  }, [session]);
}

export function useSize(ref: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) }),
    );
    if (ref.current) observer.observe(ref.current);
    return (): void => observer.disconnect();
  }, []);
  return size;
}

/** A key of its own, which does nothing while text is being typed. */
export function useShortcut(key: string, action: () => void): void {
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      const isTyping = (event.target as Element).matches(
        "select, input:not([type=range], [type=checkbox])",
      );
      if (event.key !== key || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    };
    document.addEventListener("keydown", listener);
    return (): void => document.removeEventListener("keydown", listener);
  });
}

export type Theme = "light" | "dark";

/** The system's theme, until the user chooses. */
export function useTheme(): [Theme, (theme: Theme) => void] {
  const [system] = useState(() => matchMedia("(prefers-color-scheme: dark)"));
  const [chosen, choose] = useState<Theme>();
  const redraw = useRedraw();
  useEffect(() => system.addEventListener("change", () => redraw()), []);
  const theme = chosen ?? (system.matches ? "dark" : "light");
  // Before the plots are drawn, since they read their colours from the style sheet.
  document.documentElement.dataset.theme = theme;
  return [theme, choose];
}
