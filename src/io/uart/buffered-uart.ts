import { Status, type StatusWithSize } from "../../core/status.ts";
import { BlockingUart } from "./blocking-uart.ts";
import type { Uart } from "./uart.ts";

interface Operation {
  readonly bytes: Uint8Array;
  /** The size at which it is complete. */
  readonly goal: number;
  size: number;
  readonly resolve: (result: StatusWithSize) => void;
  readonly timer: ReturnType<typeof setTimeout> | undefined;
}

enum Slot {
  Read,
  Write,
  Flush,
}

/** No interrupt tells of the last bit leaving, so the end of a flush is polled. */
const FLUSH_POLL_MS = 1;
/** Timers overflow past this, which is 24 days. */
const LONGEST_TIMER_MS = 0x7fffffff;

/** A whole `Uart` on two interrupt-fed queues. A chip's driver adds only the register work. */
export abstract class BufferedUart extends BlockingUart implements Uart {
  private readonly pending: (Operation | undefined)[] = [undefined, undefined, undefined];
  private flushTimer: ReturnType<typeof setTimeout> | undefined = undefined;
  private isListening: boolean = false;

  override disable(): Status {
    this.cancelRead();
    this.cancelWrite();
    this.cancelFlushOutput();
    this.progress.listen(undefined);
    this.isListening = false;
    return super.disable();
  }

  readExactly(buffer: Uint8Array, timeoutMs?: number): Promise<StatusWithSize> {
    return this.readAtLeast(buffer, buffer.length, timeoutMs);
  }

  readAtLeast(buffer: Uint8Array, minBytes: number, timeoutMs?: number): Promise<StatusWithSize> {
    return this.begin(Slot.Read, this.isReadPending(), buffer, minBytes, timeoutMs);
  }

  writeAsync(bytes: Uint8Array, timeoutMs?: number): Promise<StatusWithSize> {
    return this.begin(Slot.Write, this.isWritePending(), bytes, bytes.length, timeoutMs);
  }

  flushOutputAsync(timeoutMs?: number): Promise<Status> {
    const isBusy = this.isWritePending() || this.pending[Slot.Flush] !== undefined;
    const flush = this.begin(Slot.Flush, isBusy, new Uint8Array(0), 0, timeoutMs);
    return flush.then((result) => result.status);
  }

  cancelRead(): boolean {
    return this.finish(Slot.Read, Status.Cancelled);
  }

  cancelWrite(): boolean {
    return this.finish(Slot.Write, Status.Cancelled);
  }

  cancelFlushOutput(): boolean {
    return this.finish(Slot.Flush, Status.Cancelled);
  }

  protected isReadPending(): boolean {
    return this.pending[Slot.Read] !== undefined;
  }

  protected isWritePending(): boolean {
    return this.pending[Slot.Write] !== undefined;
  }

  private begin(
    slot: Slot,
    isBusy: boolean,
    bytes: Uint8Array,
    goal: number,
    timeoutMs: number | undefined,
  ): Promise<StatusWithSize> {
    const limitMs = timeoutMs ?? Infinity;
    const isValid = goal >= 0 && goal <= bytes.length && (goal | 0) === goal;
    const status = isValid ? this.checkCall(isBusy, limitMs) : Status.InvalidArgument;
    if (status !== Status.Ok) return Promise.resolve({ status, size: 0 });

    if (!this.isListening) this.progress.listen(() => this.advance());
    this.isListening = true;
    return new Promise((resolve) => {
      const timer =
        limitMs > LONGEST_TIMER_MS ? undefined : setTimeout(() => this.expire(slot), limitMs);
      this.pending[slot] = { bytes, goal, size: 0, resolve, timer };
      this.advance();
    });
  }

  private expire(slot: Slot): void {
    this.advance();
    this.finish(slot, Status.DeadlineExceeded);
  }

  private finish(slot: Slot, status: Status): boolean {
    const operation = this.pending[slot];
    if (operation === undefined) return false;
    this.pending[slot] = undefined;
    if (operation.timer !== undefined) clearTimeout(operation.timer);
    if (slot === Slot.Read) {
      this.wakeAtReceived = 0;
      const bytes = operation.bytes;
      operation.size += this.receiveQueue.read(bytes, operation.size, bytes.length);
    } else if (!this.isWritePending() && this.pending[Slot.Flush] === undefined) {
      this.wakeAtRoom = 0;
    }
    operation.resolve({ status, size: operation.size });
    return true;
  }

  private advance(): void {
    if (!this.enabled) return;
    this.poll();
    const read = this.pending[Slot.Read];
    if (read !== undefined) this.advanceRead(read);
    const write = this.pending[Slot.Write];
    if (write !== undefined) this.advanceWrite(write);
    if (this.pending[Slot.Flush] !== undefined && !this.isWritePending()) this.advanceFlush();
    // The handler may have run for the last time before the thresholds were set.
    this.notify();
  }

  private advanceRead(read: Operation): void {
    read.size += this.receiveQueue.read(read.bytes, read.size, read.bytes.length);
    const halfQueue = Math.max(1, this.receiveQueue.bytes.length >> 1);
    if (read.size >= read.goal) this.finish(Slot.Read, Status.Ok);
    else this.wakeAtReceived = Math.min(read.goal - read.size, halfQueue);
  }

  private advanceWrite(write: Operation): void {
    write.size += this.send(write.bytes, write.size, this.pieceSize(write.goal - write.size));
    if (write.size === write.goal) this.finish(Slot.Write, Status.Ok);
    else this.wakeAtRoom = this.pieceSize(write.goal - write.size);
  }

  private advanceFlush(): void {
    const queue = this.transmitQueue;
    if (this.isTransmitIdle()) {
      this.finish(Slot.Flush, Status.Ok);
    } else if (queue.size() > 0) {
      this.wakeAtRoom = queue.bytes.length;
    } else {
      this.wakeAtRoom = 0;
      this.flushTimer ??= setTimeout(() => {
        this.flushTimer = undefined;
        this.advance();
      }, FLUSH_POLL_MS);
    }
  }
}
