import { Listeners } from "../../base/listeners.ts";

/** A DREQ: how a peripheral paces the DMA. */
export class DataRequest {
  /** Hears true of a pulse, which grants one transfer, and false when `isReady` has become true. */
  readonly events = new Listeners<boolean>();

  /** `isReady` says whether a FIFO has room or data. A source that only pulses leaves it out. */
  constructor(
    readonly isReady: () => boolean = () => false,
    /** The source never calls `update`, so the DMA has to keep looking. */
    readonly isPolled = false,
  ) {}

  update(): void {
    if (this.isReady()) this.events.emit(false);
  }

  pulse(): void {
    this.events.emit(true);
  }
}
