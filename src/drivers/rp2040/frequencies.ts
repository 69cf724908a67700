// Frequencies are read back from the registers, because an engine may have set the clocks itself.
// Each function gives 0 for a clock that is stopped, or whose source has no known frequency.

import { CRYSTAL_MHZ } from "../../core/settings.ts";
import type { Uint32 } from "../../core/types.ts";
import { read32 } from "../../io/mmio.ts";
import { getField } from "../../io/register.ts";
import {
  CLK_PERI_AUXSRC_CLK_SYS,
  CLK_PERI_AUXSRC_PLL_SYS,
  CLK_PERI_AUXSRC_PLL_USB,
  CLK_PERI_AUXSRC_XOSC,
  CLK_PERI_CTRL,
  CLK_REF_CTRL,
  CLK_REF_SRC_XOSC,
  CLK_SYS_AUXSRC_PLL_SYS,
  CLK_SYS_AUXSRC_PLL_USB,
  CLK_SYS_CTRL,
  CLK_SYS_DIV,
  CLOCKS_BASE,
  PLL_CS,
  PLL_FBDIV_INT,
  PLL_PRIM,
  PLL_SYS_BASE,
  PLL_USB_BASE,
} from "./registers/clocks.ts";

export const CRYSTAL_HZ = CRYSTAL_MHZ * 1_000_000;

/** @native */
function pllHz(base: Uint32): number {
  const dividers = read32(base + PLL_PRIM.offset);
  const divider =
    getField(read32(base + PLL_CS.offset), PLL_CS.REFDIV) *
    getField(dividers, PLL_PRIM.POSTDIV1) *
    getField(dividers, PLL_PRIM.POSTDIV2);
  const multiplier = getField(read32(base + PLL_FBDIV_INT.offset), PLL_FBDIV_INT.FBDIV_INT);
  return ((CRYSTAL_HZ * multiplier) / divider) | 0;
}

/**
 * clk_sys, which drives the core and I2C.
 * @native
 */
export function systemClockHz(): number {
  const control = read32(CLOCKS_BASE + CLK_SYS_CTRL.offset);
  const auxiliary = getField(control, CLK_SYS_CTRL.AUXSRC);
  let sourceHz = 0;
  if ((control & CLK_SYS_CTRL.SRC) === 0) {
    const reference = getField(read32(CLOCKS_BASE + CLK_REF_CTRL.offset), CLK_REF_CTRL.SRC);
    if (reference === CLK_REF_SRC_XOSC) sourceHz = CRYSTAL_HZ;
  } else if (auxiliary === CLK_SYS_AUXSRC_PLL_SYS) {
    sourceHz = pllHz(PLL_SYS_BASE);
  } else if (auxiliary === CLK_SYS_AUXSRC_PLL_USB) {
    sourceHz = pllHz(PLL_USB_BASE);
  }
  // The divider has 8 fractional bits.
  return ((sourceHz * 256) / read32(CLOCKS_BASE + CLK_SYS_DIV.offset)) | 0;
}

/**
 * clk_peri, which drives the UARTs.
 * @native
 */
export function peripheralClockHz(): number {
  const control = read32(CLOCKS_BASE + CLK_PERI_CTRL.offset);
  if ((control & CLK_PERI_CTRL.ENABLE) === 0) return 0;
  switch (getField(control, CLK_PERI_CTRL.AUXSRC)) {
    case CLK_PERI_AUXSRC_CLK_SYS:
      return systemClockHz();
    case CLK_PERI_AUXSRC_PLL_SYS:
      return pllHz(PLL_SYS_BASE);
    case CLK_PERI_AUXSRC_PLL_USB:
      return pllHz(PLL_USB_BASE);
    case CLK_PERI_AUXSRC_XOSC:
      return CRYSTAL_HZ;
    default:
      return 0;
  }
}
