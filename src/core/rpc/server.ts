import { Status } from "../status.ts";
import type { Uint32 } from "../types.ts";
import { Call, type CallOwner } from "./call.ts";
import type { Channel } from "./channel.ts";
import type { MethodDefinition } from "./definition.ts";
import { DEFAULT_CHANNEL_ID, isOfCall, OPEN_CALL_ID, Packet, PacketType } from "./packet.ts";
import { Port, type RpcCounters } from "./port.ts";
import { ProtoReader } from "./proto-reader.ts";
import type { Service } from "./service.ts";

export interface RpcServerOptions {
  /** How many calls may be open at once; 8 by default. */
  readonly maxCalls?: number;
}

export interface RpcServer {
  readonly counters: Readonly<RpcCounters>;
  openCalls(): number;
  /**
   * Handles the packet in `bytes[start, end)`.
   * @returns Ok, even if the reply is an error. A packet left unanswered gives DataLoss if it is
   * undecodable, InvalidArgument if it is meant for a client, and Unavailable for an unknown channel.
   */
  processPacket(bytes: Uint8Array, start?: number, end?: number): Status;
  /**
   * Starts a call as if an empty request had come. The first client to speak of it takes it over.
   * @returns NotFound for an unknown method, Unavailable for an unknown channel.
   */
  openUnrequested(service: Service, handlerName: string, channelId?: number): Status;
}

const DEFAULT_MAX_CALLS = 8;
/** A host that goes away cancels nothing, so a call that has been silent this long may make room. */
const STALE_AFTER_US = 10_000_000;

/** @param items few enough that a search beats a table. */
function withId<Item extends { readonly id: number }>(
  items: readonly Item[],
  id: number,
): Item | undefined {
  for (let i = 0, item; (item = items[i]); i++) if (item.id === id) return item;
  return undefined;
}

function haveDistinctIds(items: readonly { readonly id: number }[]): boolean {
  const ids = items.map((item) => item.id);
  return ids.every((id, index) => id > 0 && ids.indexOf(id) === index);
}

export class Server implements RpcServer, CallOwner {
  readonly counters: RpcCounters = { ignoredPackets: 0, unsentPackets: 0, failedCalls: 0 };
  readonly calls: Call[] = [];
  private readonly ports: readonly Port[];
  private readonly maxCalls: number;
  private readonly packet: Packet = new Packet();
  private source: Uint8Array = new Uint8Array(0);
  private reader: ProtoReader = new ProtoReader(this.source);

  /** @param clock microseconds, which may wrap at 2^32. */
  constructor(
    private readonly services: readonly Service[],
    channels: readonly Channel[],
    readonly clock: () => Uint32,
    options?: RpcServerOptions,
  ) {
    this.ports = channels.map((channel) => new Port(channel, this.counters));
    this.maxCalls = options?.maxCalls ?? DEFAULT_MAX_CALLS;
    if (!haveDistinctIds(services) || !haveDistinctIds(channels)) {
      throw new Error("RPC services and channels need distinct ids above 0");
    }
  }

  openCalls(): number {
    return this.calls.length;
  }

  processPacket(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Status {
    if (bytes !== this.source) this.reader = new ProtoReader((this.source = bytes));
    const packet = this.packet;
    if (!packet.decode(this.reader, start, end)) return this.ignore(Status.DataLoss);
    const type = packet.type;
    if (type & 1) return this.ignore(Status.InvalidArgument);
    const port = withId(this.ports, packet.channelId);
    if (!port) return this.ignore(Status.Unavailable);

    const call = this.calls.length > 0 ? this.findCall() : undefined;
    const service = withId(this.services, packet.serviceId);
    const method = service && withId(service.methods, packet.methodId);
    if (type === PacketType.ClientError) {
      call?.close(packet.status);
    } else if (!method) {
      port.sendError(packet, Status.NotFound);
    } else if (type === PacketType.Request) {
      call?.close(Status.Cancelled);
      this.start(port, service, method, packet.callId);
    } else if (type !== PacketType.ClientStream && type !== PacketType.ClientRequestCompletion) {
      return this.ignore(Status.DataLoss);
    } else if (call) {
      this.continueCall(call, type);
    } else {
      port.sendError(packet, Status.FailedPrecondition);
    }
    return Status.Ok;
  }

  openUnrequested(
    service: Service,
    handlerName: string,
    channelId: number = DEFAULT_CHANNEL_ID,
  ): Status {
    const port = withId(this.ports, channelId);
    const method = service.methods.filter((each) => each.name === handlerName)[0];
    if (!port) return Status.Unavailable;
    if (!method || withId(this.services, service.id) !== service) return Status.NotFound;
    this.reader.open(0, 0);
    this.start(port, service, method, OPEN_CALL_ID);
    return Status.Ok;
  }

  private ignore(status: Status): Status {
    this.counters.ignoredPackets++;
    return status;
  }

  private findCall(): Call | undefined {
    const packet = this.packet;
    const methodId = packet.methodId;
    for (let i = 0, call; (call = this.calls[i]); i++) {
      if (call.methodId !== methodId || !isOfCall(packet, call)) continue;
      if (call.callId === OPEN_CALL_ID) call.callId = packet.callId;
      return call;
    }
    return undefined;
  }

  private start(port: Port, service: Service, method: MethodDefinition, callId: Uint32): void {
    const call = new Call(this, port, service.id, method, callId);
    const request = method.readsStream ? undefined : method.decode(this.reader);
    if (this.reader.failed) {
      port.sendError(call, Status.DataLoss);
    } else if (this.calls.length >= this.maxCalls && !this.endStalestCall()) {
      port.sendError(call, Status.ResourceExhausted);
    } else {
      call.run(service.handlers, request);
    }
  }

  private continueCall(call: Call, type: PacketType): void {
    if (type === PacketType.ClientRequestCompletion) return call.receive(undefined);
    // These errors end the call at the client, so it must not linger here.
    if (!call.method.readsStream) return call.fail(Status.InvalidArgument);
    if (call.hasAllRequests) return call.fail(Status.FailedPrecondition);
    const request = call.method.decode(this.reader);
    if (this.reader.failed) call.fail(Status.DataLoss);
    else call.receive(request);
  }

  private endStalestCall(): boolean {
    const now = this.clock();
    let stalest: Call | undefined;
    let longestUs = STALE_AFTER_US;
    for (let i = 0, call; (call = this.calls[i]); i++) {
      const silentUs = (now - call.lastActiveUs) >>> 0;
      if (silentUs < longestUs) continue;
      stalest = call;
      longestUs = silentUs;
    }
    stalest?.fail(Status.Aborted);
    return stalest !== undefined;
  }
}
