// JavaScript's timers on one of the engine's. Espruino's own reuse their ids, throw when given a
// stale one, run overdue timers in the order of their making and make up for missed periods.

import { elapsedUs } from "./clock.ts";
import { engine } from "./engine.ts";

type Callback = (...args: unknown[]) => unknown;

interface Timer {
  readonly id: number;
  readonly run: Callback;
  readonly args: unknown[];
  /** Zero for a timeout. */
  readonly step: number;
  due: number;
}

let timers: Timer[] = [];
let timersMade = 0;
let alarm: number | undefined;
let isStopped = false;

function setAlarm(): void {
  if (alarm !== undefined) engine.clearTimeout(alarm);
  alarm = undefined;
  if (timers.length === 0 || isStopped) return;
  alarm = engine.setTimeout(runFirst, Math.max(0, (timers[0].due - elapsedUs()) / 1000));
}

function enqueue(timer: Timer): void {
  const later = timers.findIndex((other) => other.due > timer.due);
  timers.splice(later < 0 ? timers.length : later, 0, timer);
}

function runFirst(): void {
  alarm = undefined;
  const timer = timers.shift() as Timer;
  if (timer.step > 0) {
    const now = elapsedUs();
    timer.due = (timer.due + timer.step > now ? timer.due : now) + timer.step;
    enqueue(timer);
  }
  setAlarm();
  timer.run.apply(undefined, timer.args);
}

function timerMaker(repeats: boolean): (run: Callback, ms: number, ...args: unknown[]) => number {
  return (run, ms, ...args) => {
    if (typeof run !== "function") throw new TypeError("a timer needs a function");
    // The engine cannot wait for ever: its times are 64-bit integers.
    const delay = ms > 0 ? Math.min(ms, 1e12) * 1000 : 0;
    const step = repeats ? delay || 1000 : 0;
    const timer = { id: ++timersMade, run, args, step, due: elapsedUs() + delay };
    enqueue(timer);
    if (timers[0] === timer) setAlarm();
    return timer.id;
  };
}

function clearTimer(id: unknown): void {
  timers = timers.filter((timer) => timer.id !== id);
  setAlarm();
}

/** Runs `callback` on a later turn of the event loop, more cheaply than a timeout. */
export function defer(callback: () => void, delayMs: number): void {
  if (!isStopped) engine.setTimeout(callback, delayMs);
}

/** No timer, watch or poll runs after this. */
export function stopEventLoop(): void {
  isStopped = true;
  alarm = undefined;
  engine.clearTimeout();
  engine.clearWatch();
}

// The build points the four usual names at these, and leaves the engine's to its console.
const globals = globalThis as Record<string, unknown>;
globals.$setTimeout = timerMaker(false);
globals.$setInterval = timerMaker(true);
globals.$clearTimer = clearTimer;
