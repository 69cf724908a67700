// A frame is FLAG, escaped (address, control, payload, CRC), FLAG.

import type { Int64 } from "./types.ts";
import { high32, low32 } from "./values.ts";
import { varintSize } from "./varint.ts";

export const FLAG = 0x7e;
export const ESCAPE = 0x7d;
export const ESCAPE_XOR = 0x20;
export const UI_CONTROL = 0x03;
export const CRC_BYTES = 4;
/** One byte of address, control and the CRC. */
export const MIN_CONTENT_BYTES = 6;

export const LOG_ADDRESS = 1;
export const RPC_ADDRESS = 82;

const MAX_ESCAPED_ADDRESS_BYTES = 19;
/** Two flags, and control and CRC with every byte escaped. */
const MAX_FIXED_BYTES = 12;

/**
 * The most that a payload of this size can take on the wire, at any address.
 * @comptime
 */
export function maxEncodedFrameSize(payloadSize: number): number {
  return MAX_FIXED_BYTES + MAX_ESCAPED_ADDRESS_BYTES + 2 * payloadSize;
}

/** The most that this payload can take on the wire at this address. */
export function maxEncodedFrameSizeFor(address: Int64, payload: Uint8Array): number {
  const addressBytes = varintSize(low32(address), high32(address));
  let size = MAX_FIXED_BYTES + Math.min(2 * addressBytes, MAX_ESCAPED_ADDRESS_BYTES);
  for (let i = 0; i < payload.length; i++) {
    size += payload[i] === FLAG || payload[i] === ESCAPE ? 2 : 1;
  }
  return size;
}

/**
 * The largest payload whose frame always fits in `frameSize` bytes.
 * @comptime
 */
export function maxSafePayloadSize(frameSize: number): number {
  return Math.max(0, Math.floor((frameSize - maxEncodedFrameSize(0)) / 2));
}

/**
 * The decoder buffer that holds any frame of up to `frameSize` bytes on the wire.
 * @comptime
 */
export function requiredBufferSizeForFrameSize(frameSize: number): number {
  return frameSize < MIN_CONTENT_BYTES ? MIN_CONTENT_BYTES : frameSize - 2;
}
