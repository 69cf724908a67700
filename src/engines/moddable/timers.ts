// The standard timers, on the SDK's Timer. An app that has its own keeps them.

/// <reference types="@moddable/typings/timer.d.ts" />

// eslint-disable-next-line no-restricted-imports -- The SDK supplies this module.
import Timer from "timer";

type Callback = (...args: unknown[]) => unknown;

/** Timer takes a signed 32-bit count, and would wrap a longer one. */
const LONGEST_DELAY_MS = 0x7fffffff;

const timers = new Map<unknown, Timer>();
let lastId = 0;

function addTimer(callback: Callback, delayMs: unknown, args: unknown[], repeats: boolean): number {
  if (typeof callback !== "function") throw new TypeError("a timer needs a function");
  const ms = (delayMs as number) > 0 ? Math.min(Math.ceil(delayMs as number), LONGEST_DELAY_MS) : 0;
  const id = ++lastId;
  const run = (): void => {
    if (!repeats) timers.delete(id);
    callback(...args);
  };
  timers.set(id, repeats ? Timer.repeat(run, ms || 1) : Timer.set(run, ms));
  return id;
}

function clearTimer(id: unknown): void {
  Timer.clear(timers.get(id));
  timers.delete(id);
}

const globals = globalThis as Record<string, unknown>;
if (globals.setTimeout === undefined) {
  globals.clearTimeout = clearTimer;
  globals.setTimeout = (callback: Callback, delayMs: unknown, ...args: unknown[]) =>
    addTimer(callback, delayMs, args, false);
}
if (globals.setInterval === undefined) {
  globals.clearInterval = clearTimer;
  globals.setInterval = (callback: Callback, periodMs: unknown, ...args: unknown[]) =>
    addTimer(callback, periodMs, args, true);
}
