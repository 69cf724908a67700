// Timers, signals and sleep. The port calls `$turn` for ever, and runs promise jobs in between.

import { micros, wakeAfter } from "../../io/clock.ts";
import { maskInterrupts, restoreInterrupts, waitForInterrupt } from "../../io/interrupts.ts";
import { Signal, signalsPending } from "../../io/signal.ts";
import { uptimeUs } from "../../io/time.ts";
import { reportDroppedLogs } from "../shared/log-output.ts";

interface Timer {
  readonly id: number;
  readonly callback: (...args: unknown[]) => unknown;
  readonly args: unknown[];
  /** Zero for a timeout. */
  readonly periodUs: number;
  dueUs: number;
}

/** The longest that a clock's `wakeAfter` takes. */
const LONGEST_SLEEP_US = 1_000_000;

/** Soonest first; among equals, in the order of their making. */
const timers: Timer[] = [];
let lastId = 0;
let signalsHadLastTurn = false;

function schedule(timer: Timer): void {
  let index = timers.length;
  while (index > 0 && timers[index - 1].dueUs > timer.dueUs) index--;
  timers.splice(index, 0, timer);
}

function addTimer(
  callback: Timer["callback"],
  delayMs: unknown,
  args: unknown[],
  repeats: boolean,
): number {
  if (typeof callback !== "function") throw new TypeError("a timer needs a function");
  const delayUs = (delayMs as number) > 0 ? (delayMs as number) * 1000 : 0;
  const periodUs = repeats ? delayUs || 1000 : 0;
  schedule({ id: ++lastId, callback, args, periodUs, dueUs: uptimeUs() + delayUs });
  return lastId;
}

function clearTimer(id: unknown): void {
  for (let index = 0; index < timers.length; index++) {
    if (timers[index].id === id) timers.splice(index, 1);
  }
}

/**
 * Interrupts that raise no signal, such as the UART's, are slept through without the interpreter.
 * @native
 */
function sleep(durationUs: number): void {
  const start = micros();
  for (;;) {
    reportDroppedLogs();
    // Masked, a signal cannot slip in between the test and the sleep; its interrupt still wakes us.
    const mask = maskInterrupts();
    const leftUs = durationUs - ((micros() - start) | 0);
    const isOver = leftUs <= 0 || signalsPending();
    if (!isOver) {
      wakeAfter(leftUs);
      waitForInterrupt();
    }
    restoreInterrupts(mask);
    if (isOver) return;
  }
}

function runTimer(timer: Timer, nowUs: number): void {
  timers.shift();
  if (timer.periodUs > 0) {
    // An interval keeps its rhythm, but does not make up for periods that it missed.
    timer.dueUs += timer.periodUs;
    if (timer.dueUs <= nowUs) timer.dueUs = nowUs + timer.periodUs;
    schedule(timer);
  }
  timer.callback.apply(undefined, timer.args);
}

function turn(): void {
  // Signals and timers take turns, so that a flood of one cannot starve the other.
  signalsHadLastTurn = !signalsHadLastTurn && signalsPending();
  if (signalsHadLastTurn) return Signal.dispatch();
  if (timers.length === 0) return sleep(LONGEST_SLEEP_US);

  const nowUs = uptimeUs();
  const waitUs = timers[0].dueUs - nowUs;
  if (waitUs <= 0) runTimer(timers[0], nowUs);
  else sleep(waitUs < LONGEST_SLEEP_US ? (waitUs + 1) | 0 : LONGEST_SLEEP_US);
}

const globals = globalThis as Record<string, unknown>;
globals.$turn = turn;
globals.clearTimeout = globals.clearInterval = clearTimer;
globals.setTimeout = (callback: Timer["callback"], delayMs: unknown, ...args: unknown[]) =>
  addTimer(callback, delayMs, args, false);
globals.setInterval = (callback: Timer["callback"], periodMs: unknown, ...args: unknown[]) =>
  addTimer(callback, periodMs, args, true);
