import type { ByteRing } from "../../core/byte-ring.ts";
import type { Uint32 } from "../../core/types.ts";
import { micros } from "../clock.ts";

export enum FrameState {
  Open,
  Ended,
  TooLong,
}

/** Where the line was idle between the bytes of a receive queue, as the interrupt saw it. */
export class LineGaps {
  /** Two bytes that arrive this far apart are in different frames. */
  gapUs: number = 0;
  /** Of the frame that `take` last added to. */
  state: FrameState = FrameState.Open;
  /** Beside each byte of the queue: 1 if a gap came before it. */
  private readonly starts: Uint8Array;
  private lastUs: Uint32 = micros();
  /** It outlasts bytes that are dropped. */
  private hasGap: boolean = false;

  constructor(private readonly queue: ByteRing) {
    this.starts = new Uint8Array(queue.bytes.length);
  }

  /** For the handler: something came, which it is about to queue if it `isSound`. */
  noteArrival(isSound: boolean): void {
    const now = micros();
    if ((now - this.lastUs) >>> 0 >= this.gapUs) this.hasGap = true;
    this.lastUs = now;
    if (!isSound || this.queue.free() === 0) return;
    this.starts[this.queue.writeIndex()] = this.hasGap ? 1 : 0;
    this.hasGap = false;
  }

  /**
   * How much longer the line must stay idle to end a frame.
   * @native
   */
  leftUs(): number {
    const lastUs = this.lastUs;
    const idleUs = (micros() - lastUs) >>> 0;
    return idleUs < this.gapUs ? (this.gapUs - idleUs) | 0 : 0;
  }

  /**
   * Moves queued bytes to the frame in `buffer[0, size)`, up to the next gap.
   * @returns the frame's new size.
   * @native
   */
  take(buffer: Uint8Array, size: number): number {
    const queue = this.queue;
    // Asked before the queue is, so that a byte that comes in between is not taken for silence.
    const isIdle = this.leftUs() === 0;
    for (; queue.size() > 0; size++) {
      const isNext = size > 0 && this.starts[queue.readIndex()] !== 0;
      if (isNext || size === buffer.length) {
        this.state = isNext ? FrameState.Ended : FrameState.TooLong;
        return size;
      }
      buffer[size] = queue.shift();
    }
    this.state = size > 0 && isIdle && this.leftUs() === 0 ? FrameState.Ended : FrameState.Open;
    return size;
  }
}
