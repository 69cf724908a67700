import { Status, type StatusWithSize } from "../../core/status.ts";
import { BlockingUart, type UartPort } from "./blocking-uart.ts";
import { FrameState, LineGaps } from "./line-gaps.ts";
import { Parity, type Uart, type UartOptions } from "./uart.ts";

interface Operation {
  readonly bytes: Uint8Array;
  /** The size at which it is complete. */
  readonly goal: number;
  size: number;
  readonly resolve: (result: StatusWithSize) => void;
  readonly timer: ReturnType<typeof setTimeout> | undefined;
  /** Moves along a read that ends on something other than its size. */
  readonly step: ((read: Operation) => void) | undefined;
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
const LONGEST_IDLE_US = 1e9;
/** Start, data and one stop bit. */
const PLAIN_CHARACTER_BITS = 10;

/** A whole `Uart` on two interrupt-fed queues. A chip's driver adds only the register work. */
export abstract class BufferedUart extends BlockingUart implements Uart {
  private readonly pending: (Operation | undefined)[] = [undefined, undefined, undefined];
  private readonly bitsPerCharacter: number;
  private flushTimer: ReturnType<typeof setTimeout> | undefined = undefined;
  private idleTimer: ReturnType<typeof setTimeout> | undefined = undefined;
  private isListening: boolean = false;

  constructor(port: UartPort, options: UartOptions) {
    super(port, options);
    const parityBits = (options.parity ?? Parity.None) === Parity.None ? 0 : 1;
    this.bitsPerCharacter = PLAIN_CHARACTER_BITS + parityBits + (options.stopBits === 2 ? 1 : 0);
  }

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
    return this.beginOperation(Slot.Read, this.isReadPending, buffer, minBytes, timeoutMs);
  }

  /**
   * Reads one frame: the bytes up to the next time that the line is idle for `idleUs`. From the first
   * call on, the interrupt marks every such gap, so frames stay apart however late they are read.
   * ResourceExhausted if the frame does not fit; the next read gets the rest.
   */
  readUntilIdle(buffer: Uint8Array, idleUs: number, timeoutMs?: number): Promise<StatusWithSize> {
    const isValid = idleUs > 0 && idleUs <= LONGEST_IDLE_US && buffer.length > 0;
    let status = isValid
      ? this.checkCall(this.isReadPending, timeoutMs ?? 0)
      : Status.InvalidArgument;
    if (status !== Status.Ok) return Promise.resolve({ status, size: 0 });
    // A byte is seen at its end. One bit less allows for a gap of just the length asked for.
    const gapUs = Math.ceil(idleUs + this.characterUs() * (1 - 1 / this.bitsPerCharacter));
    const gaps = this.gaps ?? new LineGaps(this.receiveQueue);
    gaps.gapUs = gapUs;
    if (this.gaps === undefined) {
      this.poll();
      this.gaps = gaps;
      status = this.timeEachByte();
      if (status !== Status.Ok) this.gaps = undefined;
    }
    if (status !== Status.Ok) return Promise.resolve({ status, size: 0 });
    const step = (read: Operation): void => this.advanceFrame(read, gaps);
    return this.beginOperation(Slot.Read, false, buffer, 0, timeoutMs, step);
  }

  writeAsync(bytes: Uint8Array, timeoutMs?: number): Promise<StatusWithSize> {
    return this.beginOperation(Slot.Write, this.isWritePending, bytes, bytes.length, timeoutMs);
  }

  flushOutputAsync(timeoutMs?: number): Promise<Status> {
    const isBusy = this.isWritePending || this.pending[Slot.Flush] !== undefined;
    const flush = this.beginOperation(Slot.Flush, isBusy, new Uint8Array(0), 0, timeoutMs);
    return flush.then((result) => result.status);
  }

  cancelRead(): boolean {
    return this.finishOperation(Slot.Read, Status.Cancelled);
  }

  cancelWrite(): boolean {
    return this.finishOperation(Slot.Write, Status.Cancelled);
  }

  cancelFlushOutput(): boolean {
    return this.finishOperation(Slot.Flush, Status.Cancelled);
  }

  /** How long a character takes to arrive. */
  protected characterUs(): number {
    return (this.bitsPerCharacter * 1e6) / this.baudRate;
  }

  /** Called once `gaps` is set. A port whose FIFO would hide when each byte came overrides this. */
  protected timeEachByte(): Status {
    return Status.Ok;
  }

  private beginOperation(
    slot: Slot,
    isBusy: boolean,
    bytes: Uint8Array,
    goal: number,
    timeoutMs: number | undefined,
    step?: Operation["step"],
  ): Promise<StatusWithSize> {
    const limitMs = timeoutMs ?? Infinity;
    const isValid = goal >= 0 && goal <= bytes.length && (goal | 0) === goal;
    const status = isValid ? this.checkCall(isBusy, limitMs) : Status.InvalidArgument;
    if (status !== Status.Ok) return Promise.resolve({ status, size: 0 });

    if (!this.isListening) this.progress.listen(() => this.advanceOperations());
    this.isListening = true;
    return new Promise((resolve) => {
      const timer =
        limitMs > LONGEST_TIMER_MS ? undefined : setTimeout(() => this.expire(slot), limitMs);
      this.pending[slot] = { bytes, goal, size: 0, resolve, timer, step };
      this.notePending();
      this.advanceOperations();
    });
  }

  /** For the blocking calls, which are native. */
  private notePending(): void {
    this.isReadPending = this.pending[Slot.Read] !== undefined;
    this.isWritePending = this.pending[Slot.Write] !== undefined;
  }

  private expire(slot: Slot): void {
    this.advanceOperations();
    this.finishOperation(slot, Status.DeadlineExceeded);
  }

  private finishOperation(slot: Slot, status: Status): boolean {
    const operation = this.pending[slot];
    if (operation === undefined) return false;
    this.pending[slot] = undefined;
    this.notePending();
    if (operation.timer !== undefined) clearTimeout(operation.timer);
    if (slot === Slot.Read) {
      this.wakeAtReceived = 0;
      const bytes = operation.bytes;
      if (!operation.step)
        operation.size += this.receiveQueue.read(bytes, operation.size, bytes.length);
      if (this.idleTimer !== undefined) clearTimeout(this.idleTimer);
      this.idleTimer = undefined;
    } else if (!this.isWritePending && this.pending[Slot.Flush] === undefined) {
      this.wakeAtRoom = 0;
    }
    operation.resolve({ status, size: operation.size });
    return true;
  }

  private advanceOperations(): void {
    if (!this.enabled) return;
    this.poll();
    const read = this.pending[Slot.Read];
    if (read?.step) read.step(read);
    else if (read !== undefined) this.advanceRead(read);
    const write = this.pending[Slot.Write];
    if (write !== undefined) this.advanceWrite(write);
    if (this.pending[Slot.Flush] !== undefined && !this.isWritePending) this.advanceFlush();
    // The handler may have run for the last time before the thresholds were set.
    this.notify();
  }

  private advanceRead(read: Operation): void {
    read.size += this.receiveQueue.read(read.bytes, read.size, read.bytes.length);
    const halfQueue = Math.max(1, this.receiveQueue.bytes.length >> 1);
    if (read.size >= read.goal) this.finishOperation(Slot.Read, Status.Ok);
    else this.wakeAtReceived = Math.min(read.goal - read.size, halfQueue);
  }

  private advanceFrame(read: Operation, gaps: LineGaps): void {
    read.size = gaps.take(read.bytes, read.size);
    if (gaps.state === FrameState.Ended) return void this.finishOperation(Slot.Read, Status.Ok);
    if (gaps.state === FrameState.TooLong)
      return void this.finishOperation(Slot.Read, Status.ResourceExhausted);
    // Within a frame, only the timer and a filling queue wake the application.
    this.wakeAtReceived = read.size === 0 ? 1 : Math.max(1, this.receiveQueue.bytes.length >> 1);
    if (read.size === 0) return;
    this.idleTimer ??= setTimeout(() => {
      this.idleTimer = undefined;
      this.advanceOperations();
    }, gaps.leftUs() / 1000);
  }

  private advanceWrite(write: Operation): void {
    write.size += this.send(write.bytes, write.size, this.pieceSize(write.goal - write.size));
    if (write.size === write.goal) this.finishOperation(Slot.Write, Status.Ok);
    else this.wakeAtRoom = this.pieceSize(write.goal - write.size);
  }

  private advanceFlush(): void {
    const queue = this.transmitQueue;
    if (this.isTransmitIdle()) {
      this.finishOperation(Slot.Flush, Status.Ok);
    } else if (queue.size() > 0) {
      this.wakeAtRoom = queue.bytes.length;
    } else {
      this.wakeAtRoom = 0;
      this.flushTimer ??= setTimeout(() => {
        this.flushTimer = undefined;
        this.advanceOperations();
      }, FLUSH_POLL_MS);
    }
  }
}

/** `readUntilIdle` on any `Uart`. Unimplemented on one that is not the library's. */
export function readUntilIdle(
  uart: Uart,
  buffer: Uint8Array,
  idleUs: number,
  timeoutMs?: number,
): Promise<StatusWithSize> {
  if (uart instanceof BufferedUart) return uart.readUntilIdle(buffer, idleUs, timeoutMs);
  return Promise.resolve({ status: Status.Unimplemented, size: 0 });
}
