import { register } from "../../../io/register.ts";

export const TIM2_BASE = 0x40000000;
export const TIM3_BASE = 0x40000400;
export const TIM4_BASE = 0x40000800;
export const TIM5_BASE = 0x40000c00;

export const TIM2_IRQ = 28;
export const TIM3_IRQ = 29;
export const TIM4_IRQ = 30;

export const CR1 = register(0x00, { CEN: 0 });
export const DIER = register(0x0c, { UIE: 0 });
export const SR = register(0x10, { UIF: 0 });
export const EGR = register(0x14, { UG: 0 });
export const CNT = register(0x24);
export const PSC = register(0x28, { PSC: [15, 0] });
export const ARR = register(0x2c);
