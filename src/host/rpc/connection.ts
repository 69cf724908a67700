// The calls on one channel of one link.
import { FrameDecoder, RPC_ADDRESS } from "../../core/hdlc.ts";
import { DEFAULT_CHANNEL_ID, isOfCall, OPEN_CALL_ID, PacketType } from "../../core/rpc/packet.ts";
import { Status } from "../../core/status.ts";
import { MAX_FRAME_BYTES } from "../monitor/limits.ts";
import type { Link } from "../../base/link.ts";
import { ClientCall, type CallPlan } from "./call.ts";
import { RpcError } from "./error.ts";
import { isLogPacket } from "./log-entries.ts";
import { decodePacket, packetFrame, type OutgoingPacket, type RpcPacket } from "./packets.ts";

export const DEFAULT_TIMEOUT_MS = 5000;
/** Where Pigweed's Python wraps. */
const CALL_ID_LIMIT = 2 ** 21;
const CLIENT_BOUND = [PacketType.Response, PacketType.ServerError, PacketType.ServerStream];

export interface RpcClientOptions {
  /** 1 by default. */
  readonly channelId?: number;
  /**
   * How long a call with a single response waits for it after the last request, unless the call
   * has a deadline of its own. 5 seconds by default.
   */
  readonly timeoutMs?: number;
}

/** Totals since the client was made. */
export interface RpcClientCounters {
  /** Bytes between two flags that were no sound frame, plain text among them. */
  damagedFrames: number;
  /** Undecodable, meant for a server, or for another channel. */
  ignoredPackets: number;
  /** Those that came for no open call, as a reply after its deadline does. */
  latePackets: number;
}

function checkTimeout(timeoutMs: number | undefined): void {
  if (timeoutMs !== undefined && !(timeoutMs >= 0)) {
    throw new RangeError(`timeoutMs must be 0 or more, not ${timeoutMs}`);
  }
}

export class Connection {
  readonly counters: RpcClientCounters = { damagedFrames: 0, ignoredPackets: 0, latePackets: 0 };
  /** Whether any packet has come on this channel. */
  hasHeardDevice = false;
  readonly #channelId: number;
  readonly #timeoutMs: number;
  readonly #decoder = new FrameDecoder(new Uint8Array(MAX_FRAME_BYTES));
  readonly #calls = new Map<number, ClientCall<unknown>>();
  readonly #writes = new Set<Promise<void>>();
  #unsubscribe: (() => void) | undefined;
  // Not from 1, or the replies owed to a host that has just restarted would pass for ours.
  #lastCallId = Math.floor(Math.random() * CALL_ID_LIMIT);

  constructor(
    private readonly link: Link,
    { channelId = DEFAULT_CHANNEL_ID, timeoutMs = DEFAULT_TIMEOUT_MS }: RpcClientOptions = {},
  ) {
    if (channelId === 0 || channelId >>> 0 !== channelId) {
      throw new RangeError(`channelId must be an integer from 1 to 2^32 - 1, not ${channelId}`);
    }
    checkTimeout(timeoutMs);
    this.#channelId = channelId;
    this.#timeoutMs = timeoutMs;
    this.#unsubscribe = link.onData((bytes) => this.#receive(bytes));
  }

  /** The call starts with the iteration. */
  async *call<Response>(plan: CallPlan<Response>): AsyncGenerator<Response, void, undefined> {
    const { name, serviceId, methodId } = plan.method;
    checkTimeout(plan.timeoutMs);
    if (!this.#unsubscribe) throw new RpcError(name, Status.Cancelled, "the client is closed");
    const callId = this.#nextCallId();
    const call = new ClientCall({ channelId: this.#channelId, serviceId, methodId, callId }, plan, {
      replyTimeoutMs: this.#timeoutMs,
      send: (packet) => this.#send(packet),
      forget: () => this.#calls.delete(callId),
    });
    this.#calls.set(callId, call);
    yield* call.responses();
  }

  /** Cancels the open calls, and resolves once the link has taken that news. */
  async close(): Promise<void> {
    this.#unsubscribe?.();
    this.#unsubscribe = undefined;
    for (const call of this.#calls.values()) call.cancel(Status.Cancelled, "the client was closed");
    await Promise.allSettled(this.#writes);
  }

  #nextCallId(): number {
    do this.#lastCallId = (this.#lastCallId + 1) % CALL_ID_LIMIT;
    while (this.#lastCallId === 0 || this.#calls.has(this.#lastCallId));
    return this.#lastCallId;
  }

  async #send(packet: OutgoingPacket): Promise<void> {
    const write = this.link.write(packetFrame(packet));
    this.#writes.add(write);
    await write.finally(() => this.#writes.delete(write));
  }

  #receive(bytes: Uint8Array): void {
    const decoder = this.#decoder;
    for (let position = 0; position < bytes.length;) {
      position = decoder.process(bytes, position, bytes.length);
      if (decoder.status === Status.Ok) {
        if (decoder.address() === RPC_ADDRESS) this.#dispatch(decodePacket(decoder.payload()));
      } else if (decoder.status !== Status.Unavailable) {
        this.counters.damagedFrames++;
      }
    }
  }

  #dispatch(packet: RpcPacket | undefined): void {
    if (packet?.channelId !== this.#channelId || !CLIENT_BOUND.includes(packet.type)) {
      this.counters.ignoredPackets++;
      return;
    }
    this.hasHeardDevice = true;
    const isUnrequested = packet.callId === 0 || packet.callId === OPEN_CALL_ID;
    const candidates = isUnrequested ? [...this.#calls.values()] : [this.#calls.get(packet.callId)];
    const call = candidates.find((each) => each && isOfCall(packet, each.key));
    if (call) return call.receive(packet);
    // Pigweed firmware streams its logs unasked, and an error from us would end that.
    if (isUnrequested && isLogPacket(packet)) return;
    this.counters.latePackets++;
    if (packet.type !== PacketType.ServerStream) return;
    const error = { type: PacketType.ClientError, status: Status.FailedPrecondition };
    // If this is lost, the stream's next packet brings us here again.
    this.#send({ ...packet, ...error, payload: undefined }).catch(() => {});
  }
}
