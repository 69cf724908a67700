import { CRC_START, crcStep } from "./crc32.ts";
import {
  CRC_BYTES,
  ESCAPE,
  ESCAPE_XOR,
  FLAG,
  maxEncodedFrameSize,
  UI_CONTROL,
} from "./hdlc-format.ts";
import type { Int64 } from "./types.ts";
import { high32, low32 } from "./values.ts";

/** @native */
function putEscaped(out: Uint8Array, position: number, byte: number): number {
  if (byte === FLAG || byte === ESCAPE) {
    out[position++] = ESCAPE;
    byte ^= ESCAPE_XOR;
  }
  out[position++] = byte;
  return position;
}

/**
 * Writes the frame for the first `size` bytes of `payload` at `position`. The caller makes sure
 * that it fits: see `maxEncodedFrameSize`.
 * @returns the position after the frame.
 * @native
 */
export function encodeFrame(
  address: Int64,
  payload: Uint8Array,
  size: number,
  out: Uint8Array,
  position: number,
): number {
  let crc = CRC_START;
  out[position++] = FLAG;

  // Seven bits a byte, above a bit that marks the last byte.
  let low = low32(address);
  let high = high32(address);
  while (low > 0x7f || high !== 0) {
    const byte = (low << 1) & 0xfe;
    crc = crcStep(crc, byte);
    position = putEscaped(out, position, byte);
    low = ((low >>> 7) | (high << 25)) >>> 0;
    high >>>= 7;
  }
  const lastAddressByte = (low << 1) | 1;
  position = putEscaped(out, position, lastAddressByte);
  out[position++] = UI_CONTROL;
  crc = crcStep(crcStep(crc, lastAddressByte), UI_CONTROL);

  for (let i = 0; i < size; i++) {
    const byte = payload[i];
    crc = crcStep(crc, byte);
    position = putEscaped(out, position, byte);
  }

  crc = ~crc;
  for (let i = 0; i < CRC_BYTES; i++) {
    position = putEscaped(out, position, crc & 0xff);
    crc >>= 8;
  }
  out[position++] = FLAG;
  return position;
}

/** A whole frame in a new array. */
export function uiFrame(address: Int64, payload: Uint8Array): Uint8Array {
  const out = new Uint8Array(maxEncodedFrameSize(payload.length));
  return out.subarray(0, encodeFrame(address, payload, payload.length, out, 0));
}
