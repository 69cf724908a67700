import { register } from "../../../io/register.ts";

export const PWR_BASE = 0x40007000;

/** On the F405 and F407, VOS is bit 14 alone. */
export const CR = register(0x00, { VOS: [15, 14] });
