// HDLC unnumbered-information frames, as Pigweed's C++ writes and reads them.

export { FrameDecoder } from "./hdlc-decoder.ts";
export { encodeFrame, uiFrame } from "./hdlc-encoder.ts";
export * from "./hdlc-format.ts";
