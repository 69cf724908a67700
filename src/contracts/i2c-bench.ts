// What the I2C contract expects on the bus. `attachContractParts` puts it there.

export const MEMORY = 0x50;
export const TEN_BIT_MEMORY = 0x2a5;
export const ABSENT = 0x51;
/** Takes two bytes of a write and refuses the third. */
export const NACKING = 0x52;
export const BRIEFLY_STRETCHING = 0x53;
export const BRIEF_STRETCH_US = 2000;
/** Holds SCL for FAULT_MS after each byte. */
export const LONG_STRETCHING = 0x54;
/** Takes one `Fault`, and brings it about just after the STOP. So the contract needs no host. */
export const SABOTEUR = 0x55;
export const FAULT_MS = 100;

export enum Fault {
  SdaStuckForFiveClocks,
  /** For FAULT_MS, whatever SCL does. */
  SdaStuck,
  RivalController,
}
