import { log } from "../../core/log.ts";
import { Status } from "../../core/status.ts";
import { createTicker } from "../clock.ts";
import { holdHandler, releaseHandler } from "../held-handlers.ts";
import { InterruptPriority } from "../interrupts.ts";
import { TickSchedule, type Ticker } from "./ticker.ts";

/** A native function, or an object whose `handleTick` is native. */
export type TickHandler = (() => void) | { handleTick(): void };

export interface PeriodicTimerOptions {
  /** Normal by default. */
  readonly priority?: InterruptPriority;
}

/** Calls a handler from a hardware timer's interrupt, whatever the application is doing. */
export interface PeriodicTimer {
  /**
   * The first tick comes one period from now. No effect if it is enabled. InvalidArgument unless
   * the period is 10 µs to half an hour, in whole microseconds; ResourceExhausted if no timer is free.
   */
  enable(): Status;
  disable(): Status;
  /** Ticks that were skipped because the one before had not ended. It wraps at 2^32. */
  missedTicks(): number;
}

const SHORTEST_PERIOD_US = 10;
const LONGEST_PERIOD_US = 1_800_000_000;

export function periodicTimer(
  periodUs: number,
  handler: TickHandler,
  options?: PeriodicTimerOptions,
): PeriodicTimer {
  const isInRange = periodUs >= SHORTEST_PERIOD_US && periodUs <= LONGEST_PERIOD_US;
  const isValid = isInRange && (periodUs | 0) === periodUs;
  const schedule = new TickSchedule(isValid ? periodUs | 0 : 0);
  let ticker: Ticker | undefined;
  return {
    enable(): Status {
      if (!isValid) return Status.InvalidArgument;
      if (ticker !== undefined) return Status.Ok;
      const code = typeof handler === "function" ? handler : handler.handleTick;
      schedule.handle = holdHandler(code, handler);
      ticker = createTicker(schedule, options?.priority ?? InterruptPriority.Normal);
      if (ticker !== undefined) return Status.Ok;
      releaseHandler(schedule.handle);
      log.error("no hardware timer is free for a period of %d us", periodUs);
      return Status.ResourceExhausted;
    },

    disable(): Status {
      if (ticker === undefined) return Status.Ok;
      ticker.stop();
      ticker = undefined;
      releaseHandler(schedule.handle);
      return Status.Ok;
    },

    missedTicks: () => schedule.missed,
  };
}
