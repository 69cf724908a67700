// The Cortex-M4's own registers, which ST's SVD files leave out.

import { register } from "../../../io/register.ts";

export const SCS_BASE = 0xe000e000;

export const SYST_CSR = register(0x010, { CLKSOURCE: 2, TICKINT: 1, ENABLE: 0 });
export const SYST_RVR = register(0x014);
export const SYST_CVR = register(0x018);
export const AIRCR = register(0xd0c, { VECTKEY: [31, 16], SYSRESETREQ: 2 });

export const SYSTICK_MAX = 0xffffff;
/** With CLKSOURCE clear, SysTick counts the core's clock divided by this. */
export const SYSTICK_DIVIDER = 8;
export const AIRCR_KEY = 0x05fa;
