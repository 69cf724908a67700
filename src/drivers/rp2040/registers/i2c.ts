// Synopsys' DW_apb_i2c.

import { register } from "../../../io/register.ts";

export const I2C0_BASE = 0x40044000;
export const I2C1_BASE = 0x40048000;
export const I2C0_IRQ = 23;
export const I2C1_IRQ = 24;

export const IC_CON = register(0x00, {
  IC_SLAVE_DISABLE: 6,
  IC_RESTART_EN: 5,
  IC_10BITADDR_MASTER: 4,
  SPEED: [2, 1],
  MASTER_MODE: 0,
});
export const IC_TAR = register(0x04, { IC_TAR: [9, 0] });
export const IC_DATA_CMD = register(0x10, { RESTART: 10, STOP: 9, CMD: 8, DAT: [7, 0] });
export const IC_FS_SCL_HCNT = register(0x1c, { IC_FS_SCL_HCNT: [15, 0] });
export const IC_FS_SCL_LCNT = register(0x20, { IC_FS_SCL_LCNT: [15, 0] });
export const IC_INTR_MASK = register(0x30, {
  M_STOP_DET: 9,
  M_TX_ABRT: 6,
  M_TX_EMPTY: 4,
  M_RX_FULL: 2,
});
export const IC_RAW_INTR_STAT = register(0x34, { STOP_DET: 9, TX_ABRT: 6 });
export const IC_RX_TL = register(0x38);
export const IC_TX_TL = register(0x3c);
export const IC_CLR_INTR = register(0x40);
export const IC_CLR_TX_ABRT = register(0x54);
export const IC_CLR_STOP_DET = register(0x60);
export const IC_ENABLE = register(0x6c, { ABORT: 1, ENABLE: 0 });
export const IC_STATUS = register(0x70, { MST_ACTIVITY: 5, RFNE: 3, TFE: 2, TFNF: 1 });
export const IC_SDA_HOLD = register(0x7c, { IC_SDA_TX_HOLD: [15, 0] });
export const IC_TX_ABRT_SOURCE = register(0x80, {
  ARB_LOST: 12,
  ABRT_TXDATA_NOACK: 3,
  ABRT_10ADDR2_NOACK: 2,
  ABRT_10ADDR1_NOACK: 1,
  ABRT_7B_ADDR_NOACK: 0,
});
export const IC_ENABLE_STATUS = register(0x9c, { IC_EN: 0 });
export const IC_FS_SPKLEN = register(0xa0, { IC_FS_SPKLEN: [7, 0] });

export const IC_FIFO_DEPTH = 16;
export const IC_SPEED_FAST = 2;
