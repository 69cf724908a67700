import { micros } from "../clock.ts";
import type { Ticker, TickSchedule } from "./ticker.ts";

/** Calls `callback` once, no sooner than `delayUs`. Returns the way to cancel that. */
export type Alarm = (delayUs: number, callback: () => void) => () => void;

export function timeoutAlarm(delayUs: number, callback: () => void): () => void {
  const timer = setTimeout(callback, Math.ceil(delayUs / 1000));
  return () => clearTimeout(timer);
}

export function tickOn(alarm: Alarm, schedule: TickSchedule): Ticker {
  let cancel: (() => void) | undefined;
  const arm = (): void => {
    cancel = alarm(Math.max(0, (schedule.dueUs - micros()) | 0), () => {
      if (cancel !== undefined) schedule.tick();
      if (cancel !== undefined) arm();
    });
  };
  schedule.startNow();
  arm();
  return {
    stop(): void {
      cancel?.();
      cancel = undefined;
    },
  };
}

/** For an engine that keeps the hardware's timers to itself: the handler runs on the event loop. */
export function createTicker(schedule: TickSchedule, _priority: number): Ticker | undefined {
  return tickOn(timeoutAlarm, schedule);
}
