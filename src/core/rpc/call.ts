import { log } from "../log.ts";
import { Status } from "../status.ts";
import type { Uint32 } from "../types.ts";
import type { MethodDefinition } from "./definition.ts";
import { PacketType, type MethodKey } from "./packet.ts";
import type { Port, RpcCounters } from "./port.ts";
import type { ServerReaderWriter } from "./service.ts";

/** How many requests of a client's stream may wait for the handler to read them. */
export const MAX_UNREAD_REQUESTS = 16;

/** What a call needs of its server. */
export interface CallOwner {
  /** The calls that a packet can be for. */
  readonly calls: Call[];
  /** Unary calls whose handler is running, which are not among those. */
  answering: number;
  openCalls(): number;
  readonly counters: RpcCounters;
  readonly clock: () => Uint32;
}

/** A method, with the handlers of its service. */
export interface Route extends MethodKey {
  readonly method: MethodDefinition;
  readonly handlers: object;
}

type AnyHandler = (first: unknown, call: Call) => unknown;

/** `instanceof` is slow, and a plain message has no `then` to make it worth asking. */
function isPromise(value: unknown): value is Promise<unknown> {
  return (value as Promise<unknown> | undefined)?.then !== undefined && value instanceof Promise;
}

function describe(error: unknown): string {
  try {
    return String(error);
  } catch {
    return "an unprintable value";
  }
}

/** The end of an XS error's stack, which the monitor turns into files and lines. */
function traceOf(error: unknown): string {
  try {
    const stack = (error as Error).stack as string;
    const start = stack.lastIndexOf(" [js");
    return start < 0 ? "" : stack.slice(start);
  } catch {
    return "";
  }
}

/** One call, from its request until its handler or the client ends it. */
export class Call implements ServerReaderWriter<unknown, unknown> {
  isOpen: boolean = true;
  // Most calls end at once and need none of these, so they are not made in advance.
  declare lastActiveUs: Uint32;
  declare hasAllRequests?: boolean;
  declare private endStatus: Status;
  declare private unread?: unknown[];
  /** Run at each change: the reads and the `closed` promises that are waiting. */
  declare private waiters?: (() => boolean)[];
  declare private closing?: Promise<Status>;

  constructor(
    readonly owner: CallOwner,
    readonly port: Port,
    readonly route: Route,
    public callId: Uint32,
  ) {}

  run(request: unknown): void {
    const { owner, route } = this;
    const method = route.method;
    // Most unary calls end at once, before any packet can be for them.
    const isUnary = !method.readsStream && !method.writesStream;
    if (isUnary) owner.answering++;
    else owner.calls.push(this);
    try {
      const named = route.handlers as Record<string, AnyHandler>;
      const result = named[method.name](method.readsStream ? this : request, this);
      if (!isPromise(result)) {
        this.finish(result);
      } else {
        if (isUnary && this.isOpen) owner.calls.push(this);
        this.lastActiveUs = owner.clock();
        result.then((value) => this.finish(value)).catch((error) => this.crash(error));
      }
    } catch (error) {
      this.crash(error);
    }
    if (isUnary) owner.answering--;
  }

  read(): Promise<unknown> {
    return new Promise((resolve) =>
      this.when(() => {
        const request = this.unread?.shift();
        if (request === undefined && this.isOpen && !this.hasAllRequests) return false;
        resolve(request);
        return true;
      }),
    );
  }

  write(response: unknown): Status {
    if (!this.isOpen) return Status.FailedPrecondition;
    this.lastActiveUs = this.owner.clock();
    try {
      return this.port.send(
        PacketType.ServerStream,
        this.route,
        this.callId,
        Status.Ok,
        this.route.method.encode,
        response,
      );
    } catch (error) {
      this.crash(error);
      return Status.Internal;
    }
  }

  closed(): Promise<Status> {
    return (this.closing ??= new Promise((resolve) =>
      this.when(() => {
        if (!this.isOpen) resolve(this.endStatus);
        return !this.isOpen;
      }),
    ));
  }

  /** Takes the next request of the client's stream; undefined ends the stream. */
  receive(request: unknown): void {
    const unread = (this.unread ??= []);
    if (request === undefined) this.hasAllRequests = true;
    else if (unread.length < MAX_UNREAD_REQUESTS) unread.push(request);
    else return this.fail(Status.ResourceExhausted);
    this.lastActiveUs = this.owner.clock();
    this.wake();
  }

  /** Ends the call and tells the client. */
  fail(status: Status): void {
    if (!this.isOpen) return;
    this.close(status);
    this.port.sendError(this.route, this.callId, status);
  }

  /** Ends the call without a word. */
  close(status: Status): void {
    if (!this.isOpen) return;
    const calls = this.owner.calls;
    for (let i = calls.length - 1; i >= 0; i--) {
      if (calls[i] !== this) continue;
      calls[i] = calls[calls.length - 1];
      calls.pop();
    }
    this.isOpen = false;
    this.endStatus = status;
    if (this.route.method.readsStream) this.unread = undefined;
    if (this.waiters) this.wake();
  }

  private finish(result: unknown): void {
    if (!this.isOpen) return;
    const method = this.route.method;
    const status: Status = typeof result === "number" ? result : Status.Ok;
    const encode = typeof result === "object" && !method.writesStream ? method.encode : undefined;
    void this.port.send(PacketType.Response, this.route, this.callId, status, encode, result);
    this.close(status);
  }

  private crash(error: unknown): void {
    log.error("RPC %s failed: %s%s", this.route.method.name, describe(error), traceOf(error));
    this.fail(Status.Internal);
  }

  /** Tries `attempt` now and after each change, until it succeeds. */
  private when(attempt: () => boolean): void {
    if (!attempt()) (this.waiters ??= []).push(attempt);
  }

  private wake(): void {
    this.waiters = this.waiters?.filter((attempt) => !attempt());
  }
}
