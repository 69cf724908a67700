// Arm's PL011.

import { register } from "../../../io/register.ts";

export const UART0_BASE = 0x40034000;
export const UART1_BASE = 0x40038000;
export const UART0_IRQ = 20;
export const UART1_IRQ = 21;

export const UARTDR = register(0x00, { OE: 11, BE: 10, PE: 9, FE: 8, DATA: [7, 0] });
export const UARTRSR = register(0x04, { OE: 3 });
export const UARTFR = register(0x18, { TXFF: 5, RXFE: 4, BUSY: 3 });
export const UARTIBRD = register(0x24, { BAUD_DIVINT: [15, 0] });
export const UARTFBRD = register(0x28, { BAUD_DIVFRAC: [5, 0] });
export const UARTLCR_H = register(0x2c, { WLEN: [6, 5], FEN: 4, STP2: 3, EPS: 2, PEN: 1 });
export const UARTCR = register(0x30, { CTSEN: 15, RTSEN: 14, RTS: 11, RXE: 9, TXE: 8, UARTEN: 0 });
export const UARTIFLS = register(0x34, { RXIFLSEL: [5, 3], TXIFLSEL: [2, 0] });
export const UARTIMSC = register(0x38, { RTIM: 6, TXIM: 5, RXIM: 4 });

export const UART_FIFO_DEPTH = 32;
export const UART_FIFO_LEVEL_EIGHTH = 0;
export const UART_FIFO_LEVEL_QUARTER = 1;
