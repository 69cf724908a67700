import { register } from "../../../io/register.ts";

export const PWM_BASE = 0x40050000;

export const PWM_CH0_CSR = register(0x00, { B_INV: 3, A_INV: 2, EN: 0 });
export const PWM_CH0_DIV = register(0x04, { INT: [11, 4] });
export const PWM_CH0_CTR = register(0x08);
export const PWM_CH0_CC = register(0x0c, { B: [31, 16], A: [15, 0] });
export const PWM_CH0_TOP = register(0x10);
export const PWM_INTR = register(0xa4);

/** Bytes from one slice's registers to the next's. */
export const SLICE_STRIDE = 0x14;
export const FUNCSEL_PWM = 4;
