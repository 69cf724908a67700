import { Status } from "../../core/status.ts";
import { read32, write32 } from "../../io/mmio.ts";
import type { Watchdog } from "../../io/watchdog.ts";
import { clearBits } from "./access.ts";
import { armWatchdogReset } from "./reboot.ts";
import {
  WATCHDOG_BASE,
  WATCHDOG_CTRL,
  WATCHDOG_LOAD,
  WATCHDOG_REASON,
  WATCHDOG_SCRATCH4,
} from "./registers/system.ts";

/** The counter steps twice in each microsecond tick (erratum RP2040-E1). */
const COUNTS_PER_MS = 2000;
/** The boot ROM also reboots by a timeout, after writing a UF2. This note tells ours apart. */
const ARMED_NOTE = 0x5075_7273;
const PAUSE_WHILE_DEBUGGING =
  WATCHDOG_CTRL.PAUSE_DBG0 | WATCHDOG_CTRL.PAUSE_DBG1 | WATCHDOG_CTRL.PAUSE_JTAG;

export class Rp2040Watchdog implements Watchdog {
  private counts: number = 0;
  private hasTimedOut: boolean | undefined = undefined;

  start(timeoutMs: number): Status {
    const counts = Math.ceil(timeoutMs * COUNTS_PER_MS);
    if (!(timeoutMs >= 1 && counts <= WATCHDOG_LOAD.LOAD)) return Status.OutOfRange;
    // Asked now, while the note is still the one from before the reset.
    this.causedLastReset();
    clearBits(WATCHDOG_BASE + WATCHDOG_CTRL.offset, WATCHDOG_CTRL.ENABLE);
    armWatchdogReset(ARMED_NOTE);
    this.counts = counts;
    this.feed();
    write32(WATCHDOG_BASE + WATCHDOG_CTRL.offset, WATCHDOG_CTRL.ENABLE | PAUSE_WHILE_DEBUGGING);
    return Status.Ok;
  }

  feed(): void {
    if (this.counts > 0) write32(WATCHDOG_BASE + WATCHDOG_LOAD.offset, this.counts);
  }

  causedLastReset(): boolean {
    this.hasTimedOut ??=
      (read32(WATCHDOG_BASE + WATCHDOG_REASON.offset) & WATCHDOG_REASON.TIMER) !== 0 &&
      read32(WATCHDOG_BASE + WATCHDOG_SCRATCH4.offset) === ARMED_NOTE;
    return this.hasTimedOut;
  }
}
