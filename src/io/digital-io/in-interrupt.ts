import { holdHandler, releaseHandler, type HandlerCode } from "../held-handlers.ts";
import { setInterruptPriority } from "../interrupt-handlers.ts";
import type { InterruptPriority } from "../interrupts.ts";
import type { EdgeHandler, State } from "./digital-io.ts";
import type { EdgeQueues } from "./edge-queues.ts";

/** A native function, or an object whose `handleEdge` is native. It gets the state after the edge. */
export type NativeEdgeHandler = ((state: State) => void) | { handleEdge(state: State): void };

export interface InInterruptOptions {
  /** Of the line's interrupt, which other lines may share. By default it is left as it is. */
  readonly priority?: InterruptPriority;
}

/** Has a channel's edges go straight to the handler. Returns the way to let go of it. */
type Immediacy = (
  irq: number,
  edges: EdgeQueues,
  channel: number,
  isActiveLow: boolean,
) => () => void;

/** What a line with an interrupt of its own looks for on its handler. */
export type MarkedEdgeHandler = EdgeHandler & { immediacy?: Immediacy };

/**
 * Makes a handler for `setInterruptHandler` that runs in the interrupt itself, for every edge and
 * with no debouncing. A line that has no interrupt of its own runs it on the event loop.
 */
export function inInterrupt(handler: NativeEdgeHandler, options?: InInterruptOptions): EdgeHandler {
  const code: HandlerCode = typeof handler === "function" ? handler : handler.handleEdge;
  const marked: MarkedEdgeHandler = (state) => code.call(handler, state);
  marked.immediacy = (irq, edges, channel, isActiveLow): (() => void) => {
    if (options?.priority !== undefined) setInterruptPriority(irq, options.priority);
    const handle = holdHandler(code, handler);
    edges.divert(channel, handle, isActiveLow);
    return () => releaseHandler(handle);
  };
  return marked;
}
