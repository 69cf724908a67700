import { register } from "../../../io/register.ts";

export const I2C1_BASE = 0x40005400;
export const I2C2_BASE = 0x40005800;
export const I2C3_BASE = 0x40005c00;

export const I2C1_EV_IRQ = 31;
export const I2C2_EV_IRQ = 33;
export const I2C3_EV_IRQ = 72;

export const CR1 = register(0x00, { SWRST: 15, POS: 11, ACK: 10, STOP: 9, START: 8, PE: 0 });
export const CR2 = register(0x04, { ITBUFEN: 10, ITEVTEN: 9, ITERREN: 8, FREQ: [5, 0] });
export const OAR1 = register(0x08);
export const DR = register(0x10);
export const SR1 = register(0x14, {
  AF: 10,
  ARLO: 9,
  BERR: 8,
  TxE: 7,
  RxNE: 6,
  ADD10: 3,
  BTF: 2,
  ADDR: 1,
  SB: 0,
});
export const SR2 = register(0x18, { TRA: 2, BUSY: 1, MSL: 0 });
export const CCR = register(0x1c, { F_S: 15, DUTY: 14, CCR: [11, 0] });
export const TRISE = register(0x20, { TRISE: [5, 0] });

/** Reserved, but the reference manual has software keep it set. */
export const OAR1_BIT_14 = 1 << 14;
