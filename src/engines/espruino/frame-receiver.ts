// Stands in for core/rpc/frame-receiver.ts. The engine's built-ins do all the work on each byte.
// As characters, the flag is ~ and the escape is }.

import type { ByteRing } from "../../core/byte-ring.ts";
import { CRC_BYTES, ESCAPE_XOR, MIN_CONTENT_BYTES, RPC_ADDRESS } from "../../core/hdlc-format.ts";
import type { Uint32 } from "../../core/types.ts";
import { engine } from "./engine.ts";

/** The CRC of any bytes that end in their own CRC. */
const SOUND_CRC = 0x2144df1c;
const ADDRESS_BYTE = (RPC_ADDRESS << 1) | 1;

/** Gives "" for what is badly escaped, and so no frame. */
function unescaped(text: string): string {
  let plain = "";
  let done = 0;
  for (let at = text.indexOf("}"); at >= 0; at = text.indexOf("}", done)) {
    if (at + 1 === text.length || text[at + 1] === "}") return "";
    plain += text.slice(done, at) + String.fromCharCode(text.charCodeAt(at + 1) ^ ESCAPE_XOR);
    done = at + 2;
  }
  return plain + text.slice(done);
}

export class FrameReceiver {
  readonly decoder = { payloadStart: 2, payloadEnd: 0 };
  damagedFrames: Uint32 = 0;
  /** The engine's CRC takes no running value, so a long run of noise counts here too. */
  oversizedFrames: Uint32 = 0;
  misaddressedFrames: Uint32 = 0;
  private text: string = "";

  constructor(private readonly buffer: Uint8Array) {}

  next(queue: ByteRing): boolean {
    const { buffer } = this;
    while (queue.size() > 0) {
      const start = queue.readIndex();
      const end = Math.min(start + queue.size(), queue.bytes.length);
      const waiting = engine.E.toString(queue.bytes.subarray(start, end));
      const flag = waiting.indexOf("~");
      queue.consume(flag < 0 ? end - start : flag + 1);
      const text = this.text + (flag < 0 ? waiting : waiting.slice(0, flag));
      this.text = flag < 0 ? text.slice(0, 2 * buffer.length + 1) : "";
      if (flag < 0 || text === "") continue;

      const frame = text.length > 2 * buffer.length ? text : unescaped(text);
      if (frame.length > buffer.length) {
        this.oversizedFrames++;
      } else if (frame.length < MIN_CONTENT_BYTES || engine.E.CRC32(frame) !== SOUND_CRC) {
        this.damagedFrames++;
      } else if (frame.charCodeAt(0) !== ADDRESS_BYTE) {
        this.misaddressedFrames++;
      } else {
        buffer.set(engine.E.toUint8Array(frame));
        this.decoder.payloadEnd = frame.length - CRC_BYTES;
        return true;
      }
    }
    return false;
  }
}
