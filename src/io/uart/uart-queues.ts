import { ByteRing } from "../../core/byte-ring.ts";
import { FLAG } from "../../core/hdlc-format.ts";
import type { Uint32 } from "../../core/types.ts";
import { HANDLERS_PREEMPT, maskInterrupts, restoreInterrupts } from "../interrupts.ts";
import { Signal } from "../signal.ts";
import { MASKED_BYTES, stageWrite, STAGING_ATTEMPTS } from "../staged-write.ts";
import type { LineGaps } from "./line-gaps.ts";
import type { UartCounters, UartOptions } from "./uart.ts";

/** Flags for `acceptByte`, in the order of a PL011's data register. */
export const RECEIVE_FRAMING_ERROR = 1;
export const RECEIVE_PARITY_ERROR = 2;
export const RECEIVE_BREAK = 4;
/** Bytes next to this one were lost; it is sound itself. */
export const RECEIVE_OVERRUN = 8;
const RECEIVE_DAMAGE = RECEIVE_FRAMING_ERROR | RECEIVE_PARITY_ERROR | RECEIVE_BREAK;

const DEFAULT_BUFFER_BYTES = 256;

/** The part of a buffered UART that its interrupt handler shares with the application. */
export class UartQueues {
  readonly receiveQueue: ByteRing;
  /** Logs from interrupts may share it, so add to it with interrupts masked. */
  readonly transmitQueue: ByteRing;
  protected readonly progress: Signal = new Signal();
  /** `progress` is raised once this many bytes have come; 0 for never. */
  protected wakeAtReceived: number = 0;
  /** `progress` is raised once there is room for this many; 0 for never. */
  protected wakeAtRoom: number = 0;
  /** Set once a read has asked for them. */
  protected gaps: LineGaps | undefined = undefined;
  private watcher: Signal = this.progress;
  protected isWatched: boolean = false;
  private isInFrame: boolean = true;
  private overruns: Uint32 = 0;
  private framingErrors: Uint32 = 0;
  private parityErrors: Uint32 = 0;
  private lostBytes: Uint32 = 0;

  constructor(options: UartOptions) {
    this.receiveQueue = new ByteRing(options.receiveBufferBytes ?? DEFAULT_BUFFER_BYTES);
    this.transmitQueue = new ByteRing(options.transmitBufferBytes ?? DEFAULT_BUFFER_BYTES);
  }

  /** @native */
  counters(): UartCounters {
    return {
      overruns: this.overruns,
      framingErrors: this.framingErrors,
      parityErrors: this.parityErrors,
      lostBytes: this.lostBytes,
    };
  }

  /**
   * For a reader that takes HDLC frames from `receiveQueue` itself. Each wake-up costs more than
   * dozens of bytes do, so `signal` is raised only when a frame ends or the queue is half full.
   */
  watchReceived(signal: Signal): void {
    this.watcher = signal;
    this.isWatched = true;
  }

  /**
   * For the handler: queues a received byte, or counts why not.
   * @native
   */
  protected acceptByte(byte: number, flags: number): void {
    const gaps = this.gaps;
    if (gaps !== undefined) gaps.noteArrival((flags & RECEIVE_DAMAGE) === 0);
    if ((flags & RECEIVE_OVERRUN) !== 0) this.countOverrun();
    if ((flags & (RECEIVE_FRAMING_ERROR | RECEIVE_BREAK)) !== 0) {
      this.framingErrors = (this.framingErrors + 1) >>> 0;
    } else if ((flags & RECEIVE_PARITY_ERROR) !== 0) {
      this.parityErrors = (this.parityErrors + 1) >>> 0;
    } else if (!this.receiveQueue.push(byte)) {
      this.lostBytes = (this.lostBytes + 1) >>> 0;
    } else if (this.isWatched) {
      if (byte === FLAG && this.isInFrame) this.watcher.raise();
      this.isInFrame = byte !== FLAG;
    }
  }

  /** For an engine that receives by itself: queues up to `count` bytes, and counts the rest. */
  protected acceptBatch(bytes: Uint8Array, count: number): void {
    this.gaps?.noteArrival(false);
    const lost = bytes.length - this.receiveQueue.write(bytes, 0, count);
    this.lostBytes = (this.lostBytes + lost) >>> 0;
    if (this.isWatched) this.watcher.raise();
  }

  /** For a handler that has put a whole packet in place in `receiveQueue`. It marks no gaps. */
  protected acceptInPlace(count: number): void {
    this.receiveQueue.commit(count);
    if (this.isWatched) this.watcher.raise();
  }

  /** @native */
  protected countOverrun(): void {
    this.overruns = (this.overruns + 1) >>> 0;
  }

  /**
   * For the end of the handler. It wakes the application only if that has work to do.
   * @native
   */
  protected notify(): void {
    const received = this.wakeAtReceived;
    const room = this.wakeAtRoom;
    if (
      (received > 0 && this.receiveQueue.size() >= received) ||
      (room > 0 && this.transmitQueue.free() >= room)
    ) {
      this.progress.raise();
    }
    if (this.isWatched && this.receiveQueue.size() >= this.receiveQueue.free())
      this.watcher.raise();
  }

  /**
   * Queues as much of `bytes` from `start` as fits, or nothing if that is fewer than `least`.
   * @native
   */
  protected enqueue(bytes: Uint8Array, start: number, least: number): number {
    const queue = this.transmitQueue;
    if (HANDLERS_PREEMPT && bytes.length - start > MASKED_BYTES) {
      for (let attempt = 0; attempt < STAGING_ATTEMPTS; attempt++) {
        const written = queue.writtenInAll();
        const count = Math.min(bytes.length - start, queue.free());
        if (count < least) return 0;
        if (stageWrite(queue, bytes, start, count, written)) return count;
      }
    }
    const state = maskInterrupts();
    const count = queue.free() < least ? 0 : queue.write(bytes, start, bytes.length);
    restoreInterrupts(state);
    return count;
  }
}
