import type { Status } from "../core/status.ts";

/** Resets the chip unless it is fed in time. Not every chip can stop one, so there is no `stop`. */
export interface Watchdog {
  /** Starts it, or changes its timeout. OutOfRange if the chip cannot count that time. */
  start(timeoutMs: number): Status;
  /** Begins the timeout anew. Does nothing before `start`. */
  feed(): void;
  /** Whether the last reset came from a timeout. */
  causedLastReset(): boolean;
}
