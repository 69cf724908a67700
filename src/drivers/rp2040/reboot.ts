import { Status } from "../../core/status.ts";
import { maskInterrupts } from "../../io/interrupts.ts";
import { write32 } from "../../io/mmio.ts";
import { callRom } from "../../io/rom.ts";
import { setBits } from "./access.ts";
import {
  PSM_BASE,
  PSM_WDSEL,
  WATCHDOG_BASE,
  WATCHDOG_CTRL,
  WATCHDOG_SCRATCH4,
} from "./registers/system.ts";
import { findInRom, RomFunction } from "./rom.ts";

/** PROC1 is the last stage of the power-on sequence. */
const ALL_BUT_OSCILLATORS = (2 * PSM_WDSEL.PROC1 - 1) & ~(PSM_WDSEL.ROSC | PSM_WDSEL.XOSC);

/**
 * Makes the watchdog restart the whole chip; by default it resets nothing.
 * @param note kept through the reset in SCRATCH4, where only 0xb007c0d3 would divert the boot ROM.
 * @native
 */
export function armWatchdogReset(note: number): void {
  write32(WATCHDOG_BASE + WATCHDOG_SCRATCH4.offset, note);
  write32(PSM_BASE + PSM_WDSEL.offset, ALL_BUT_OSCILLATORS);
}

/**
 * Restarts the whole chip, which the core's own SYSRESETREQ does not.
 * @native
 */
export function resetRp2040(): void {
  maskInterrupts();
  armWatchdogReset(0);
  setBits(WATCHDOG_BASE + WATCHDOG_CTRL.offset, WATCHDOG_CTRL.TRIGGER);
}

/**
 * Restarts as a USB drive, as if BOOTSEL were held. It returns only if the ROM cannot do that.
 * @native
 */
export function rebootToBootsel(): Status {
  const usbBoot = findInRom(RomFunction.ResetToUsbBoot);
  if (usbBoot === 0) return Status.Unimplemented;
  // No activity LED, and both USB interfaces.
  callRom(usbBoot, 0, 0, 0, 0);
  return Status.Internal;
}
