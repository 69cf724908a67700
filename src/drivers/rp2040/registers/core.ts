// The core's memory protection unit, and the controller through which it reads flash.

import { register } from "../../../io/register.ts";

export const PPB_BASE = 0xe0000000;
export const MPU_CTRL = register(0xed94, { PRIVDEFENA: 2, ENABLE: 0 });
export const MPU_RBAR = register(0xed9c, { VALID: 4 });
export const MPU_RASR = register(0xeda0, { SIZE: [5, 1], ENABLE: 0 });

export const SSI_BASE = 0x18000000;
export const SSI_CTRLR0 = register(0x00, { SPI_FRF: [22, 21] });
export const SSI_SR = register(0x28, { RFNE: 3 });
export const SSI_DR0 = register(0x60);
