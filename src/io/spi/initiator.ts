import { Status } from "../../core/status.ts";
import { maskInterrupts, restoreInterrupts } from "../interrupts.ts";

/** Bit 1 is the clock's resting level (CPOL). Bit 0 samples on its second edge (CPHA). */
export type SpiMode = 0 | 1 | 2 | 3;

/** The controller of an SPI bus. It knows nothing of chip selects: use it through `SpiDevice`. */
export abstract class SpiInitiator {
  private isLocked: boolean = false;
  private turnsOwed: number = 0;
  private lastTurn: Promise<unknown> | undefined = undefined;

  /** The fastest rate that it has, up to `frequencyHz`; 0 if it cannot go that slowly. */
  abstract nearestFrequencyHz(frequencyHz: number): number;
  /** Holds for the transfers that follow, and puts the clock at its resting level. */
  abstract configure(frequencyHz: number, mode: SpiMode, bitsPerWord: number): Status;
  /**
   * Sends `bytes` while it fills `buffer`, for as long as the longer of the two. Zeros follow the
   * end of `bytes`. A 16-bit word lies in memory as in a `Uint16Array`.
   */
  abstract writeRead(bytes: Uint8Array, buffer: Uint8Array): Status;

  /** An initiator with hardware refuses transfers, as FailedPrecondition, until this is called. */
  enable(): Status {
    return Status.Ok;
  }

  disable(): Status {
    return Status.Ok;
  }

  /** As `writeRead`, while the event loop goes on. Leave both arrays alone until it resolves. */
  writeReadAsync(bytes: Uint8Array, buffer: Uint8Array): Promise<Status> {
    return Promise.resolve(this.writeRead(bytes, buffer));
  }

  /**
   * @internal Takes the bus for one device, unless another has it.
   * @native
   */
  tryLock(): boolean {
    const state = maskInterrupts();
    const wasLocked = this.isLocked;
    this.isLocked = true;
    restoreInterrupts(state);
    return !wasLocked;
  }

  /**
   * @internal
   * @native
   */
  unlock(): void {
    this.isLocked = false;
  }

  /** @internal Runs `transfer` once the awaited transfers before it have ended. */
  inTurn(transfer: () => Promise<Status>): Promise<Status> {
    const turn = this.turnsOwed++ > 0 && this.lastTurn ? this.lastTurn.then(transfer) : transfer();
    const ended = (): void => void this.turnsOwed--;
    this.lastTurn = turn.then(ended, ended);
    return turn;
  }
}
