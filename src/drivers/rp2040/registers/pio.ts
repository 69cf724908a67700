import { register } from "../../../io/register.ts";

export const PIO1_BASE = 0x50300000;

export const PIO_CTRL = register(0x000, {
  CLKDIV_RESTART: [11, 8],
  SM_RESTART: [7, 4],
  SM_ENABLE: [3, 0],
});
export const PIO_FSTAT = register(0x004, { TXEMPTY: [27, 24] });
export const PIO_TXF0 = register(0x010);
export const PIO_INSTR_MEM0 = register(0x048);
export const PIO_SM0_CLKDIV = register(0x0c8, { INT: [31, 16], FRAC: [15, 8] });
export const PIO_SM0_EXECCTRL = register(0x0cc, { WRAP_TOP: [16, 12], WRAP_BOTTOM: [11, 7] });
export const PIO_SM0_SHIFTCTRL = register(0x0d0, {
  FJOIN_TX: 30,
  PULL_THRESH: [29, 25],
  AUTOPULL: 17,
});
export const PIO_SM0_INSTR = register(0x0d8);
export const PIO_SM0_PINCTRL = register(0x0dc, {
  SET_COUNT: [28, 26],
  OUT_COUNT: [25, 20],
  SET_BASE: [9, 5],
  OUT_BASE: [4, 0],
});

/** Bytes from one state machine's registers to the next's. */
export const MACHINE_STRIDE = 0x18;
export const MACHINE_COUNT = 4;
export const INSTRUCTION_COUNT = 32;
export const FUNCSEL_PIO1 = 7;
