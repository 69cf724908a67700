// Parts that misbehave, for testing what firmware does about it.
import { Process, type Steps } from "../process.ts";
import { ArbitrationLost, I2cSignalling } from "../wires/i2c-signalling.ts";
import type { I2cWirePart, I2cWires } from "./i2c-part.ts";
import { MemoryPart } from "./memory.ts";

/** A memory that holds SCL low after each byte. With Infinity, it does so until unplugged. */
export class StretchingPart extends MemoryPart {
  constructor(
    address: number,
    public holdUs: number,
  ) {
    super(address);
  }

  stretchUs(): number {
    return this.holdUs;
  }
}

/** A memory that answers to its address, takes `acceptedBytes` of a write and refuses the next. */
export class NackingPart extends MemoryPart {
  private written = 0;

  constructor(
    address: number,
    public acceptedBytes = 0,
  ) {
    super(address);
  }

  override start(): boolean {
    this.written = 0;
    return super.start();
  }

  override write(byte: number): boolean {
    return this.written++ < this.acceptedBytes && super.write(byte);
  }
}

/** A target that was cut off in mid-byte: it holds SDA low until SCL has fallen `clocks` times. */
export class StuckSdaPart implements I2cWirePart {
  constructor(private clocks = 5) {}

  get holding(): boolean {
    return this.clocks > 0;
  }

  connect({ sda, scl }: I2cWires): () => void {
    const data = sda.connect();
    if (this.holding) data.drive(false);
    const unsubscribe = scl.onChange((high) => {
      if (!high && --this.clocks === 0) data.drive(undefined);
    });
    return () => {
      unsubscribe();
      data.drive(undefined);
    };
  }
}

/** The low phase is short and the high phase long, so the rival keeps step with any rate. */
const RIVAL_TIMING = { lowNs: 500, highNs: 9500, holdNs: 100 };

/**
 * A second controller that starts at the same moment as the firmware's next `transfers`, and
 * probes `address`. The lower address wins the bus.
 */
export class RivalController implements I2cWirePart {
  wins = 0;

  constructor(
    public transfers = 1,
    private readonly probedAddress = 0x01,
  ) {}

  connect({ sda, scl, scheduler }: I2cWires): () => void {
    const process = new Process(scheduler);
    const wires = new I2cSignalling(sda.connect(), scl.connect(), RIVAL_TIMING);
    const subscriptions = [
      scl.onChange(() => process.poke()),
      sda.onChange((high) => {
        if (high || !scl.level || process.running || this.transfers <= 0) return;
        this.transfers--;
        process.start(this.probe(wires));
      }),
    ];
    return () => {
      for (const unsubscribe of subscriptions) unsubscribe();
      process.cancel();
      wires.release();
    };
  }

  private *probe(wires: I2cSignalling): Steps {
    try {
      yield* wires.start();
      yield* wires.writeByte(this.probedAddress << 1);
      yield* wires.stop();
      this.wins++;
    } catch (error) {
      if (!(error instanceof ArbitrationLost)) throw error;
    }
  }
}
