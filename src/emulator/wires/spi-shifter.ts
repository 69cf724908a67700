import type { Alarm, Scheduler } from "../scheduler.ts";
import type { Line } from "./net.ts";

export interface ControllerWires {
  readonly sck: Pick<Line, "drive">;
  readonly tx: Pick<Line, "drive">;
  sample(): boolean;
}

/** An SPI controller's shift register: one word out and one in, edge by edge, high bit first. */
export class SpiShifter {
  private outgoing = 0;
  private incoming = 0;
  private bitsLeft = 0;
  private idlesHigh = false;
  private samplesLate = false;
  private isLeading = true;
  private halfNs = 0;
  private readonly alarm: Alarm;

  constructor(
    scheduler: Scheduler,
    private readonly wires: ControllerWires,
    private readonly ended: (received: number) => void,
  ) {
    this.alarm = scheduler.alarm(() => this.edge());
  }

  /** The first edge comes after half a bit, and `ended` is called with the last. */
  send(word: number, bits: number, mode: number, bitNs: number): void {
    this.outgoing = word;
    this.incoming = 0;
    this.bitsLeft = bits;
    this.idlesHigh = (mode & 2) !== 0;
    this.samplesLate = (mode & 1) !== 0;
    this.isLeading = true;
    this.halfNs = bitNs / 2;
    if (!this.samplesLate) this.driveBit();
    this.alarm.after(this.halfNs);
  }

  cancel(): void {
    this.alarm.cancel();
  }

  private driveBit(): void {
    this.wires.tx.drive(((this.outgoing >> (this.bitsLeft - 1)) & 1) !== 0);
  }

  private edge(): void {
    const { isLeading, wires } = this;
    const samples = isLeading !== this.samplesLate;
    if (samples) this.incoming = (this.incoming << 1) | Number(wires.sample());
    wires.sck.drive(isLeading !== this.idlesHigh);
    this.isLeading = !isLeading;
    if (!isLeading && --this.bitsLeft === 0) return this.ended(this.incoming);
    if (!samples) this.driveBit();
    this.alarm.after(this.halfNs);
  }
}
