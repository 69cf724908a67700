import { log } from "../log.ts";
import { Status } from "../status.ts";
import type { Uint32 } from "../types.ts";
import type { MethodDefinition } from "./definition.ts";
import { PacketType, type CallKey } from "./packet.ts";
import type { Port, RpcCounters } from "./port.ts";
import type { ServerReaderWriter } from "./service.ts";

/** How many requests of a client's stream may wait for the handler to read them. */
export const MAX_UNREAD_REQUESTS = 16;

/** What a call needs of its server. */
export interface CallOwner {
  readonly calls: Call[];
  readonly counters: RpcCounters;
  readonly clock: () => Uint32;
}

type AnyHandler = (first: unknown, call: Call) => unknown;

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
export class Call implements CallKey, ServerReaderWriter<unknown, unknown> {
  isOpen: boolean = true;
  readonly channelId: Uint32;
  readonly methodId: Uint32;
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
    private readonly port: Port,
    readonly serviceId: Uint32,
    readonly method: MethodDefinition,
    public callId: Uint32,
  ) {
    this.channelId = port.id;
    this.methodId = method.id;
  }

  run(handlers: object, request: unknown): void {
    const method = this.method;
    this.owner.calls.push(this);
    try {
      const named = handlers as Record<string, AnyHandler>;
      const result = named[method.name](method.readsStream ? this : request, this);
      if (!(result instanceof Promise)) return this.finish(result);
      this.lastActiveUs = this.owner.clock();
      result.then((value) => this.finish(value)).catch((error) => this.crash(error));
    } catch (error) {
      this.crash(error);
    }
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
      return this.port.send(PacketType.ServerStream, this, Status.Ok, this.method.encode, response);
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
    this.port.sendError(this, status);
  }

  /** Ends the call without a word. */
  close(status: Status): void {
    if (!this.isOpen) return;
    const calls = this.owner.calls;
    const last = calls.pop() as Call;
    if (last !== this) calls[calls.indexOf(this)] = last;
    this.isOpen = false;
    this.endStatus = status;
    if (this.unread) this.unread = undefined;
    if (this.waiters) this.wake();
  }

  private finish(result: unknown): void {
    if (!this.isOpen) return;
    const method = this.method;
    const status: Status = typeof result === "number" ? result : Status.Ok;
    const encode = typeof result === "object" && !method.writesStream ? method.encode : undefined;
    void this.port.send(PacketType.Response, this, status, encode, result);
    this.close(status);
  }

  private crash(error: unknown): void {
    log.error("RPC %s failed: %s%s", this.method.name, describe(error), traceOf(error));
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
