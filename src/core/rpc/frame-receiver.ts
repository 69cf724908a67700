import type { ByteRing } from "../byte-ring.ts";
import { FrameDecoder } from "../hdlc-decoder.ts";
import { RPC_ADDRESS } from "../hdlc-format.ts";
import { Status } from "../status.ts";
import type { Uint32 } from "../types.ts";

/** Finds RPC's frames in a queue of received bytes, and counts whatever else is there. */
export class FrameReceiver {
  readonly decoder: FrameDecoder;
  damagedFrames: Uint32 = 0;
  oversizedFrames: Uint32 = 0;
  misaddressedFrames: Uint32 = 0;

  constructor(buffer: Uint8Array) {
    this.decoder = new FrameDecoder(buffer);
  }

  /**
   * Reads up to the end of the next RPC frame, which is then in `decoder`.
   * @returns false if the bytes that were waiting ran out first.
   * @native
   */
  next(queue: ByteRing): boolean {
    const decoder = this.decoder;
    for (let left = queue.size(); left > 0;) {
      const start = queue.readIndex();
      const end = Math.min(start + left, queue.bytes.length);
      const count = decoder.process(queue.bytes, start, end) - start;
      queue.consume(count);
      left -= count;
      if (decoder.status === Status.DataLoss) {
        this.damagedFrames = (this.damagedFrames + 1) >>> 0;
      } else if (decoder.status === Status.ResourceExhausted) {
        this.oversizedFrames = (this.oversizedFrames + 1) >>> 0;
      } else if (decoder.status === Status.Ok) {
        if (decoder.addressLow === RPC_ADDRESS && decoder.addressHigh === 0) return true;
        this.misaddressedFrames = (this.misaddressedFrames + 1) >>> 0;
      }
    }
    return false;
  }
}
