// The DesignWare I2C controller's registers, without their IC_ prefix.
import { type Layout, READ_ONLY, repeated } from "../block.ts";

export const CON = 0x00;
export const TAR = 0x04;
export const SAR = 0x08;
export const DATA_CMD = 0x10;
export const SS_SCL_HCNT = 0x14;
export const SS_SCL_LCNT = 0x18;
export const FS_SCL_HCNT = 0x1c;
export const FS_SCL_LCNT = 0x20;
export const INTR_STAT = 0x2c;
export const INTR_MASK = 0x30;
export const RAW_INTR_STAT = 0x34;
export const RX_TL = 0x38;
export const TX_TL = 0x3c;
export const CLR_INTR = 0x40;
export const CLR_TX_ABRT = 0x54;
export const ENABLE = 0x6c;
export const STATUS = 0x70;
export const TXFLR = 0x74;
export const RXFLR = 0x78;
export const SDA_HOLD = 0x7c;
export const TX_ABRT_SOURCE = 0x80;
export const ENABLE_STATUS = 0x9c;
export const FS_SPKLEN = 0xa0;

export enum Con {
  MasterMode = 1 << 0,
  TenBitMaster = 1 << 4,
  RestartEnable = 1 << 5,
  TxEmptyControl = 1 << 8,
  HoldWhenRxFull = 1 << 9,
}

export enum Command {
  Read = 1 << 8,
  Stop = 1 << 9,
  Restart = 1 << 10,
}

export enum Enable {
  On = 1 << 0,
  Abort = 1 << 1,
  BlockCommands = 1 << 2,
}

export enum Interrupt {
  RxUnder = 1 << 0,
  RxOver = 1 << 1,
  RxFull = 1 << 2,
  TxOver = 1 << 3,
  TxEmpty = 1 << 4,
  TxAbort = 1 << 6,
  Activity = 1 << 8,
  StopDetected = 1 << 9,
  StartDetected = 1 << 10,
}

export enum AbortSource {
  AddressNack = 1 << 0,
  HighAddressNack = 1 << 1,
  LowAddressNack = 1 << 2,
  DataNack = 1 << 3,
  TenBitReadWithoutRestart = 1 << 10,
  MasterDisabled = 1 << 11,
  ArbitrationLost = 1 << 12,
  User = 1 << 16,
}

export const TAR_SPECIAL = 1 << 11;
export const FIRST_DATA_BYTE = 1 << 11;
export const FIFO_DEPTH = 16;

export const LAYOUT: Layout = {
  [CON]: [0x65, 0x3ff],
  [TAR]: [0x55, 0xfff],
  [SAR]: [0x55, 0x3ff],
  [DATA_CMD]: READ_ONLY,
  [SS_SCL_HCNT]: [0x28, 0xffff],
  [SS_SCL_LCNT]: [0x2f, 0xffff],
  [FS_SCL_HCNT]: [0x06, 0xffff],
  [FS_SCL_LCNT]: [0x0d, 0xffff],
  [INTR_STAT]: READ_ONLY,
  [INTR_MASK]: [0x8ff, 0x1fff],
  [RAW_INTR_STAT]: READ_ONLY,
  ...repeated(RX_TL, 2, [0, 0xff]),
  ...repeated(CLR_INTR, 11, READ_ONLY),
  [ENABLE]: [0, 7],
  [STATUS]: [6, 0],
  ...repeated(TXFLR, 2, READ_ONLY),
  [SDA_HOLD]: [1, 0xffffff],
  [TX_ABRT_SOURCE]: READ_ONLY,
  0x88: [0, 3], // DMA_CR
  0x94: [0x64, 0xff], // SDA_SETUP
  [ENABLE_STATUS]: READ_ONLY,
  [FS_SPKLEN]: [7, 0xff],
  0xfc: [0x44570140, 0], // COMP_TYPE
};

/** The registers that ignore writes while the controller is enabled. */
export const SETTINGS: Readonly<Record<number, string | undefined>> = {
  [CON]: "IC_CON",
  [TAR]: "IC_TAR",
  [SAR]: "IC_SAR",
  [SS_SCL_HCNT]: "IC_SS_SCL_HCNT",
  [SS_SCL_LCNT]: "IC_SS_SCL_LCNT",
  [FS_SCL_HCNT]: "IC_FS_SCL_HCNT",
  [FS_SCL_LCNT]: "IC_FS_SCL_LCNT",
  [SDA_HOLD]: "IC_SDA_HOLD",
  [FS_SPKLEN]: "IC_FS_SPKLEN",
};

/** The controller raises a smaller value to these. */
export const MINIMUM: Readonly<Record<number, number | undefined>> = {
  [SS_SCL_HCNT]: 6,
  [SS_SCL_LCNT]: 8,
  [FS_SCL_HCNT]: 6,
  [FS_SCL_LCNT]: 8,
  [FS_SPKLEN]: 1,
};

/** What reading each IC_CLR_ register clears. */
export const CLEARS: Readonly<Record<number, number | undefined>> = {
  [CLR_INTR]: -1,
  0x44: Interrupt.RxUnder,
  0x48: Interrupt.RxOver,
  0x4c: Interrupt.TxOver,
  [CLR_TX_ABRT]: Interrupt.TxAbort,
  0x5c: Interrupt.Activity,
  0x60: Interrupt.StopDetected,
  0x64: Interrupt.StartDetected,
};
