import { Status } from "../../core/status.ts";
import { EnableReminder } from "../enable-reminder.ts";
import { maskInterrupts, restoreInterrupts } from "../interrupts.ts";
import { claimPins, releasePins, type PinOwner } from "../pin-claims.ts";
import { Signal } from "../signal.ts";
import { SpiInitiator, type SpiMode } from "./initiator.ts";

export interface SpiPort extends PinOwner {
  /** How many words may be on their way before the first is read back. */
  readonly depth: number;
}

/** What an awaited transfer is waiting for. */
export enum SpiEvent {
  None,
  Word,
  Bulk,
}

/** From `receiveWord`, while no word has come. */
export const NO_WORD = -1;
/** From `startBulk`: ask again after one more word. */
export const AFTER_A_WORD = -1;

/** Looks at a bus that does not move, before giving up. The slowest word takes a tenth of this. */
const MAX_POLLS = 1_000_000;
/** An awaited transfer has stalled if no word comes for this long. */
const STALL_MS = 100;

/** An initiator on a chip's own controller. A driver adds only the register work. */
export abstract class SpiController extends SpiInitiator {
  protected isAwaiting: boolean = false;
  private readonly depth: number;
  private readonly reminder: EnableReminder;
  private enabled: boolean = false;
  private isBusy: boolean = false;
  private configuredHz: number = 0;
  private mode: SpiMode = 0;
  private wordBytes: number = 1;
  /** In bytes: the transfer's length, and how far it has come. */
  private total: number = 0;
  private sent: number = 0;
  private received: number = 0;
  /** Where the stretch ends that is being moved word by word, or in bulk. */
  private runEnd: number = 0;
  private isBulk: boolean = false;
  private readonly nothing: Uint8Array = new Uint8Array(0);
  /** An awaited transfer's arrays. Storing them here keeps the collector from moving them. */
  private bytes: Uint8Array = this.nothing;
  private buffer: Uint8Array = this.nothing;
  private readonly ended: Signal = new Signal();
  private stallTimer: ReturnType<typeof setTimeout> | undefined = undefined;
  /** What had been received when that timer last fired. */
  private checkedAt: number = 0;
  private resolve: ((status: Status) => void) | undefined = undefined;

  constructor(private readonly port: SpiPort) {
    super();
    this.depth = port.depth;
    this.reminder = new EnableReminder(port);
  }

  protected abstract startController(): Status;
  protected abstract stopController(): void;
  /** The bus is idle. Returns false if it has no such rate. */
  protected abstract applyFormat(frequencyHz: number, mode: SpiMode, wordBytes: number): boolean;
  protected abstract sendWord(word: number): void;
  protected abstract receiveWord(): number;
  protected abstract isIdle(): boolean;
  /** Has `handleInterrupt` called for this event from now on, and for no other. */
  protected abstract watch(event: SpiEvent): void;
  /** Stops a transfer that has stalled: nothing may touch its arrays after this. */
  protected abstract abandon(): void;

  /**
   * Offers `size` bytes from `start` to the chip's DMA. Each array has all of them or none.
   * @returns how many it took on, or AFTER_A_WORD.
   */
  protected startBulk(
    _bytes: Uint8Array,
    _buffer: Uint8Array,
    _start: number,
    _size: number,
  ): number {
    return 0;
  }

  /** The bytes still to come of those that `startBulk` took on. At 0 it is ready for words. */
  protected bulkLeft(): number {
    return 0;
  }

  override enable(): Status {
    this.reminder.dismiss();
    if (this.enabled) return Status.Ok;
    let status = claimPins(this.port);
    if (status !== Status.Ok) return status;
    status = this.startController();
    this.configuredHz = 0;
    this.enabled = status === Status.Ok;
    if (this.enabled) this.ended.listen(() => this.settle(Status.Ok));
    else releasePins(this.port);
    return status;
  }

  /** An awaited transfer ends as Cancelled. */
  override disable(): Status {
    if (!this.enabled) return Status.Ok;
    this.enabled = false;
    this.stopAwaiting();
    this.stopController();
    releasePins(this.port);
    this.ended.listen(undefined);
    this.settle(Status.Cancelled);
    return Status.Ok;
  }

  /** @native */
  configure(frequencyHz: number, mode: SpiMode, bitsPerWord: number): Status {
    if (!this.enabled) return this.reminder.refuse();
    if (this.isBusy) return Status.Unavailable;
    const isValid = frequencyHz > 0 && (mode & 3) === mode;
    if (!isValid || (bitsPerWord !== 8 && bitsPerWord !== 16)) return Status.InvalidArgument;
    const wordBytes = bitsPerWord >> 3;
    const isSame = mode === this.mode && wordBytes === this.wordBytes;
    if (isSame && frequencyHz === this.configuredHz) return Status.Ok;
    if (!this.applyFormat(frequencyHz, mode, wordBytes)) return Status.InvalidArgument;
    this.configuredHz = frequencyHz;
    this.mode = mode;
    this.wordBytes = wordBytes;
    return Status.Ok;
  }

  /** @native */
  writeRead(bytes: Uint8Array, buffer: Uint8Array): Status {
    const status = this.begin(bytes.length, buffer.length);
    if (status !== Status.Ok) return status;
    // Polls are counted, since time spent in handlers is no sign that the bus has stopped.
    for (let polls = 0; polls < MAX_POLLS; polls++) {
      const before = this.received;
      if (this.advance(bytes, buffer)) return this.finish(Status.Ok);
      if (this.received !== before) polls = 0;
    }
    return this.finish(Status.DeadlineExceeded);
  }

  override writeReadAsync(bytes: Uint8Array, buffer: Uint8Array): Promise<Status> {
    return new Promise((resolve) => this.startTransfer(bytes, buffer, resolve));
  }

  override startTransfer(
    bytes: Uint8Array,
    buffer: Uint8Array,
    ended: (status: Status) => void,
  ): void {
    if (this.isBusy) return ended(Status.Unavailable);
    this.bytes = bytes;
    this.buffer = buffer;
    const status = this.begin(bytes.length, buffer.length);
    if (status !== Status.Ok) return ended(status);
    this.isAwaiting = true;
    this.handleInterrupt();
    this.resolve = ended;
    this.checkedAt = -1;
    this.stallTimer ??= setTimeout(() => this.checkProgress(), STALL_MS);
  }

  /**
   * Masked, since the DMA's interrupt, the bus's own and the event loop all come here.
   * @native
   */
  handleInterrupt(): void {
    const state = maskInterrupts();
    if (this.isAwaiting) {
      this.isAwaiting = !this.advance(this.bytes, this.buffer);
      this.watch(!this.isAwaiting ? SpiEvent.None : this.isBulk ? SpiEvent.Bulk : SpiEvent.Word);
      if (!this.isAwaiting) this.ended.raise();
    }
    restoreInterrupts(state);
  }

  /**
   * An interrupt between these two steps would find nothing to do, and so come back for ever.
   * @native
   */
  private stopAwaiting(): void {
    if (!this.isAwaiting) return;
    const state = maskInterrupts();
    this.isAwaiting = false;
    this.watch(SpiEvent.None);
    restoreInterrupts(state);
  }

  private settle(outcome: Status): void {
    const resolve = this.resolve;
    if (resolve === undefined) return;
    this.resolve = undefined;
    const status = this.finish(outcome);
    this.bytes = this.buffer = this.nothing;
    resolve(status);
  }

  /** One timer watches over transfer after transfer, since setting one for each would be slow. */
  private checkProgress(): void {
    this.handleInterrupt();
    const hasStalled = this.isAwaiting && this.received === this.checkedAt;
    this.checkedAt = this.received;
    this.stallTimer = this.isAwaiting
      ? setTimeout(() => this.checkProgress(), STALL_MS)
      : undefined;
    if (hasStalled) this.settle(Status.DeadlineExceeded);
  }

  /** @native */
  private begin(sendSize: number, receiveSize: number): Status {
    if (!this.enabled) return this.reminder.refuse();
    if (this.configuredHz === 0) return Status.FailedPrecondition;
    if (this.isBusy) return Status.Unavailable;
    if (((sendSize | receiveSize) & (this.wordBytes - 1)) !== 0) return Status.InvalidArgument;
    this.isBusy = true;
    this.isBulk = false;
    this.total = Math.max(sendSize, receiveSize);
    this.sent = this.received = this.runEnd = 0;
    return Status.Ok;
  }

  /**
   * Takes what has come and sends what fits, without waiting.
   * @returns whether the transfer is complete.
   * @native
   */
  private advance(bytes: Uint8Array, buffer: Uint8Array): boolean {
    if (this.isBulk) this.received = this.sent - this.bulkLeft();
    else this.takeWords(buffer);
    if (this.received === this.runEnd) {
      if (this.received === this.total) return true;
      this.startRun(bytes, buffer);
    }
    if (!this.isBulk) this.putWords(bytes);
    return false;
  }

  /** @native */
  private startRun(bytes: Uint8Array, buffer: Uint8Array): void {
    const start = this.received;
    const shorter = Math.min(bytes.length, buffer.length);
    const end = start < shorter ? shorter : this.total;
    const size = this.startBulk(bytes, buffer, start, end - start);
    this.isBulk = size > 0;
    if (size > 0) this.sent = this.runEnd = start + size;
    else this.runEnd = size === AFTER_A_WORD ? start + this.wordBytes : end;
  }

  /** @native */
  private putWords(bytes: Uint8Array): void {
    const size = this.wordBytes;
    const end = Math.min(this.runEnd, this.received + this.depth * size);
    let index = this.sent;
    for (; index < end; index += size) {
      if (index >= bytes.length) this.sendWord(0);
      else this.sendWord(size === 1 ? bytes[index] : bytes[index] | (bytes[index + 1] << 8));
    }
    this.sent = index;
  }

  /** @native */
  private takeWords(buffer: Uint8Array): void {
    const size = this.wordBytes;
    const end = this.sent;
    let index = this.received;
    for (; index < end; index += size) {
      const word = this.receiveWord();
      if (word === NO_WORD) break;
      if (index >= buffer.length) continue;
      buffer[index] = word;
      if (size === 2) buffer[index + 1] = word >> 8;
    }
    this.received = index;
  }

  /** @native */
  private finish(outcome: Status): Status {
    this.stopAwaiting();
    // The last word is in before the clock's last edge.
    for (let polls = 0; outcome === Status.Ok && !this.isIdle(); polls++) {
      if (polls === MAX_POLLS) outcome = Status.DeadlineExceeded;
    }
    if (outcome === Status.DeadlineExceeded) {
      this.abandon();
      this.configuredHz = 0;
    }
    // Masking is also a barrier, which keeps the caller's reads of the buffer behind a DMA's writes.
    const state = maskInterrupts();
    this.isBusy = false;
    restoreInterrupts(state);
    return outcome;
  }
}
