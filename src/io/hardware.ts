// Where register accesses go when device code runs in Node. Builds never include this file.

/** A model of a chip, for running drivers without an image. */
export interface Hardware {
  read32(address: number): number;
  write32(address: number, value: number): void;
  /** Device time. Each call lets a little pass, so that polling loops reach their deadline. */
  nowUs(): number;
  /** Lets time pass until an interrupt is pending, or `limitUs` at most. */
  idle(limitUs: number): void;
  /** The numbers of the interrupt lines that are raised now. */
  pendingInterrupts(): readonly number[];
  /** Calls `callback` once in `delayUs` of device time. Returns the way to cancel that. */
  readonly alarm?: (delayUs: number, callback: () => void) => () => void;
}

let attached: Hardware | undefined;

export function attachHardware(model: Hardware | undefined): void {
  attached = model;
}

export function attachedHardware(): Hardware | undefined {
  return attached;
}
