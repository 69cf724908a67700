import { uiFrame } from "./hdlc-encoder.ts";
import type { FrameWriter } from "./rpc/channel.ts";
import type { Status } from "./status.ts";
import type { Int64 } from "./types.ts";

/** Sends `payload` as one frame, in one call of `write`, and gives that call's status. */
export function writeUiFrame(address: Int64, payload: Uint8Array, writer: FrameWriter): Status {
  return writer.write(uiFrame(address, payload));
}
