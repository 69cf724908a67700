import type { Result, Status } from "../../core/status.ts";

/** What a line means, whatever voltage stands for it. */
export enum State {
  Inactive,
  Active,
}

export enum InterruptTrigger {
  ActivatingEdge,
  DeactivatingEdge,
  BothEdges,
}

export enum Polarity {
  ActiveHigh,
  ActiveLow,
}

export enum Pull {
  None,
  Up,
  Down,
}

export interface LineOptions {
  /** ActiveHigh by default. */
  readonly polarity?: Polarity;
  /** None by default. */
  readonly pull?: Pull;
  /** What an output drives from the moment it is enabled. Inactive by default. */
  readonly initialState?: State;
  /** The handler hears only of states that last this long. 0, for every edge, by default. */
  readonly debounceMs?: number;
}

/** Runs on the event loop, with the state after the edge and the uptime of its interrupt. */
export type EdgeHandler = (sampledState: State, timeUs: number) => void;

/** A line that promises no capability. Each `provides` check unlocks the methods that it stands for. */
export interface DigitalIoOptional {
  providesInput(): this is DigitalIn;
  providesOutput(): this is DigitalOut;
  providesInterrupt(): this is DigitalInterrupt;
  /** Connects the pull and drives the initial state. No effect if it is enabled. */
  enable(): Status;
  /** Lets go of the pin and disables the interrupt handler. */
  disable(): Status;
}

export interface DigitalIn extends DigitalIoOptional {
  getState(): Result<State>;
  isStateActive(): Result<boolean>;
}

export interface DigitalOut extends DigitalIoOptional {
  setState(state: State): Status;
  setStateActive(): Status;
  setStateInactive(): Status;
}

export interface DigitalInterrupt extends DigitalIoOptional {
  /** Throws if there is a handler already: clear that first. */
  setInterruptHandler(trigger: InterruptTrigger, handler: EdgeHandler): Status;
  /** Disables the handler too. It is never called again. */
  clearInterruptHandler(): Status;
  /** Throws if there is no handler. */
  enableInterruptHandler(): Status;
  /** May be called from the handler. Edges not yet delivered are discarded. */
  disableInterruptHandler(): Status;
  /** Edges that came while the line's queue was full. It wraps at 2^32. */
  lostEdges(): number;
}

export interface DigitalInOut extends DigitalIn, DigitalOut {}
export interface DigitalInInterrupt extends DigitalIn, DigitalInterrupt {}
export interface DigitalOutInterrupt extends DigitalOut, DigitalInterrupt {}
export interface DigitalInOutInterrupt extends DigitalIn, DigitalOut, DigitalInterrupt {}
