import type { Scheduler } from "../scheduler.ts";
import type { Net } from "../wires/net.ts";

export type I2cDirection = "read" | "write";

/** An I2C target, byte by byte. The bus does the signalling, so a part suits any chip. */
export interface I2cPart {
  readonly address: number;
  readonly tenBit?: boolean;
  /** The part was addressed, after a START or a repeated START. Returns whether it acknowledges. */
  start(direction: I2cDirection): boolean;
  /** Takes a byte. Returns whether it acknowledges. */
  write(byte: number): boolean;
  read(): number;
  /** A STOP ended a transfer in which the part took part. */
  stop?(): void;
  /** How long to hold SCL low after the acknowledged byte that just passed. May be Infinity. */
  stretchUs?(): number;
  /** Called on attachment, for a part that needs device time or the wires themselves. */
  connect?(wires: I2cWires): (() => void) | void;
}

/** Something on the bus that has no address and works on the wires, such as a second controller. */
export interface I2cWirePart {
  /** Returns the way to take it off the bus. */
  connect(wires: I2cWires): () => void;
}

export interface I2cWires {
  readonly sda: Net;
  readonly scl: Net;
  readonly scheduler: Scheduler;
}
