// Restarts that let the queued logs out first. Interrupts are masked so that no more are added.

import {
  canRebootToBootloader,
  rebootToBootloader as enterBootloader,
  resetChip as resetBoard,
} from "../../boards/current.ts";
import { Status } from "../../core/status.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { leaveConsole } from "./console-reader.ts";
import { beginCrashLog } from "./log-output.ts";

/**
 * Sends the queued logs, then restarts the chip.
 * @native
 */
export function resetChip(): void {
  const state = maskInterrupts();
  beginCrashLog();
  leaveConsole(false);
  resetBoard();
  // Only a mock board gets here.
  restoreInterrupts(state);
}

/** Sends the queued logs, then restarts in the chip's boot loader. Unimplemented if it cannot. */
export function rebootToBootloader(): Status {
  if (!canRebootToBootloader) return Status.Unimplemented;
  const state = maskInterrupts();
  beginCrashLog();
  leaveConsole(false);
  const status = enterBootloader();
  restoreInterrupts(state);
  return status;
}
