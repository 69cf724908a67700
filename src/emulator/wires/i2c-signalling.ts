import type { Steps } from "../process.ts";
import type { Line } from "./net.ts";

export interface I2cTiming {
  readonly highNs: number;
  readonly lowNs: number;
  /** How long SDA stays as it is after SCL falls. */
  readonly holdNs: number;
}

/** SDA was low while this controller sent a one. It has let go of both wires. */
export class ArbitrationLost extends Error {}

/**
 * A controller's side of the wires: clock stretching, clock synchronisation and arbitration.
 * The process that runs these steps must be poked when SCL changes.
 */
export class I2cSignalling {
  private readonly sclIsHigh = (): boolean => this.scl.level;
  private readonly sclIsLow = (): boolean => !this.scl.level;

  constructor(
    private readonly sda: Line,
    private readonly scl: Line,
    public timing: I2cTiming,
  ) {}

  *start(): Steps {
    this.sda.drive(false);
    yield* this.endClock();
  }

  *restart(): Steps {
    yield* this.beginClock(true);
    this.checkArbitration();
    yield { ns: this.timing.lowNs };
    yield* this.start();
  }

  *stop(): Steps {
    yield* this.beginClock(false);
    yield { ns: this.timing.highNs };
    this.sda.drive(undefined);
  }

  /** Returns whether the byte was acknowledged. */
  *writeByte(byte: number): Steps<boolean> {
    for (let bit = 7; bit >= 0; bit--) yield* this.writeBit(((byte >> bit) & 1) === 1);
    return !(yield* this.readBit());
  }

  /** `acknowledge` must follow. */
  *readByte(): Steps<number> {
    let byte = 0;
    for (let bit = 0; bit < 8; bit++) byte = (byte << 1) | Number(yield* this.readBit());
    return byte;
  }

  *acknowledge(wantsMore: boolean): Steps {
    yield* this.writeBit(!wantsMore);
  }

  release(): void {
    this.sda.drive(undefined);
    this.scl.drive(undefined);
  }

  private *writeBit(bit: boolean): Steps {
    yield* this.beginClock(bit);
    if (bit) this.checkArbitration();
    yield* this.endClock();
  }

  private *readBit(): Steps<boolean> {
    yield* this.beginClock(true);
    const bit = this.sda.level;
    yield* this.endClock();
    return bit;
  }

  /** Sets SDA during the low phase, then waits until every party has let SCL rise. */
  private *beginClock(sda: boolean): Steps {
    yield { ns: this.timing.holdNs };
    this.sda.drive(sda ? undefined : false);
    yield { ns: this.timing.lowNs - this.timing.holdNs };
    this.scl.drive(undefined);
    while (!this.scl.level) yield { until: this.sclIsHigh };
  }

  private *endClock(): Steps {
    yield { ns: this.timing.highNs, until: this.sclIsLow };
    this.scl.drive(false);
  }

  private checkArbitration(): void {
    if (this.sda.level) return;
    this.release();
    throw new ArbitrationLost();
  }
}
