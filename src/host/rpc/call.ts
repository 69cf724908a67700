// The host's side of one call.
import { PacketType, type CallKey } from "../../core/rpc/packet.ts";
import { RPC_MTU } from "../../core/settings.ts";
import { Status, type ErrorStatus } from "../../core/status.ts";
import { messageOf } from "../../base/errors.ts";
import { RpcError } from "./error.ts";
import type { RemoteMethod } from "./methods.ts";
import type { OutgoingPacket, RpcPacket } from "./packets.ts";

/** A stream whose reader falls this far behind is cancelled. */
export const MAX_UNREAD_RESPONSES = 10_000;
/** Timers overflow past this, which is 24 days. */
const LONGEST_TIMER_MS = 0x7fffffff;

/** With its packet and frame, a request above this may not fit the default MTU. */
const LARGE_REQUEST_BYTES = RPC_MTU - 48;

const DEVICE_ERRORS: Partial<Record<Status, string>> = {
  [Status.NotFound]: "the firmware does not serve this method",
  [Status.DataLoss]: "the device could not decode the request",
  [Status.Internal]: "the handler threw or its response did not fit; see the device's log",
  [Status.ResourceExhausted]: "the device has too many open calls or unread requests",
  [Status.FailedPrecondition]: "the device knows no such call; it may have restarted",
};

/** Browsers have no setImmediate. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}

export interface CallOptions {
  /** The deadline of the whole call, from its start. */
  readonly timeoutMs?: number;
  /** Cancels the call at both ends. */
  readonly signal?: AbortSignal;
}

export interface CallPlan<Response> extends CallOptions {
  readonly method: RemoteMethod;
  /** Encoded. Exactly one, unless the method reads a stream. */
  readonly requests: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  readonly decode: (payload: Uint8Array) => Response;
}

export interface CallLink {
  /** How long a single response may take after the last request, where a call has no deadline. */
  readonly replyTimeoutMs: number;
  send(packet: OutgoingPacket): Promise<void>;
  forget(): void;
}

export class ClientCall<Response> {
  readonly #unread: Response[] = [];
  readonly #onAbort = (): void => {
    this.#unread.length = 0;
    this.cancel(Status.Cancelled, "aborted", this.plan.signal?.reason);
  };
  #outcome: { error?: unknown } | undefined;
  #wake: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;
  #hasBegun = false;
  #largestRequest = 0;

  constructor(
    readonly key: CallKey,
    private readonly plan: CallPlan<Response>,
    private readonly link: CallLink,
  ) {}

  /** Runs the call. Leaving early cancels it. */
  async *responses(): AsyncGenerator<Response, void, undefined> {
    this.#start();
    try {
      while (this.#unread.length > 0 || !this.#outcome) {
        if (this.#unread.length > 0) yield this.#unread.shift() as Response;
        else await new Promise<void>((resolve) => (this.#wake = resolve));
      }
      if ("error" in this.#outcome) throw this.#outcome.error;
    } finally {
      this.cancel(Status.Cancelled, "left early");
    }
  }

  receive({ type, status, payload }: RpcPacket): void {
    const { writesStream } = this.plan.method;
    if (type === PacketType.ServerError) {
      const failure = status === Status.Ok ? Status.Unknown : status;
      this.#end({ error: this.#error(failure, DEVICE_ERRORS[failure]) });
    } else if (type === PacketType.ServerStream) {
      if (writesStream) this.#accept(payload);
      else this.cancel(Status.InvalidArgument, "the device sent a stream; do the .protos differ?");
    } else if (status !== Status.Ok) {
      this.#end({ error: this.#failure(status, payload) });
    } else {
      if (!writesStream) this.#accept(payload);
      this.#end({});
    }
  }

  /** Ends the call here, and tells the device. */
  cancel(status: ErrorStatus, explanation: string, cause?: unknown): void {
    this.#abandon(status, this.#error(status, explanation, cause));
  }

  #start(): void {
    const { signal, timeoutMs } = this.plan;
    if (signal?.aborted) return this.#onAbort();
    signal?.addEventListener("abort", this.#onAbort);
    if (timeoutMs !== undefined) this.#expireAfter(timeoutMs);
    this.#sendRequests().catch((error: unknown) => this.#abandon(Status.Cancelled, error));
  }

  async #sendRequests(): Promise<void> {
    const { method, requests, timeoutMs } = this.plan;
    if (method.readsStream) await this.#send(PacketType.Request);
    for await (const payload of requests) {
      await this.#send(method.readsStream ? PacketType.ClientStream : PacketType.Request, payload);
      // A source and a link that never wait must still let replies and deadlines in.
      if (method.readsStream) await nextTurn();
      if (this.#outcome) return;
    }
    if (method.readsStream) await this.#send(PacketType.ClientRequestCompletion);
    if (timeoutMs === undefined && !method.writesStream)
      this.#expireAfter(this.link.replyTimeoutMs);
  }

  async #send(type: PacketType, payload?: Uint8Array): Promise<void> {
    if (this.#outcome) return;
    this.#hasBegun = true;
    this.#largestRequest = Math.max(this.#largestRequest, payload?.length ?? 0);
    try {
      await this.link.send({ ...this.key, type, payload });
    } catch (error) {
      this.#end({ error: this.#error(Status.Unavailable, messageOf(error), error) });
    }
  }

  #expireAfter(ms: number): void {
    if (this.#outcome || ms > LONGEST_TIMER_MS) return;
    this.#timer = setTimeout(() => {
      const bytes = this.#largestRequest;
      const hint =
        bytes > LARGE_REQUEST_BYTES
          ? `; a request had ${bytes} bytes, and the device drops frames above its rpcMtu`
          : "";
      this.cancel(Status.DeadlineExceeded, `not done within ${ms} ms${hint}`);
    }, ms);
  }

  #accept(payload: Uint8Array): void {
    if (this.#unread.length >= MAX_UNREAD_RESPONSES) {
      return this.cancel(Status.ResourceExhausted, `${MAX_UNREAD_RESPONSES} responses are unread`);
    }
    try {
      this.#unread.push(this.plan.decode(payload));
      this.#wake?.();
    } catch (error) {
      this.cancel(Status.DataLoss, "the response is undecodable; do the .protos differ?", error);
    }
  }

  /** Pigweed's servers send a single response whatever its status. */
  #failure(status: ErrorStatus, payload: Uint8Array): RpcError {
    const { method, decode } = this.plan;
    if (method.writesStream || payload.length === 0) return this.#error(status);
    try {
      return new RpcError(method.name, status, undefined, { response: decode(payload) });
    } catch (error) {
      return this.#error(status, "its response is undecodable; do the .protos differ?", error);
    }
  }

  #error(status: ErrorStatus, explanation?: string, cause?: unknown): RpcError {
    const options = cause === undefined ? undefined : { cause };
    return new RpcError(this.plan.method.name, status, explanation, options);
  }

  #abandon(status: ErrorStatus, error: unknown): void {
    if (this.#outcome) return;
    this.#end({ error });
    if (!this.#hasBegun) return;
    // The caller hears why the call ended; a link that fails as well adds nothing to that.
    this.link.send({ ...this.key, type: PacketType.ClientError, status }).catch(() => {});
  }

  #end(outcome: { error?: unknown }): void {
    if (this.#outcome) return;
    this.#outcome = outcome;
    clearTimeout(this.#timer);
    this.plan.signal?.removeEventListener("abort", this.#onAbort);
    this.link.forget();
    this.#wake?.();
  }
}
