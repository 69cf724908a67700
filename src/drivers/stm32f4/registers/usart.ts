import { register } from "../../../io/register.ts";

export const USART1_BASE = 0x40011000;
export const USART2_BASE = 0x40004400;
export const USART6_BASE = 0x40011400;

export const USART1_IRQ = 37;
export const USART2_IRQ = 38;
export const USART6_IRQ = 71;

export const SR = register(0x00, { TXE: 7, TC: 6, RXNE: 5, ORE: 3, NF: 2, FE: 1, PE: 0 });
export const DR = register(0x04);
export const BRR = register(0x08);
export const CR1 = register(0x0c, {
  UE: 13,
  M: 12,
  PCE: 10,
  PS: 9,
  TXEIE: 7,
  TCIE: 6,
  RXNEIE: 5,
  TE: 3,
  RE: 2,
});
export const CR2 = register(0x10, { STOP: [13, 12] });
export const CR3 = register(0x14, { CTSE: 9, RTSE: 8 });

/** The value of CR2.STOP for two stop bits. */
export const TWO_STOP_BITS = 2;
