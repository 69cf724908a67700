// Pin functions and interrupts, pads, and the processor's own port to the pins.

import { register } from "../../../io/register.ts";

export const IO_BANK0_BASE = 0x40014000;
export const IO_IRQ_BANK0 = 13;
export const IO_BANK0_GPIO0_CTRL = register(0x004, { FUNCSEL: [4, 0] });
export const IO_BANK0_INTR0 = register(0x0f0, { GPIO0_EDGE_HIGH: 3, GPIO0_EDGE_LOW: 2 });
export const IO_BANK0_PROC0_INTE0 = register(0x100);

/** Bytes from one pin's CTRL to the next. */
export const GPIO_CTRL_STRIDE = 8;

export const FUNCSEL_UART = 2;
export const FUNCSEL_I2C = 3;
export const FUNCSEL_SIO = 5;
export const FUNCSEL_NULL = 31;

export const PADS_BANK0_BASE = 0x4001c000;
export const PADS_BANK0_GPIO0 = register(0x04, {
  IE: 6,
  DRIVE: [5, 4],
  PUE: 3,
  PDE: 2,
  SCHMITT: 1,
});

/** Bytes from one pad to the next. */
export const PAD_STRIDE = 4;
export const PAD_DRIVE_4MA = 1;

export const SIO_BASE = 0xd0000000;
export const SIO_GPIO_IN = register(0x04);
export const SIO_GPIO_OUT_SET = register(0x14);
export const SIO_GPIO_OUT_CLR = register(0x18);
export const SIO_GPIO_OE_SET = register(0x24);
export const SIO_GPIO_OE_CLR = register(0x28);
