import { Status } from "../../core/status.ts";
import {
  Pull,
  type DigitalIn,
  type DigitalInInterrupt,
  type DigitalInOut,
  type DigitalInterrupt,
  type DigitalOut,
  type LineOptions,
} from "../../io/digital-io/digital-io.ts";
import {
  DigitalLine,
  PROVIDES_INPUT,
  PROVIDES_INTERRUPT,
  PROVIDES_OUTPUT,
} from "../../io/digital-io/digital-line.ts";
import { EdgeQueues } from "../../io/digital-io/edge-queues.ts";
import { open, pinNames, type DigitalClass, type PinSpecifier } from "./classes.ts";

export interface Ecma419LineOptions extends LineOptions {
  readonly io: DigitalClass;
  readonly pin: PinSpecifier;
}

const NAME = "a digital line";

/** A line on an ECMA-419 Digital, which is an input or an output and never both. */
class Ecma419Line extends DigitalLine {
  private readonly queue: EdgeQueues;
  private digital: InstanceType<DigitalClass> | undefined = undefined;
  private mode: unknown = undefined;
  /** What an output drives, or where an input's last edge left it. */
  private isHigh: boolean = false;

  constructor(
    capabilities: number,
    private readonly config: Ecma419LineOptions,
  ) {
    const edges = new EdgeQueues(1);
    super({ name: NAME, pins: pinNames([config.pin]), capabilities, edges, channel: 0 }, config);
    this.queue = edges;
  }

  protected connectPin(pull: Pull, isOutput: boolean, isHigh: boolean): Status {
    const io = this.config.io as DigitalClass | undefined;
    if (isOutput) this.mode = io?.Output;
    else if (pull === Pull.None) this.mode = io?.Input;
    else this.mode = pull === Pull.Up ? io?.InputPullUp : io?.InputPullDown;
    if (!this.reopen({ initialValue: isOutput ? Number(isHigh) : undefined })) {
      return Status.FailedPrecondition;
    }
    // Older hosts know no `initialValue`.
    if (isOutput) this.writeLevel(isHigh);
    return Status.Ok;
  }

  protected disconnectPin(): void {
    // Closing alone may leave the pin driven or pulled.
    if (this.digital !== undefined) {
      this.mode = this.config.io.Input;
      this.reopen({});
    }
    this.digital?.close();
    this.digital = undefined;
  }

  /** @interpreted */
  protected readLevel(): boolean {
    // Hosts refuse to read an output.
    const digital = this.digital;
    if (digital === undefined || this.providesOutput()) return this.isHigh;
    return digital.read() === 1;
  }

  /** @interpreted */
  protected writeLevel(isHigh: boolean): void {
    this.isHigh = isHigh;
    this.digital?.write(isHigh ? 1 : 0);
  }

  /** A Digital's edges are fixed when it is made, and a new one has none pending. */
  protected watchEdges(rising: boolean, falling: boolean): void {
    const { Rising, Falling } = this.config.io;
    const onReadable = (): void => this.takeEdges(rising, falling);
    // Both are asked for, to tell from the level what a callback stands for.
    const isWatched = (rising || falling) && this.reopen({ edge: Rising | Falling, onReadable });
    if (!isWatched) this.reopen({});
    this.isHigh = this.readLevel();
  }

  /** One callback stands for all edges since the last. The same level again means a pulse. */
  private takeEdges(rising: boolean, falling: boolean): void {
    const isHigh = this.readLevel();
    if (isHigh === this.isHigh && (isHigh ? falling : rising)) this.queue.capture(0, !isHigh);
    if (isHigh ? rising : falling) this.queue.capture(0, isHigh);
    this.isHigh = isHigh;
  }

  private reopen(options: object): boolean {
    const { io, pin } = this.config;
    this.digital?.close();
    this.digital = open(NAME, io, { pin, mode: this.mode, ...options });
    return this.digital !== undefined;
  }
}

export function digitalIn(options: Ecma419LineOptions): DigitalIn {
  return new Ecma419Line(PROVIDES_INPUT, options);
}

export function digitalOut(options: Ecma419LineOptions): DigitalOut {
  return new Ecma419Line(PROVIDES_OUTPUT, options);
}

/** It reads back what it drives, not the wire. */
export function digitalInOut(options: Ecma419LineOptions): DigitalInOut {
  return new Ecma419Line(PROVIDES_INPUT | PROVIDES_OUTPUT, options);
}

export function digitalInterrupt(options: Ecma419LineOptions): DigitalInterrupt {
  return new Ecma419Line(PROVIDES_INTERRUPT, options);
}

export function digitalInInterrupt(options: Ecma419LineOptions): DigitalInInterrupt {
  return new Ecma419Line(PROVIDES_INPUT | PROVIDES_INTERRUPT, options);
}
