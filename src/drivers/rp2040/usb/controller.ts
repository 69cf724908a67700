// Switching the USB controller on and off.

import { Status } from "../../../core/status.ts";
import { write32 } from "../../../io/mmio.ts";
import { setBits } from "../access.ts";
import { systemClockHz } from "../frequencies.ts";
import { startUsbPll } from "../pll.ts";
import { CLK_USB_CTRL, CLOCKS_BASE } from "../registers/clocks.ts";
import { RESETS_RESET } from "../registers/system.ts";
import { EP0_BUFFER_OFFSET, USB_DPRAM_BASE } from "../registers/usb-dpram.ts";
import { INTE, MAIN_CTRL, SIE_CTRL, USB_BASE, USB_MUXING, USB_PWR } from "../registers/usb.ts";
import { holdInReset, restartBlocks } from "../resets.ts";

/** A tenth above clk_usb (erratum RP2040-E16). */
const SLOWEST_SYSTEM_HZ = 52_800_000;

/**
 * Ends with the pull-up, which tells the host that a device is there.
 * @native
 */
export function startController(): Status {
  if (systemClockHz() < SLOWEST_SYSTEM_HZ || !startUsbPll()) return Status.FailedPrecondition;
  setBits(CLOCKS_BASE + CLK_USB_CTRL.offset, CLK_USB_CTRL.ENABLE);
  if (!restartBlocks(RESETS_RESET.USBCTRL)) return Status.Internal;
  for (let offset = 0; offset < EP0_BUFFER_OFFSET; offset += 4) write32(USB_DPRAM_BASE + offset, 0);

  write32(USB_BASE + USB_MUXING.offset, USB_MUXING.TO_PHY | USB_MUXING.SOFTCON);
  // Boards do not wire VBUS to the controller, so it is told that there is power.
  write32(USB_BASE + USB_PWR.offset, USB_PWR.VBUS_DETECT | USB_PWR.VBUS_DETECT_OVERRIDE_EN);
  write32(USB_BASE + MAIN_CTRL.offset, MAIN_CTRL.CONTROLLER_EN);
  write32(USB_BASE + SIE_CTRL.offset, SIE_CTRL.EP0_INT_1BUF);
  const interrupts = INTE.SETUP_REQ | INTE.BUFF_STATUS | INTE.BUS_RESET | INTE.DEV_SOF;
  write32(USB_BASE + INTE.offset, interrupts);
  setBits(USB_BASE + SIE_CTRL.offset, SIE_CTRL.PULLUP_EN);
  return Status.Ok;
}

/** @native */
export function stopController(): void {
  holdInReset(RESETS_RESET.USBCTRL);
}
