// Arm's PL022.

import { register } from "../../../io/register.ts";

export const SPI0_BASE = 0x4003c000;
export const SPI1_BASE = 0x40040000;
export const SPI0_IRQ = 18;
export const SPI1_IRQ = 19;

export const SSPCR0 = register(0x00, { SCR: [15, 8], SPH: 7, SPO: 6, DSS: [3, 0] });
export const SSPCR1 = register(0x04, { SSE: 1 });
export const SSPDR = register(0x08, { DATA: [15, 0] });
export const SSPSR = register(0x0c, { BSY: 4, RNE: 2 });
export const SSPCPSR = register(0x10, { CPSDVSR: [7, 0] });
export const SSPIMSC = register(0x14, { RXIM: 2, RTIM: 1 });
export const SSPDMACR = register(0x24, { TXDMAE: 1, RXDMAE: 0 });

export const SPI_FIFO_DEPTH = 8;
export const FUNCSEL_SPI = 1;
