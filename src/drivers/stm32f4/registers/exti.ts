// Bit N of each register is line N, which serves pin N of one port.

import { register } from "../../../io/register.ts";

export const EXTI_BASE = 0x40013c00;

export const EXTI0_IRQ = 6;
export const EXTI9_5_IRQ = 23;
export const EXTI15_10_IRQ = 40;

export const IMR = register(0x00);
export const RTSR = register(0x08);
export const FTSR = register(0x0c);
export const PR = register(0x14);

export function extiIrq(line: number): number {
  if (line < 5) return EXTI0_IRQ + line;
  return line < 10 ? EXTI9_5_IRQ : EXTI15_10_IRQ;
}
