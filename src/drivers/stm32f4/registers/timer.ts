import { register } from "../../../io/register.ts";

export const TIM5_BASE = 0x40000c00;

export const CR1 = register(0x00, { CEN: 0 });
export const EGR = register(0x14, { UG: 0 });
export const CNT = register(0x24);
export const PSC = register(0x28, { PSC: [15, 0] });
export const ARR = register(0x2c);
