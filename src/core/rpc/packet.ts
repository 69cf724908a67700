// pw_rpc's RpcPacket, in the field order of Pigweed's C++.

import { tokenHash } from "../token-hash.ts";
import type { Uint32 } from "../types.ts";
import { WireType, type ProtoReader } from "./proto-reader.ts";
import type { ProtoWriter } from "./proto-writer.ts";

/** Even types go to the server, odd ones to the client. */
export enum PacketType {
  Request = 0,
  Response = 1,
  ClientStream = 2,
  ClientError = 4,
  ServerError = 5,
  ServerStream = 7,
  ClientRequestCompletion = 8,
}

enum Tag {
  Type = 0x08,
  ChannelId = 0x10,
  ServiceId = 0x1d,
  MethodId = 0x25,
  Payload = 0x2a,
  Status = 0x30,
  CallId = 0x38,
}

export const DEFAULT_CHANNEL_ID = 1;
/** The id of a call that the server opened unrequested. */
export const OPEN_CALL_ID = 0xffffffff;
/** The most that a packet of under 16 KB adds to its payload. */
export const MAX_PACKET_OVERHEAD = 29;

export const LOGS_SERVICE_ID: Uint32 = tokenHash("pw.log.Logs");
export const LISTEN_METHOD_ID: Uint32 = tokenHash("Listen");

/** After the payload's tag and the first byte of its length. */
const PAYLOAD_START = 2;

export interface MethodKey {
  readonly serviceId: Uint32;
  readonly methodId: Uint32;
}

/** What names a call, and so every packet of it. */
export interface CallKey extends MethodKey {
  readonly channelId: Uint32;
  readonly callId: Uint32;
}

/** Whether a packet belongs to a call. Peers from before call ids send 0, which suits any. */
export function isOfCall(packet: CallKey, call: CallKey): boolean {
  if (packet.methodId !== call.methodId || packet.serviceId !== call.serviceId) return false;
  if (packet.channelId !== call.channelId) return false;
  return isOfCallId(packet.callId, call.callId);
}

export function isOfCallId(id: Uint32, callId: Uint32): boolean {
  return id === callId || id === 0 || id === OPEN_CALL_ID || callId === OPEN_CALL_ID;
}

/** The last packet decoded. */
export class Packet implements CallKey {
  type: Uint32 = 0;
  channelId: Uint32 = 0;
  serviceId: Uint32 = 0;
  methodId: Uint32 = 0;
  callId: Uint32 = 0;
  status: Uint32 = 0;
  payloadStart: number = 0;
  payloadEnd: number = 0;

  /**
   * Leaves `reader` open on the payload.
   * @returns false if the bytes are no packet, or one without a channel, service or method.
   * @native @ram
   */
  decode(reader: ProtoReader, start: number, end: number): boolean {
    this.clear();
    reader.open(start, end);
    for (let tag: Uint32 = reader.nextTag(); tag !== 0; tag = reader.nextTag()) {
      const wireType = tag & 7;
      if (tag === Tag.Payload) {
        this.payloadStart = reader.delimited();
        this.payloadEnd = reader.position;
      } else if (wireType === WireType.Varint || wireType === WireType.Fixed32) {
        this.store(tag, wireType === WireType.Varint ? reader.varint() : reader.fixed32());
      } else {
        reader.skip();
      }
    }
    if (reader.failed) return false;
    reader.open(this.payloadStart, this.payloadEnd);
    return this.channelId !== 0 && this.serviceId !== 0 && this.methodId !== 0;
  }

  /**
   * @param keys a service's id and a method's, for each method.
   * @returns which of them the packet is for, or their number if none.
   * @native @ram
   */
  methodIndex(keys: Uint32Array): number {
    let at = 0;
    while (at < keys.length && (keys[at] !== this.serviceId || keys[at + 1] !== this.methodId))
      at += 2;
    return at >> 1;
  }

  /** @native */
  private store(tag: Uint32, value: Uint32): void {
    if (tag === Tag.Type) this.type = value;
    else if (tag === Tag.ChannelId) this.channelId = value;
    else if (tag === Tag.ServiceId) this.serviceId = value;
    else if (tag === Tag.MethodId) this.methodId = value;
    else if (tag === Tag.CallId) this.callId = value;
    else if (tag === Tag.Status) this.status = value;
  }

  /** @native */
  private clear(): void {
    this.type = 0;
    this.channelId = 0;
    this.serviceId = 0;
    this.methodId = 0;
    this.callId = 0;
    this.status = 0;
    this.payloadStart = 0;
    this.payloadEnd = 0;
  }
}

/**
 * The payload comes first, so its fields can be written in place between this and `endPacket`.
 * @native @ram
 */
export function beginPacket(writer: ProtoWriter): void {
  writer.reset();
  writer.openLength(Tag.Payload);
}

/**
 * @returns the packet's size, or -1 if it does not fit the writer's buffer.
 * @native @ram
 */
export function endPacket(
  writer: ProtoWriter,
  type: PacketType,
  channelId: Uint32,
  serviceId: Uint32,
  methodId: Uint32,
  callId: Uint32,
  status: Uint32,
): number {
  if (writer.failed) return -1;
  if (writer.position === PAYLOAD_START) writer.reset();
  else writer.closeLength(PAYLOAD_START);
  writer.varint(Tag.Type, type, 0);
  writer.varint(Tag.ChannelId, channelId, 0);
  writer.fixed32(Tag.ServiceId, serviceId);
  writer.fixed32(Tag.MethodId, methodId);
  if (status !== 0) writer.varint(Tag.Status, status, 0);
  if (callId !== 0) writer.varint(Tag.CallId, callId, 0);
  return writer.failed ? -1 : writer.position;
}
