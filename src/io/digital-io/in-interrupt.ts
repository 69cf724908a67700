import { holdHandler, releaseHandler, type HandlerCode } from "../held-handlers.ts";
import { setInterruptPriority } from "../interrupt-handlers.ts";
import type { InterruptPriority } from "../interrupts.ts";
import type { EdgeHandler, State } from "./digital-io.ts";

/** A native function, or an object whose `handleEdge` is native. It gets the state after the edge. */
export type NativeEdgeHandler = ((state: State) => void) | { handleEdge(state: State): void };

export interface InInterruptOptions {
  /** Of the line's interrupt, which other lines may share. By default it is left as it is. */
  readonly priority?: InterruptPriority;
}

/** What a line that can honour it looks for on its handler. */
export interface Immediacy {
  hold(): number;
  release(handle: number): void;
  prioritize(irq: number): void;
}

export type MarkedEdgeHandler = EdgeHandler & { immediacy?: Immediacy };

/**
 * Makes a handler for `setInterruptHandler` that runs in the interrupt itself, for every edge and
 * with no debouncing. A line that has no interrupt of its own runs it on the event loop.
 */
export function inInterrupt(handler: NativeEdgeHandler, options?: InInterruptOptions): EdgeHandler {
  const code: HandlerCode = typeof handler === "function" ? handler : handler.handleEdge;
  const marked: MarkedEdgeHandler = (state) => code.call(handler, state);
  marked.immediacy = {
    hold: () => holdHandler(code, handler),
    release: releaseHandler,
    prioritize(irq): void {
      if (options?.priority !== undefined) setInterruptPriority(irq, options.priority);
    },
  };
  return marked;
}
