import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { uptimeUs } from "../../io/time.ts";
import type { Watchdog } from "../../io/watchdog.ts";
import { modify32 } from "./rcc.ts";
import { IWDG_BASE, KR, PR, RLR, SR, WatchdogKey } from "./registers/iwdg.ts";
import { CSR, RCC_BASE } from "./registers/rcc.ts";

/** The LSI's nominal 32 kHz after the smallest divider, 4. */
const TICKS_PER_MS = 8;
const MAX_TICKS = 4096;
const MAX_PRESCALER = 6;
/** PR and RLR cross into the LSI's domain within five divided ticks: 75 ms at the very slowest. */
const UPDATE_TIMEOUT_US = 100_000;

let resetFlags: Uint32 = 0;

/**
 * RCC keeps its flags across resets, so start-up moves them here for the next reset to be told apart.
 * @native
 */
export function takeResetFlags(): void {
  resetFlags = read32(RCC_BASE + CSR.offset);
  modify32(RCC_BASE + CSR.offset, CSR.RMVF, CSR.RMVF);
}

/** The IWDG. Once started, only a reset stops it. */
export class IndependentWatchdog implements Watchdog {
  start(timeoutMs: number): Status {
    let prescaler = 0;
    let ticks = Math.ceil(timeoutMs * TICKS_PER_MS);
    for (; ticks > MAX_TICKS && prescaler < MAX_PRESCALER; prescaler++)
      ticks = Math.ceil(ticks / 2);
    if (!(timeoutMs >= 1 && ticks <= MAX_TICKS)) return Status.OutOfRange;

    write32(IWDG_BASE + KR.offset, WatchdogKey.Start);
    if (!this.awaitUpdate()) return Status.DeadlineExceeded;
    write32(IWDG_BASE + KR.offset, WatchdogKey.Unlock);
    write32(IWDG_BASE + PR.offset, prescaler);
    write32(IWDG_BASE + RLR.offset, ticks - 1);
    return this.awaitUpdate() ? Status.Ok : Status.DeadlineExceeded;
  }

  /** @native */
  feed(): void {
    write32(IWDG_BASE + KR.offset, WatchdogKey.Reload);
  }

  causedLastReset(): boolean {
    // Under an engine that starts the chip itself, the flags are still in RCC.
    return ((resetFlags | read32(RCC_BASE + CSR.offset)) & CSR.WDGRSTF) !== 0;
  }

  private awaitUpdate(): boolean {
    const endUs = uptimeUs() + UPDATE_TIMEOUT_US;
    for (;;) {
      const isDone = (read32(IWDG_BASE + SR.offset) & (SR.PVU | SR.RVU)) === 0;
      this.feed();
      if (isDone || uptimeUs() > endUs) return isDone;
    }
  }
}
