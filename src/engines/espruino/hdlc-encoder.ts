// Stands in for core/hdlc-encoder.ts. The engine's built-ins do all the work on each byte.

import { maxEncodedFrameSize, UI_CONTROL } from "../../core/hdlc-format.ts";
import type { Int64 } from "../../core/types.ts";
import { engine } from "./engine.ts";

export function encodeFrame(
  address: Int64,
  payload: Uint8Array,
  size: number,
  out: Uint8Array,
  position: number,
): number {
  const E = engine.E;
  const header: number[] = [];
  let rest = address as number;
  for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) header.push((rest % 0x80) << 1);
  header.push((rest << 1) | 1, UI_CONTROL);

  const content = E.toString(header, payload.subarray(0, size));
  const crc = E.CRC32(content);
  const checked = content + E.toString(crc & 255, (crc >> 8) & 255, (crc >> 16) & 255, crc >>> 24);
  // As characters, the flag is ~ and the escape is }. A split would take two variables a part.
  const frame = "~" + checked.replaceAll("}", "}]").replaceAll("~", "}^") + "~";
  out.set(E.toUint8Array(frame), position);
  return position + frame.length;
}

export function uiFrame(address: Int64, payload: Uint8Array): Uint8Array {
  const frame = new Uint8Array(maxEncodedFrameSize(payload.length));
  return frame.subarray(0, encodeFrame(address, payload, payload.length, frame, 0));
}
