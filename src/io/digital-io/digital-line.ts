import { log } from "../../core/log.ts";
import { Status, type Result } from "../../core/status.ts";
import { LONGEST_TIMEOUT_MS } from "../deadline.ts";
import { EnableReminder } from "../enable-reminder.ts";
import { claimPins, isPinTaken, releasePins, type PinOwner } from "../pin-claims.ts";
import {
  InterruptTrigger,
  Polarity,
  Pull,
  State,
  type DigitalIn,
  type DigitalInOutInterrupt,
  type DigitalInterrupt,
  type DigitalOut,
  type EdgeHandler,
  type LineOptions,
} from "./digital-io.ts";
import { EDGE_QUEUE_DEPTH, EDGE_SETTLING, NO_EDGE, type EdgeQueues } from "./edge-queues.ts";
import type { MarkedEdgeHandler } from "./in-interrupt.ts";

/** Flags for `LinePort.capabilities`. */
export const PROVIDES_INPUT = 1;
export const PROVIDES_OUTPUT = 2;
export const PROVIDES_INTERRUPT = 4;

/** The capabilities of each type of line. */
export enum LineKind {
  In = PROVIDES_INPUT,
  Out = PROVIDES_OUTPUT,
  InOut = In | Out,
  Interrupt = PROVIDES_INTERRUPT,
  InInterrupt = In | Interrupt,
  OutInterrupt = Out | Interrupt,
  InOutInterrupt = InOut | Interrupt,
}

export interface LinePort extends PinOwner {
  readonly capabilities: number;
  /** Where the chip's interrupt handler captures this line's edges. */
  readonly edges: EdgeQueues;
  readonly channel: number;
  /** The interrupt whose handler calls `edges.passOn`. Absent where edges are only captured. */
  readonly irq?: number;
}

/**
 * All that a line does but touch its pin. A driver extends it, and hands it out as the capability
 * type that matches its flags; a call that gets past the types throws.
 */
export abstract class DigitalLine implements DigitalInOutInterrupt {
  private readonly isActiveLow: boolean;
  private readonly reminder: EnableReminder;
  private readonly edges: EdgeQueues;
  private readonly channel: number;
  private readonly capabilities: number;
  /** Enabled, and with that capability: one test is all that the quickest calls make. */
  private isReadable: boolean = false;
  private isWritable: boolean = false;
  private debounceUs: number = 0;
  private enabled: boolean = false;
  /** Set while edges are watched. Firmware that watches none is built without the code for them. */
  private stopWatching: (() => void) | undefined = undefined;
  private trigger: InterruptTrigger = InterruptTrigger.BothEdges;
  private handler: MarkedEdgeHandler | undefined = undefined;
  private settledState: State = State.Inactive;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private lostBefore: number = 0;

  constructor(
    private readonly port: LinePort,
    private readonly options: LineOptions,
  ) {
    const debounceMs = options.debounceMs ?? 0;
    if (!(debounceMs >= 0 && debounceMs <= LONGEST_TIMEOUT_MS)) throw new Error("bad debounceMs");
    this.edges = port.edges;
    this.channel = port.channel;
    this.capabilities = port.capabilities;
    this.reminder = new EnableReminder(port);
    this.isActiveLow = options.polarity === Polarity.ActiveLow;
  }

  /** An output must show `isHigh` from the start, without a glitch. Every line must be readable. */
  protected abstract connectPin(pull: Pull, isOutput: boolean, isHigh: boolean): Status;
  /** No drive and no pull. Also called on a line that was never connected. */
  protected abstract disconnectPin(): void;
  protected abstract readLevel(): boolean;
  protected abstract writeLevel(isHigh: boolean): void;
  /** Forgets past edges, then has the handler `capture` these. Both false turns it off. */
  protected abstract watchEdges(rising: boolean, falling: boolean): void;

  providesInput(): this is DigitalIn {
    return (this.capabilities & PROVIDES_INPUT) !== 0;
  }

  providesOutput(): this is DigitalOut {
    return (this.capabilities & PROVIDES_OUTPUT) !== 0;
  }

  providesInterrupt(): this is DigitalInterrupt {
    return (this.capabilities & PROVIDES_INTERRUPT) !== 0;
  }

  enable(): Status {
    if (this.enabled) return Status.Ok;
    this.reminder.dismiss();
    let status = claimPins(this.port);
    if (status !== Status.Ok) return status;
    const isHigh = this.levelOf(this.options.initialState ?? State.Inactive);
    status = this.connectPin(this.options.pull ?? Pull.None, this.providesOutput(), isHigh);
    this.setEnabled(status === Status.Ok);
    if (!this.enabled) releasePins(this.port);
    return status;
  }

  disable(): Status {
    // Even a line that was never enabled is put in a known state, unless the pin is another's.
    if (!this.enabled && isPinTaken(this.port)) return Status.Ok;
    this.stopWatching?.();
    this.setEnabled(false);
    this.disconnectPin();
    releasePins(this.port);
    return Status.Ok;
  }

  /** @native @ram @inline */
  getState(): Result<State> {
    if (!this.isReadable) return { status: this.refuse(PROVIDES_INPUT) };
    return { status: Status.Ok, value: this.stateOf(this.readLevel()) };
  }

  /** @native @ram @inline */
  isStateActive(): Result<boolean> {
    const state = this.getState();
    if (state.status !== Status.Ok) return { status: state.status };
    return { status: Status.Ok, value: state.value === State.Active };
  }

  /** @native @ram @inline */
  setState(state: State): Status {
    const isState = state === State.Active || state === State.Inactive;
    if (isState && this.isWritable) {
      this.writeLevel(this.levelOf(state));
      return Status.Ok;
    }
    return this.refuseToSet(isState);
  }

  /** @native @ram @inline */
  setStateActive(): Status {
    return this.setState(State.Active);
  }

  /** @native @ram @inline */
  setStateInactive(): Status {
    return this.setState(State.Inactive);
  }

  setInterruptHandler(trigger: InterruptTrigger, handler: EdgeHandler): Status {
    this.require(PROVIDES_INTERRUPT);
    if (typeof handler !== "function") return Status.InvalidArgument;
    if (this.handler !== undefined) throw new Error("the line has a handler");
    this.trigger = trigger;
    this.handler = handler;
    return Status.Ok;
  }

  clearInterruptHandler(): Status {
    const status = this.disableInterruptHandler();
    this.handler = undefined;
    return status;
  }

  enableInterruptHandler(): Status {
    this.require(PROVIDES_INTERRUPT);
    if (this.handler === undefined) throw new Error("the line has no handler");
    if (!this.enabled) return this.reminder.refuse();
    if (this.stopWatching) return Status.Ok;
    const { edges, channel, irq, pins } = this.port;
    const rival = edges.pins[channel];
    if (rival !== undefined) {
      log.error("%s cannot interrupt: %s has the interrupt line that they share", pins[0], rival);
      return Status.AlreadyExists;
    }
    const immediacy = this.handler.immediacy;
    this.debounceUs = immediacy ? 0 : Math.ceil((this.options.debounceMs ?? 0) * 1000);
    edges.open(channel, pins[0] ?? "", this.debounceUs, () => this.deliver());
    const release =
      irq === undefined ? undefined : immediacy?.(irq, edges, channel, this.isActiveLow);
    this.stopWatching = (): void => {
      this.watchEdges(false, false);
      this.lostBefore = this.lostEdges();
      edges.close(channel);
      release?.();
      if (this.timer !== undefined) clearTimeout(this.timer);
      this.timer = this.stopWatching = undefined;
    };
    // Debouncing has to see the line leave a state as well as enter it.
    const all = this.debounceUs > 0;
    this.watchEdges(all || this.wants(this.stateOf(true)), all || this.wants(this.stateOf(false)));
    this.settledState = this.stateOf(this.readLevel());
    return Status.Ok;
  }

  disableInterruptHandler(): Status {
    this.require(PROVIDES_INTERRUPT);
    this.stopWatching?.();
    return Status.Ok;
  }

  lostEdges(): number {
    return (this.lostBefore + (this.stopWatching ? this.edges.lost(this.channel) : 0)) >>> 0;
  }

  private setEnabled(isEnabled: boolean): void {
    this.enabled = isEnabled;
    this.isReadable = isEnabled && this.providesInput();
    this.isWritable = isEnabled && this.providesOutput();
  }

  /** @flash */
  private refuseToSet(isState: boolean): Status {
    this.require(PROVIDES_OUTPUT);
    return isState ? this.reminder.refuse() : Status.InvalidArgument;
  }

  /** @flash */
  private refuse(capability: number): Status.FailedPrecondition {
    this.require(capability);
    return this.reminder.refuse();
  }

  private require(capability: number): void {
    if ((this.capabilities & capability) === 0) throw new Error("the line cannot do that");
  }

  private levelOf(state: State): boolean {
    return (state === State.Active) !== this.isActiveLow;
  }

  private stateOf(isHigh: boolean): State {
    return isHigh === this.isActiveLow ? State.Inactive : State.Active;
  }

  private wants(state: State): boolean {
    const opposite =
      state === State.Active ? InterruptTrigger.DeactivatingEdge : InterruptTrigger.ActivatingEdge;
    return this.trigger !== opposite;
  }

  private deliver(): void {
    // One queue's worth at a time, so that a fast signal cannot starve the event loop.
    for (let count = 0; count < EDGE_QUEUE_DEPTH && this.stopWatching; count++) {
      const state = this.nextState();
      if (state === NO_EDGE) return;
      if (state === EDGE_SETTLING)
        return this.deliverAfter(this.debounceUs - this.edges.takenAgeUs());
      this.handler?.(state, this.edges.takenUptimeUs());
    }
  }

  /**
   * @returns the next state that the handler should hear of, NO_EDGE or EDGE_SETTLING.
   * @native @ram
   */
  private nextState(): number {
    for (;;) {
      const level = this.edges.take(this.channel);
      if (level < 0) return level;
      const state = this.stateOf(level === 1);
      const isChange = state !== this.settledState;
      this.settledState = state;
      if (this.debounceUs === 0 || (isChange && this.wants(state))) return state;
    }
  }

  private deliverAfter(delayUs: number): void {
    this.timer ??= setTimeout(
      () => {
        this.timer = undefined;
        this.deliver();
      },
      Math.max(1, Math.ceil(delayUs / 1000)),
    );
  }
}
