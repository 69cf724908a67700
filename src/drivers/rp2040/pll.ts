import { staticAssert } from "../../core/comptime.ts";
import type { Uint32 } from "../../core/types.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import { awaitBits, clearBits } from "./access.ts";
import { CRYSTAL_HZ } from "./frequencies.ts";
import {
  PLL_CS,
  PLL_FBDIV_INT,
  PLL_PRIM,
  PLL_PWR,
  PLL_USB_BASE,
  XOSC_BASE,
  XOSC_STATUS,
} from "./registers/clocks.ts";
import { RESETS_BASE, RESETS_RESET, RESETS_RESET_DONE } from "./registers/system.ts";
import { restartBlocks } from "./resets.ts";

/** Over 5 and over 5 again, this is 48 MHz. */
const USB_VCO_HZ = 1_200_000_000;
const USB_DIVIDER = 5;
const USB_MULTIPLIER = USB_VCO_HZ / CRYSTAL_HZ;

/**
 * Restarts a PLL, on which no clock may depend meanwhile.
 * @param block its bit in RESETS.
 * @returns false if it does not lock.
 * @native
 */
export function startPll(
  base: Uint32,
  block: Uint32,
  multiplier: number,
  firstDivider: number,
  secondDivider: number,
): boolean {
  if (!restartBlocks(block)) return false;
  write32(base + PLL_CS.offset, toField(1, PLL_CS.REFDIV));
  write32(base + PLL_FBDIV_INT.offset, multiplier);
  clearBits(base + PLL_PWR.offset, PLL_PWR.PD | PLL_PWR.VCOPD);
  if (!awaitBits(base + PLL_CS.offset, PLL_CS.LOCK)) return false;
  write32(
    base + PLL_PRIM.offset,
    toField(firstDivider, PLL_PRIM.POSTDIV1) | toField(secondDivider, PLL_PRIM.POSTDIV2),
  );
  clearBits(base + PLL_PWR.offset, PLL_PWR.POSTDIVPD);
  return true;
}

/**
 * Starts the 48 MHz that USB and the ADC share, unless it runs already.
 * @returns false if the crystal is dead or the PLL does not lock.
 * @native
 */
export function startUsbPll(): boolean {
  staticAssert(USB_VCO_HZ % CRYSTAL_HZ === 0, "48 MHz needs a crystal that divides 1200 MHz");
  if ((read32(XOSC_BASE + XOSC_STATUS.offset) & XOSC_STATUS.STABLE) === 0) return false;
  const isReleased = (read32(RESETS_BASE + RESETS_RESET_DONE.offset) & RESETS_RESET.PLL_USB) !== 0;
  if (isReleased && (read32(PLL_USB_BASE + PLL_PWR.offset) & PLL_PWR.POSTDIVPD) === 0) return true;
  return startPll(PLL_USB_BASE, RESETS_RESET.PLL_USB, USB_MULTIPLIER, USB_DIVIDER, USB_DIVIDER);
}
