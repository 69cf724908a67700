import { Status } from "../core/status.ts";
import { uptimeUs } from "../io/time.ts";
import type { Watchdog } from "../io/watchdog.ts";

/** The RP2040's limit, which is the lowest of our chips'. */
const LONGEST_TIMEOUT_MS = 8388;

/** A watchdog that takes note instead of resetting. Use it with a `FakeClock`. */
export class MockWatchdog implements Watchdog {
  /** What `causedLastReset` says. */
  didReset = false;
  feeds = 0;
  private timeoutMs = Infinity;
  private fedUs = 0;
  private wasLate = false;

  /** Whether a real one would have reset the chip by now. */
  get expired(): boolean {
    return this.wasLate || uptimeUs() - this.fedUs >= this.timeoutMs * 1000;
  }

  start(timeoutMs: number): Status {
    if (!(timeoutMs >= 1 && timeoutMs <= LONGEST_TIMEOUT_MS)) return Status.OutOfRange;
    this.restart();
    this.timeoutMs = timeoutMs;
    return Status.Ok;
  }

  feed(): void {
    this.restart();
    this.feeds++;
  }

  causedLastReset(): boolean {
    return this.didReset;
  }

  private restart(): void {
    this.wasLate = this.expired;
    this.fedUs = uptimeUs();
  }
}
