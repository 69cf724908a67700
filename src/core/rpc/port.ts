import { Status } from "../status.ts";
import type { Uint32 } from "../types.ts";
import type { Channel, ChannelOutput } from "./channel.ts";
import type { Encode } from "./fields.ts";
import { beginPacket, endPacket, PacketType, type MethodKey } from "./packet.ts";
import { ProtoWriter } from "./proto-writer.ts";

/** Totals since the server was made. */
export interface RpcCounters {
  /** Undecodable, meant for a client, or for an unknown channel. */
  ignoredPackets: number;
  /** Those that a channel's output did not take. */
  unsentPackets: number;
  /** Calls refused or ended with an error packet. */
  failedCalls: number;
}

/** The server's end of one channel. */
export class Port {
  readonly id: number;
  private readonly output: ChannelOutput;
  private readonly buffer: Uint8Array;
  private readonly writer: ProtoWriter;

  constructor(
    channel: Channel,
    private readonly counters: RpcCounters,
  ) {
    this.id = channel.id;
    this.output = channel.output;
    this.buffer = new Uint8Array(channel.output.maxPacketBytes);
    this.writer = new ProtoWriter(this.buffer);
  }

  /** Throws, having sent nothing, if the message cannot be encoded. */
  send(
    type: PacketType,
    key: MethodKey,
    callId: Uint32,
    status: Status,
    encode?: Encode<never>,
    message?: unknown,
  ): Status {
    const writer = this.writer;
    beginPacket(writer);
    if (encode) encode(writer, message as never);
    const size = endPacket(writer, type, this.id, key.serviceId, key.methodId, callId, status);
    if (size < 0 && encode) throw new Error("the response is too large or too deep");
    const sent = size < 0 ? Status.ResourceExhausted : this.output.send(this.buffer, size);
    if (sent !== Status.Ok) this.counters.unsentPackets++;
    return sent;
  }

  sendError(key: MethodKey, callId: Uint32, status: Status): void {
    this.counters.failedCalls++;
    void this.send(PacketType.ServerError, key, callId, status);
  }
}
