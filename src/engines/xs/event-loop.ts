// Timers, signals and sleep. The port calls `$turn` for ever, and runs promise jobs in between.

import { wakeAfter } from "../../io/clock.ts";
import { maskInterrupts, restoreInterrupts, waitForInterrupt } from "../../io/interrupts.ts";
import { Signal, signalsPending } from "../../io/signal.ts";
import { reportDroppedLogs } from "../shared/log-output.ts";
import { TimerQueue } from "./timer-queue.ts";

type Callback = (...args: unknown[]) => unknown;

/** The longest that a clock's `wakeAfter` takes. */
const LONGEST_SLEEP_US = 1_000_000;
const SIGNALS = -1;

const timers: TimerQueue = new TimerQueue();
/** By slot. */
const callbacks: (Callback | undefined)[] = [];
let lastId = 0;
let signalsHadLastTurn: boolean = false;

function bound(callback: Callback, args: unknown[]): Callback {
  // eslint-disable-next-line prefer-spread -- A spread would bring the iterators into every image.
  return () => callback.apply(undefined, args);
}

function addTimer(callback: Callback, delayMs: unknown, args: unknown[], repeats: boolean): number {
  if (typeof callback !== "function") throw new TypeError("a timer needs a function");
  const id = (lastId = (lastId % 0x7fffffff) + 1);
  let slot: number;
  while ((slot = timers.add(id, +(delayMs as number), repeats)) < 0) timers.grow();
  callbacks[slot] = args.length > 0 ? bound(callback, args) : callback;
  return id;
}

function clearTimer(id: unknown): void {
  const slot = typeof id === "number" && (id | 0) === id ? timers.remove(id | 0) : -1;
  if (slot >= 0) callbacks[slot] = undefined;
}

/**
 * Sleeps until there is work. Interrupts that raise no signal are slept through without the engine.
 * @returns SIGNALS, or what `TimerQueue.take` does.
 * @native @ram
 */
function awaitWork(): number {
  // Signals and timers take turns, so that a flood of one cannot starve the other.
  let maySignal = !signalsHadLastTurn;
  for (;;) {
    signalsHadLastTurn = maySignal && signalsPending();
    if (signalsHadLastTurn) return SIGNALS;
    reportDroppedLogs();
    const waitUs = timers.waitUs(LONGEST_SLEEP_US);
    if (waitUs === 0) return timers.take();
    // Masked, a signal cannot slip in between the test and the sleep; its interrupt still wakes us.
    const mask = maskInterrupts();
    if (!signalsPending()) {
      wakeAfter(waitUs);
      waitForInterrupt();
    }
    restoreInterrupts(mask);
    maySignal = true;
  }
}

function turn(): void {
  const work = awaitWork();
  if (work === SIGNALS) return Signal.dispatch();
  const callback = callbacks[work >> 1] as Callback;
  if (work & 1) callbacks[work >> 1] = undefined;
  callback();
}

const globals = globalThis as Record<string, unknown>;
globals.$turn = turn;
globals.clearTimeout = globals.clearInterval = clearTimer;
globals.setTimeout = (callback: Callback, delayMs: unknown, ...args: unknown[]) =>
  addTimer(callback, delayMs, args, false);
globals.setInterval = (callback: Callback, periodMs: unknown, ...args: unknown[]) =>
  addTimer(callback, periodMs, args, true);
