import { Status } from "../status.ts";
import type { Uint32 } from "../types.ts";
import { Call, type CallOwner, type Route } from "./call.ts";
import type { Channel } from "./channel.ts";
import { DEFAULT_CHANNEL_ID, isOfCallId, OPEN_CALL_ID, Packet, PacketType } from "./packet.ts";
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
  answering: number = 0;
  private readonly ports: readonly Port[];
  private readonly routes: Route[] = [];
  /** Their ids, for `Packet.methodIndex`. */
  private readonly routeKeys: Uint32Array;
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
    const keys: Uint32[] = [];
    for (let i = 0, service; (service = services[i]); i++) {
      const { id: serviceId, methods, handlers } = service;
      for (let j = 0, method; (method = methods[j]); j++) {
        this.routes.push({ serviceId, methodId: method.id, method, handlers });
        keys.push(serviceId, method.id);
      }
    }
    this.routeKeys = new Uint32Array(keys);
    this.maxCalls = options?.maxCalls ?? DEFAULT_MAX_CALLS;
    if (!haveDistinctIds(services) || !haveDistinctIds(channels)) {
      throw new Error("RPC services and channels need distinct ids above 0");
    }
  }

  openCalls(): number {
    return this.calls.length + this.answering;
  }

  processPacket(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Status {
    if (bytes !== this.source) this.reader = new ProtoReader((this.source = bytes));
    const packet = this.packet;
    if (!packet.decode(this.reader, start, end)) return this.ignore(Status.DataLoss);
    const type = packet.type;
    if (type & 1) return this.ignore(Status.InvalidArgument);
    const port = withId(this.ports, packet.channelId);
    if (!port) return this.ignore(Status.Unavailable);

    const callId = packet.callId;
    const route: Route | undefined = this.routes[packet.methodIndex(this.routeKeys)];
    const call = this.calls.length > 0 ? this.findCall(port, route, callId) : undefined;
    if (type === PacketType.ClientError) {
      call?.close(packet.status);
    } else if (!route) {
      port.sendError(packet, callId, Status.NotFound);
    } else if (type === PacketType.Request) {
      call?.close(Status.Cancelled);
      this.start(port, route, callId);
    } else if (type !== PacketType.ClientStream && type !== PacketType.ClientRequestCompletion) {
      return this.ignore(Status.DataLoss);
    } else if (call) {
      this.continueCall(call, type);
    } else {
      port.sendError(packet, callId, Status.FailedPrecondition);
    }
    return Status.Ok;
  }

  openUnrequested(
    service: Service,
    handlerName: string,
    channelId: number = DEFAULT_CHANNEL_ID,
  ): Status {
    const port = withId(this.ports, channelId);
    const route = this.routes.filter(
      (each) => each.serviceId === service.id && each.method.name === handlerName,
    )[0];
    if (!port) return Status.Unavailable;
    if (!route || withId(this.services, service.id) !== service) return Status.NotFound;
    this.reader.open(0, 0);
    this.start(port, route, OPEN_CALL_ID);
    return Status.Ok;
  }

  private ignore(status: Status): Status {
    this.counters.ignoredPackets++;
    return status;
  }

  private findCall(port: Port, route: Route | undefined, callId: Uint32): Call | undefined {
    for (let i = 0, call; (call = this.calls[i]); i++) {
      if (call.route !== route || call.port !== port || !isOfCallId(callId, call.callId)) continue;
      if (call.callId === OPEN_CALL_ID) call.callId = callId;
      return call;
    }
    return undefined;
  }

  private start(port: Port, route: Route, callId: Uint32): void {
    const { method } = route;
    const request = method.readsStream ? undefined : method.decode(this.reader);
    if (this.reader.failed) {
      port.sendError(route, callId, Status.DataLoss);
    } else if (this.calls.length >= this.maxCalls && !this.endStalestCall()) {
      port.sendError(route, callId, Status.ResourceExhausted);
    } else {
      new Call(this, port, route, callId).run(request);
    }
  }

  private continueCall(call: Call, type: PacketType): void {
    if (type === PacketType.ClientRequestCompletion) return call.receive(undefined);
    // These errors end the call at the client, so it must not linger here.
    if (!call.route.method.readsStream) return call.fail(Status.InvalidArgument);
    if (call.hasAllRequests) return call.fail(Status.FailedPrecondition);
    const request = call.route.method.decode(this.reader);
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
