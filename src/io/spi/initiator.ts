import { Status } from "../../core/status.ts";
import { maskInterrupts, restoreInterrupts } from "../interrupts.ts";

/** Bit 1 is the clock's resting level (CPOL). Bit 0 samples on its second edge (CPHA). */
export type SpiMode = 0 | 1 | 2 | 3;

/** The controller of an SPI bus. It knows nothing of chip selects: use it through `SpiDevice`. */
export abstract class SpiInitiator {
  private isLocked: boolean = false;
  private readonly waiting: (() => void)[] = [];
  private isInTurn: boolean = false;
  private isStartingTurns: boolean = false;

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

  /** @internal As `writeReadAsync`. A promise costs more than a short transfer, so this has none. */
  startTransfer(
    bytes: Uint8Array,
    buffer: Uint8Array,
    ended: (status: Status) => void,
    failed: (error: unknown) => void,
  ): void {
    this.writeReadAsync(bytes, buffer).then(ended, failed);
  }

  /** @internal Calls `begin` once the turns before it have ended. Each ends with `endTurn`. */
  takeTurn(begin: () => void): void {
    this.waiting.push(begin);
    this.startTurns();
  }

  /** @internal */
  endTurn(): void {
    this.isInTurn = false;
    this.startTurns();
  }

  /** A loop, since a long queue of turns that each fail at once would overflow the stack. */
  private startTurns(): void {
    if (this.isStartingTurns) return;
    this.isStartingTurns = true;
    while (!this.isInTurn && this.waiting.length > 0) {
      this.isInTurn = true;
      this.waiting.shift()?.();
    }
    this.isStartingTurns = false;
  }
}
