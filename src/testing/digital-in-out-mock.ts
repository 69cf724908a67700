import { Status, type Result } from "../core/status.ts";
import {
  State,
  type DigitalIn,
  type DigitalInOut,
  type DigitalInterrupt,
  type DigitalOut,
} from "../io/digital-io/digital-io.ts";
import { uptimeUs } from "../io/time.ts";

export interface LineEvent {
  readonly timeUs: number;
  readonly state: State;
}

/** Pigweed's recording line. It has no preconditions: `MockLine` is the strict one. */
export class DigitalInOutMock implements DigitalInOut {
  /** The last `capacity` calls of `setState`, oldest first, after one Inactive to begin with. */
  readonly events: LineEvent[] = [];

  constructor(
    private readonly capacity: number,
    private readonly nowUs: () => number = uptimeUs,
  ) {
    if (!Number.isInteger(capacity) || capacity < 1) {
      throw new RangeError("A DigitalInOutMock must hold at least one event.");
    }
    void this.setStateInactive();
  }

  providesInput(): this is DigitalIn {
    return true;
  }

  providesOutput(): this is DigitalOut {
    return true;
  }

  providesInterrupt(): this is DigitalInterrupt {
    return false;
  }

  enable(): Status {
    return Status.Ok;
  }

  disable(): Status {
    return Status.Ok;
  }

  getState(): Result<State> {
    return { status: Status.Ok, value: this.events[this.events.length - 1].state };
  }

  isStateActive(): Result<boolean> {
    return { status: Status.Ok, value: this.getState().value === State.Active };
  }

  setState(state: State): Status {
    if (this.events.length === this.capacity) this.events.shift();
    this.events.push({ timeUs: this.nowUs(), state });
    return Status.Ok;
  }

  setStateActive(): Status {
    return this.setState(State.Active);
  }

  setStateInactive(): Status {
    return this.setState(State.Inactive);
  }
}
