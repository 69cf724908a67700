// As much of the web's AbortController as packages need to cancel their own work.

import { namedError } from "./named-error.ts";

type Listener = (event: { type: string; target: AbortSignal }) => void;

class AbortSignal {
  aborted: boolean = false;
  reason: unknown = undefined;
  onabort: Listener | null = null;
  listeners: Listener[] = [];

  throwIfAborted(): void {
    if (this.aborted) throw this.reason;
  }

  addEventListener(type: string, listener: Listener): void {
    if (type === "abort" && this.listeners.indexOf(listener) < 0) this.listeners.push(listener);
  }

  removeEventListener(type: string, listener: Listener): void {
    if (type === "abort") this.listeners = this.listeners.filter((each) => each !== listener);
  }
}

export class AbortController {
  readonly signal: AbortSignal = new AbortSignal();

  abort(reason: unknown = namedError("AbortError", "This operation was aborted")): void {
    const { signal } = this;
    if (signal.aborted) return;
    signal.aborted = true;
    signal.reason = reason;
    const event = { type: "abort", target: signal };
    signal.onabort?.(event);
    for (const listener of signal.listeners.splice(0)) listener.call(signal, event);
  }
}
