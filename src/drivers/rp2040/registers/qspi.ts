// The chip select of the flash.

import { register } from "../../../io/register.ts";

export const IO_QSPI_BASE = 0x40018000;
export const GPIO_QSPI_SS_CTRL = register(0x0c, { OUTOVER: [9, 8] });
export const OUTOVER_LOW = 2;
export const OUTOVER_HIGH = 3;
