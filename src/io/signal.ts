import { onWake, wakeEventLoop } from "./wake.ts";

let anyRaised: boolean = false;
let listening: Signal[] = [];

/**
 * Lets an interrupt handler, which cannot enter the engine, have a callback run on the event loop.
 * Several raises may share one call, so keep the data itself in a ring or a counter.
 */
export class Signal {
  private raised: boolean = false;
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
    // The list is replaced, not edited: a callback may call this while it is being walked.
    if (listener === undefined) {
      listening = listening.filter((signal) => signal !== this);
    } else if (!wasListening) {
      this.raised = false;
      listening = listening.concat([this]);
      onWake(Signal.dispatch);
    }
  }

  /** @internal The event loop's part. */
  static dispatch(): void {
    anyRaised = false;
    const signals = listening;
    for (let i = 0; i < signals.length; i++) {
      const signal = signals[i];
      if (!signal.raised) continue;
      signal.raised = false;
      signal.listener?.();
    }
  }
}

/** @native */
export function signalsPending(): boolean {
  return anyRaised;
}
