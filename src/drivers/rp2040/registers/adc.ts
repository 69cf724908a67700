import { register } from "../../../io/register.ts";

export const ADC_BASE = 0x4004c000;

export const ADC_CS = register(0x00, {
  RROBIN: [20, 16],
  AINSEL: [14, 12],
  ERR: 9,
  READY: 8,
  START_MANY: 3,
  START_ONCE: 2,
  TS_EN: 1,
  EN: 0,
});
export const ADC_RESULT = register(0x04, { RESULT: [11, 0] });
export const ADC_FCS = register(0x08, { THRESH: [27, 24], OVER: 11, EMPTY: 8, DREQ_EN: 3, EN: 0 });
export const ADC_FIFO = register(0x0c);
export const ADC_DIV = register(0x10, { INT: [23, 8], FRAC: [7, 0] });

export const ADC_FIFO_DEPTH = 4;
