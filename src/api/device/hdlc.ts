export { crc32 } from "../../core/crc32.ts";
export { FrameDecoder } from "../../core/hdlc-decoder.ts";
export { encodeFrame, uiFrame } from "../../core/hdlc-encoder.ts";
export {
  LOG_ADDRESS,
  maxEncodedFrameSize,
  maxEncodedFrameSizeFor,
  maxSafePayloadSize,
  requiredBufferSizeForFrameSize,
  RPC_ADDRESS,
} from "../../core/hdlc-format.ts";
export { writeUiFrame } from "../../core/hdlc-writer.ts";
export type { FrameWriter } from "../../core/rpc/channel.ts";
