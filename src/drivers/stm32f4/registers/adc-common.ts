// What the converters share, and what the factory left for the temperature sensor.

import { register } from "../../../io/register.ts";

export const ADC_COMMON = 0x40012300;
export const CCR = register(0x04, { TSVREFE: 23, ADCPRE: [17, 16] });

/** In system memory: the sensor's counts at 30 °C, then at 110 °C, with a 3.3 V reference. */
export const TS_CAL = 0x1fff7a2c;
export const TS_CAL_LOW_CELSIUS = 30;
export const TS_CAL_HIGH_CELSIUS = 110;

/** The low 12 bits name the part. */
export const DBGMCU_IDCODE = 0xe0042000;
export const STM32F411_ID = 0x431;
