import { Status } from "../core/status.ts";
import { Net, Strength, type Line } from "../emulator/wires/net.ts";
import { Polarity, Pull, State, type LineOptions } from "../io/digital-io/digital-io.ts";
import {
  DigitalLine,
  PROVIDES_INPUT,
  PROVIDES_INTERRUPT,
  PROVIDES_OUTPUT,
} from "../io/digital-io/digital-line.ts";
import { EdgeQueues } from "../io/digital-io/edge-queues.ts";
import { requestInterrupt } from "../io/interrupts.ts";

export interface MockLineOptions extends LineOptions {
  /** All three by default. A call for one that is left out throws. */
  readonly provides?: readonly ("input" | "output" | "interrupt")[];
  /** A name to claim, as a real line claims its pin. */
  readonly pin?: string;
  /** Puts both lines on one wire. */
  readonly wiredTo?: MockLine;
}

/** A number past those of every chip. */
const MOCK_IRQ = 255;
const FLAGS = { input: PROVIDES_INPUT, output: PROVIDES_OUTPUT, interrupt: PROVIDES_INTERRUPT };

/** A line of any capability type. It shares all but its pin with the real drivers. */
export class MockLine extends DigitalLine {
  /** Each state that the wire has changed to, oldest first. */
  readonly changes: State[] = [];
  /** @internal */
  readonly wire: Net;
  private readonly activeLevel: boolean;
  private readonly output: Line;
  private readonly pull: Line;
  private readonly outside: Line;
  private watched = { rising: false, falling: false };

  constructor(options: MockLineOptions = {}) {
    const { provides = ["input", "output", "interrupt"], pin, wiredTo } = options;
    const capabilities = provides.reduce((flags, name) => flags | FLAGS[name], 0);
    const edges = new EdgeQueues(1);
    super(
      {
        name: "a mock line",
        pins: pin ? [pin] : [],
        capabilities,
        edges,
        channel: 0,
        irq: MOCK_IRQ,
      },
      options,
    );

    this.activeLevel = options.polarity !== Polarity.ActiveLow;
    this.wire = wiredTo?.wire ?? new Net();
    if (!wiredTo) this.wire.level = !this.activeLevel;
    this.output = this.wire.connect();
    this.pull = this.wire.connect(Strength.PadPull);
    this.outside = this.wire.connect(Strength.Resistor);
    this.wire.onChange((isHigh) => {
      this.changes.push(this.state);
      const isWatched = (): boolean => (isHigh ? this.watched.rising : this.watched.falling);
      if (isWatched()) requestInterrupt(() => isWatched() && edges.passOn(0, isHigh));
    });
  }

  /** What is on the wire now, whether or not the line is enabled. */
  get state(): State {
    return this.wire.level === this.activeLevel ? State.Active : State.Inactive;
  }

  /** Drives the wire from outside. The handler runs once the test awaits, or at once if `inInterrupt`. */
  drive(state: State): void {
    this.outside.drive((state === State.Active) === this.activeLevel);
    // Of the line and the test, whichever drove last wins.
    this.output.drive(undefined);
  }

  protected connectPin(pull: Pull, isOutput: boolean, isHigh: boolean): Status {
    if (isOutput) this.output.drive(isHigh);
    this.pull.drive(pull === Pull.None ? undefined : pull === Pull.Up);
    return Status.Ok;
  }

  protected disconnectPin(): void {
    this.pull.drive(undefined);
    this.output.drive(undefined);
  }

  protected readLevel(): boolean {
    return this.wire.level;
  }

  protected writeLevel(isHigh: boolean): void {
    this.output.drive(isHigh);
  }

  protected watchEdges(rising: boolean, falling: boolean): void {
    this.watched = { rising, falling };
  }
}
