// What TIM1 to TIM4 have for their four outputs, beyond the registers of timer.ts.

import { register } from "../../../io/register.ts";

export const TIM1_BASE = 0x40010000;

export const CR1 = register(0x00, { ARPE: 7, UDIS: 1, CEN: 0 });
/** A byte for each channel: two here, and two in the next word. */
export const CCMR1_Output = register(0x18, { OC1M: [6, 4], OC1PE: 3 });
/** Four bits for each channel. */
export const CCER = register(0x20, { CC1P: 1, CC1E: 0 });
/** A word for each channel. */
export const CCR1 = register(0x34);

/** The values of OC1M. */
export enum OutputMode {
  ForcedInactive = 4,
  Pwm = 6,
}
