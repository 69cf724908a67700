// One RPC method on the page: its form, its open call, and what has come back.
import { messageOf } from "../../base/errors.ts";
import { decodeJson, encodeJson } from "../../host/rpc/json.ts";
import type { RemoteMethod } from "../../host/rpc/methods.ts";
import { draftToJson, isWellKnown, wellKnownValue, type MessageDraft } from "./form.ts";
import type { Session } from "./session.ts";

const MAX_RESPONSES = 10_000;
/** An emulator may be paused, or far slower than the chip. */
const EMULATED_TIMEOUT_MS = 60_000;

export interface Response {
  readonly id: number;
  readonly time: number;
  readonly json: unknown;
}

export type Path = readonly string[];

/** The requests of an open call, which come as the user sends them. */
class Requests implements AsyncIterable<Uint8Array> {
  isFinished = false;
  private readonly waiting: Uint8Array[] = [];
  private wake: (() => void) | undefined;

  add(request: Uint8Array): void {
    this.waiting.push(request);
    this.wake?.();
  }

  finish(): void {
    this.isFinished = true;
    this.wake?.();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Uint8Array> {
    while (this.waiting.length > 0 || !this.isFinished) {
      if (this.waiting.length > 0) yield* this.waiting.splice(0);
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }
}

/** JSON spells 64-bit integers as text. */
export function asNumber(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  return typeof value === "string" && /^-?\d+$/.test(value) ? Number(value) : undefined;
}

function numberAt(json: unknown, path: Path): number | undefined {
  return asNumber(
    path.reduce((value, key) => (Object(value) as Record<string, unknown>)[key], json),
  );
}

export class MethodCalls {
  readonly draft: MessageDraft = {};
  responses: Response[] = [];
  /** How the last call ended. */
  outcome: { readonly ok: boolean; readonly text: string } | undefined;
  call: { readonly abort: AbortController; readonly requests: Requests; count: number } | undefined;
  private readonly plotted = new Map<string, Path>();
  private nextId = 0;

  constructor(
    public method: RemoteMethod,
    private readonly session: Session,
  ) {}

  /** `Service.Method`. */
  get shortName(): string {
    return this.method.name.split(".").slice(-2).join(".");
  }

  /** Sends the form: as a new call, or as one more request of an open stream. */
  send(): void {
    const { request, readsStream } = this.method;
    try {
      const json = isWellKnown(request)
        ? wellKnownValue(String(this.draft.json || "{}"))
        : draftToJson(request, this.draft);
      const bytes = encodeJson(request, JSON.stringify(json));
      const { requests } = this.call ?? this.start();
      requests.add(bytes);
      if (!readsStream) requests.finish();
      this.outcome = undefined;
    } catch (error) {
      this.outcome = { ok: false, text: messageOf(error) };
    }
    this.session.changed();
  }

  /** Ends a stream of requests. */
  finish(): void {
    this.call?.requests.finish();
    this.session.changed();
  }

  cancel(reason?: string): void {
    this.call?.abort.abort(reason ? `Cancelled: ${reason}` : "Cancelled");
  }

  seriesKey(path: Path): string {
    return `rpc ${this.method.name} ${path.join(".")}`;
  }

  togglePlot(path: Path): void {
    const { plots } = this.session;
    const key = this.seriesKey(path);
    const existing = plots.find(key);
    if (existing) {
      plots.remove(existing);
    } else {
      plots.open(key, `${this.shortName}: ${path.join(".")}`);
      this.plotted.set(key, path);
      for (const response of this.responses) this.plot(key, path, response);
    }
    this.session.changed();
  }

  private plot(key: string, path: Path, { time, json }: Response): void {
    const value = numberAt(json, path);
    if (value !== undefined) this.session.plots.find(key)?.add(time, value);
  }

  private start(): NonNullable<MethodCalls["call"]> {
    const call = { abort: new AbortController(), requests: new Requests(), count: 0 };
    this.call = call;
    void this.run(call);
    return call;
  }

  private async run(call: NonNullable<MethodCalls["call"]>): Promise<void> {
    const { method, session } = this;
    const { signal } = call.abort;
    const isEmulatedUnary = session.board !== undefined && method.kind === "unary";
    const responses = session.connection.call({
      method,
      signal,
      timeoutMs: isEmulatedUnary ? EMULATED_TIMEOUT_MS : undefined,
      requests: call.requests,
      decode: (payload) => decodeJson(method.response, payload),
    });
    try {
      for await (const json of responses) {
        call.count++;
        this.take({ id: this.nextId++, time: session.timeline.place(), json });
      }
      this.outcome = { ok: true, text: "OK" };
    } catch (error) {
      const text = signal.aborted ? String(signal.reason) : messageOf(error);
      this.outcome = { ok: signal.aborted, text: text.replace(`${method.name}: `, "") };
    }
    call.requests.finish();
    this.call = undefined;
    session.changed();
  }

  private take(response: Response): void {
    if (this.responses.push(response) > MAX_RESPONSES) {
      this.responses = this.responses.slice(MAX_RESPONSES / 10);
    }
    for (const [key, path] of this.plotted) this.plot(key, path, response);
    this.session.changed();
  }
}
