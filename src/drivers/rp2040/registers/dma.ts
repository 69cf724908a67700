import { register } from "../../../io/register.ts";

export const DMA_BASE = 0x50000000;
export const DMA_IRQ_1 = 12;

export const DMA_CH0_READ_ADDR = register(0x00);
export const DMA_CH0_WRITE_ADDR = register(0x04);
export const DMA_CH0_TRANS_COUNT = register(0x08);
export const DMA_CH0_CTRL_TRIG = register(0x0c, {
  BUSY: 24,
  BSWAP: 22,
  TREQ_SEL: [20, 15],
  CHAIN_TO: [14, 11],
  INCR_WRITE: 5,
  INCR_READ: 4,
  DATA_SIZE: [3, 2],
  HIGH_PRIORITY: 1,
  EN: 0,
});
/** CTRL again, without the trigger. */
export const DMA_CH0_AL1_CTRL = register(0x10);
export const DMA_CH0_AL2_WRITE_ADDR_TRIG = register(0x2c);
export const DMA_INTR = register(0x400);
export const DMA_INTE1 = register(0x414);
export const DMA_MULTI_CHAN_TRIGGER = register(0x430);
export const DMA_CHAN_ABORT = register(0x444);

/** Bytes from one channel's registers to the next's. */
export const CHANNEL_STRIDE = 0x40;
export const CHANNEL_COUNT = 12;

export const SIZE_HALFWORD = 1;
export const SIZE_WORD = 2;

/** Values of TREQ_SEL. The next machines of PIO1 follow its first; SPI1 follows SPI0's pair. */
export const TREQ_PIO1_TX0 = 8;
export const TREQ_SPI0_TX = 16;
export const TREQ_SPI0_RX = 17;
export const TREQ_ADC = 36;
export const TREQ_PERMANENT = 63;
