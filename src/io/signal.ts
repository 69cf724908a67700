import { onWake, wakeEventLoop } from "./wake.ts";

let anyRaised: boolean = false;
/** The signals that have a listener are a list, in the order in which they got one. */
let first: Signal | undefined = undefined;
/** Where a dispatch goes on. */
let cursor: Signal | undefined = undefined;

/**
 * Lets an interrupt handler, which cannot enter the engine, have a callback run on the event loop.
 * Several raises may share one call, so keep the data itself in a ring or a counter.
 */
export class Signal {
  private raised: boolean = false;
  private next: Signal | undefined = undefined;
  private listener: (() => void) | undefined = undefined;

  /** @native */
  raise(): void {
    this.raised = true;
    anyRaised = true;
    wakeEventLoop();
  }

  /** Sets the callback; `undefined` removes it. Raises from before there was one are forgotten. */
  listen(listener: (() => void) | undefined): void {
    const wasListening = this.listener !== undefined;
    this.listener = listener;
    if (listener === undefined) {
      if (wasListening) this.unlink();
    } else if (!wasListening) {
      Signal.link(this);
      onWake(Signal.dispatch);
    }
  }

  /** @internal The event loop's part. */
  static dispatch(): void {
    for (let signal = Signal.takeRaised(true); signal; signal = Signal.takeRaised(false)) {
      signal.listener?.();
    }
  }

  /** @native @ram */
  private static takeRaised(isStart: boolean): Signal | undefined {
    if (isStart) {
      anyRaised = false;
      cursor = first;
    }
    while (cursor !== undefined) {
      const signal: Signal = cursor;
      cursor = signal.next;
      if (!signal.raised) continue;
      signal.raised = false;
      return signal;
    }
    return undefined;
  }

  /** @native */
  private static link(signal: Signal): void {
    signal.raised = false;
    let last = first;
    while (last !== undefined && last.next !== undefined) last = last.next;
    if (last === undefined) first = signal;
    else last.next = signal;
  }

  /** @native */
  private unlink(): void {
    if (cursor === this) cursor = this.next;
    if (first === this) first = this.next;
    for (let signal = first; signal !== undefined; signal = signal.next) {
      if (signal.next === this) signal.next = this.next;
    }
    this.next = undefined;
  }
}

/** @native */
export function signalsPending(): boolean {
  return anyRaised;
}
