import { register } from "../../../io/register.ts";

export const ADC1_BASE = 0x40012000;

export const SR = register(0x00, { STRT: 4, EOC: 1 });
export const CR2 = register(0x08, { SWSTART: 30, ADON: 0 });
/** Three bits for each channel: 10 to 18 here, and 0 to 9 in the next. */
export const SMPR1 = register(0x0c);
export const SMPR2 = register(0x10);
export const SQR3 = register(0x34, { SQ1: [4, 0] });
export const DR = register(0x4c, { DATA: [15, 0] });

/** Cycles of the converter's clock for each setting in SMPR1 and SMPR2. */
export const SAMPLE_CYCLES = [3, 15, 28, 56, 84, 112, 144, 480];
