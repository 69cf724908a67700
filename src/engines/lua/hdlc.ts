// purslane.hdlc

import { crc32 as crcOfBytes } from "../../core/crc32.ts";
import { FrameDecoder } from "../../core/hdlc-decoder.ts";
import { encodeFrame } from "../../core/hdlc-encoder.ts";
import * as format from "../../core/hdlc-format.ts";
import { Status, statusName } from "../../core/status.ts";
import { bytesOf, stringOf } from "./bytes.ts";
import { checkInteger, checkRange, checkSelf, checkType, MAX_UINT32 } from "./checks.ts";
import { joinHalves } from "./values.ts";

export { LOG_ADDRESS, RPC_ADDRESS } from "../../core/hdlc-format.ts";

const MAX_BUFFER_BYTES = 1048576;

interface DecoderEvent {
  readonly status: string;
  readonly address?: number;
  readonly control?: number;
  readonly payload?: string;
}

interface Decoder {
  process(bytes: string): DecoderEvent[];
}

export function uiFrame(address: number, payload: string): string {
  address = checkInteger("uiFrame: address", address);
  checkType("uiFrame: payload", payload, "string");
  const out = new Uint8Array(format.maxEncodedFrameSize(payload.length));
  return stringOf(out, 0, encodeFrame(address, bytesOf(payload), payload.length, out, 0));
}

function eventOf(frames: FrameDecoder): DecoderEvent {
  const status = statusName(frames.status);
  if (frames.status !== Status.Ok) return { status };
  return {
    status,
    address: joinHalves(frames.addressLow, frames.addressHigh),
    control: frames.control,
    payload: stringOf(frames.buffer, frames.payloadStart, frames.payloadEnd),
  };
}

export function decoder(bufferSize: number): Decoder {
  bufferSize = checkRange("decoder: bufferSize", bufferSize, MAX_BUFFER_BYTES);
  const frames = new FrameDecoder(new Uint8Array(bufferSize));
  const object: Decoder = {
    process(bytes: string): DecoderEvent[] {
      checkSelf("process", this, object);
      checkType("process: bytes", bytes, "string");
      const input = bytesOf(bytes);
      const events: DecoderEvent[] = [];
      let position = 0;
      while (position < input.length) {
        position = frames.process(input, position, input.length);
        if (frames.status !== Status.Unavailable) events.push(eventOf(frames));
      }
      return events;
    },
  };
  return object;
}

export function crc32(bytes: string): number {
  checkType("crc32: bytes", bytes, "string");
  return crcOfBytes(bytesOf(bytes));
}

export function maxEncodedFrameSize(payloadSize: number): number {
  payloadSize = checkRange("maxEncodedFrameSize: payloadSize", payloadSize, MAX_UINT32);
  return format.maxEncodedFrameSize(payloadSize);
}

export function maxEncodedFrameSizeFor(address: number, payload: string): number {
  address = checkInteger("maxEncodedFrameSizeFor: address", address);
  checkType("maxEncodedFrameSizeFor: payload", payload, "string");
  return format.maxEncodedFrameSizeFor(address, bytesOf(payload));
}

export function maxSafePayloadSize(frameSize: number): number {
  frameSize = checkRange("maxSafePayloadSize: frameSize", frameSize, MAX_UINT32);
  return format.maxSafePayloadSize(frameSize);
}

export function requiredBufferSizeForFrameSize(frameSize: number): number {
  frameSize = checkRange("requiredBufferSizeForFrameSize: frameSize", frameSize, MAX_UINT32);
  return format.requiredBufferSizeForFrameSize(frameSize);
}
