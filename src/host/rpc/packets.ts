// The device's packet codec, with a new array for each packet.
import { RPC_ADDRESS, uiFrame } from "../../core/hdlc.ts";
import {
  beginPacket,
  endPacket,
  MAX_PACKET_OVERHEAD,
  Packet,
  type CallKey,
  type PacketType,
} from "../../core/rpc/packet.ts";
import { ProtoReader } from "../../core/rpc/proto-reader.ts";
import { ProtoWriter } from "../../core/rpc/proto-writer.ts";
import type { Status } from "../../core/status.ts";

/** What a payload of 16 KB or more can add to its length. */
const LONG_LENGTH_BYTES = 3;

export interface RpcPacket extends CallKey {
  readonly type: PacketType;
  readonly status: Status;
  readonly payload: Uint8Array;
}

export type OutgoingPacket = CallKey & Partial<RpcPacket> & { readonly type: PacketType };

export function encodePacket(packet: OutgoingPacket): Uint8Array {
  const { type, channelId, serviceId, methodId, callId, status = 0 } = packet;
  const { payload = new Uint8Array() } = packet;
  const buffer = new Uint8Array(payload.length + MAX_PACKET_OVERHEAD + LONG_LENGTH_BYTES);
  const writer = new ProtoWriter(buffer);
  beginPacket(writer);
  writer.append(payload);
  const size = endPacket(writer, type, channelId, serviceId, methodId, callId, status);
  return buffer.subarray(0, size);
}

export function packetFrame(packet: OutgoingPacket): Uint8Array {
  return uiFrame(RPC_ADDRESS, encodePacket(packet));
}

/** The payload is a view of `bytes`. */
export function decodePacket(bytes: Uint8Array): RpcPacket | undefined {
  const packet = new Packet();
  if (!packet.decode(new ProtoReader(bytes), 0, bytes.length)) return undefined;
  const { payloadStart, payloadEnd, ...fields } = packet;
  return { ...fields, payload: bytes.subarray(payloadStart, payloadEnd) };
}
