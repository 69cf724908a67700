import { Status } from "../core/status.ts";
import { LedStrip, type LedStripOptions } from "../io/led-strip.ts";

/** A strip that keeps what it is sent. */
export class MockLedStrip extends LedStrip {
  /** The colours of each `show` so far, as 0xRRGGBB, with the brightness applied. */
  readonly frames: number[][] = [];

  constructor(options: LedStripOptions) {
    super({ name: "a mock LED strip", pins: [] }, options);
  }

  protected connect(): Status {
    return Status.Ok;
  }

  protected disconnect(): void {}

  protected async send(): Promise<Status> {
    const colorAt = (_: unknown, led: number): number => {
      const [green, red, blue] = this.frame.subarray(3 * led);
      return (red << 16) | (green << 8) | blue;
    };
    this.frames.push(Array.from({ length: this.count }, colorAt));
    return Status.Ok;
  }
}
