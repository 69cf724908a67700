import { inInterrupt, InterruptTrigger, State, type DigitalInInterrupt } from "purslane/digital-io";
import { InterruptPriority } from "purslane/native";
import { Status } from "purslane/status";

/** Counts every edge of a quadrature encoder, in the pins' interrupt. */
export class Encoder {
  /** It wraps at 32 bits, so take differences with `| 0`. */
  count: number = 0;
  private readonly channels: readonly [Channel, Channel];
  private phases: number = 0;

  constructor(a: DigitalInInterrupt, b: DigitalInInterrupt) {
    this.channels = [new Channel(this, a, 1), new Channel(this, b, 2)];
  }

  enable(): Status {
    for (const channel of this.channels) {
      const { line } = channel;
      // Above the control loop, whose arithmetic takes most of the time between two edges.
      const handler = inInterrupt(channel, { priority: InterruptPriority.Highest });
      let status = line.enable();
      if (line.isStateActive().value) this.phases |= channel.bit;
      if (status === Status.Ok)
        status = line.setInterruptHandler(InterruptTrigger.BothEdges, handler);
      if (status === Status.Ok) status = line.enableInterruptHandler();
      if (status !== Status.Ok) return status;
    }
    return Status.Ok;
  }

  /** Forwards, the phases run 00, 01, 11, 10: A moves away from B, and B towards A. */
  step(bit: number, state: State): void {
    const phases = state === State.Active ? this.phases | bit : this.phases & ~bit;
    if (phases === this.phases) return;
    const differ = phases === 1 || phases === 2;
    this.phases = phases;
    this.count = (this.count + (differ === (bit === 1) ? 1 : -1)) | 0;
  }
}

class Channel {
  constructor(
    private readonly encoder: Encoder,
    readonly line: DigitalInInterrupt,
    readonly bit: number,
  ) {}

  /** @native */
  handleEdge(state: State): void {
    this.encoder.step(this.bit, state);
  }
}
