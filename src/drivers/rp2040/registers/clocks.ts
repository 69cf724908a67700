// The clock generators, the crystal oscillator and the PLLs.

import { register } from "../../../io/register.ts";

export const CLOCKS_BASE = 0x40008000;
export const CLK_REF_CTRL = register(0x30, { SRC: [1, 0] });
export const CLK_REF_DIV = register(0x34, { INT: [9, 8] });
export const CLK_REF_SELECTED = register(0x38);
export const CLK_SYS_CTRL = register(0x3c, { AUXSRC: [7, 5], SRC: 0 });
export const CLK_SYS_DIV = register(0x40, { INT: [31, 8] });
export const CLK_SYS_SELECTED = register(0x44);
export const CLK_PERI_CTRL = register(0x48, { ENABLE: 11, AUXSRC: [7, 5] });
/** After reset, both of these select PLL_USB undivided. */
export const CLK_USB_CTRL = register(0x54, { ENABLE: 11 });
export const CLK_ADC_CTRL = register(0x60, { ENABLE: 11 });
export const CLK_SYS_RESUS_CTRL = register(0x78);

export const CLK_REF_SRC_ROSC = 0;
export const CLK_REF_SRC_XOSC = 2;
export const CLK_SYS_SRC_CLK_REF = 0;
export const CLK_SYS_SRC_AUX = 1;
export const CLK_SYS_AUXSRC_PLL_SYS = 0;
export const CLK_SYS_AUXSRC_PLL_USB = 1;
export const CLK_PERI_AUXSRC_CLK_SYS = 0;
export const CLK_PERI_AUXSRC_PLL_SYS = 1;
export const CLK_PERI_AUXSRC_PLL_USB = 2;
export const CLK_PERI_AUXSRC_XOSC = 4;

export const XOSC_BASE = 0x40024000;
export const XOSC_CTRL = register(0x00, { ENABLE: [23, 12], FREQ_RANGE: [11, 0] });
export const XOSC_STATUS = register(0x04, { STABLE: 31 });
export const XOSC_STARTUP = register(0x0c, { DELAY: [13, 0] });

export const XOSC_ENABLE_CODE = 0xfab;
export const XOSC_RANGE_1_15MHZ = 0xaa0;

export const PLL_SYS_BASE = 0x40028000;
export const PLL_USB_BASE = 0x4002c000;
export const PLL_CS = register(0x00, { LOCK: 31, REFDIV: [5, 0] });
export const PLL_PWR = register(0x04, { VCOPD: 5, POSTDIVPD: 3, PD: 0 });
export const PLL_FBDIV_INT = register(0x08, { FBDIV_INT: [11, 0] });
export const PLL_PRIM = register(0x0c, { POSTDIV1: [18, 16], POSTDIV2: [14, 12] });
