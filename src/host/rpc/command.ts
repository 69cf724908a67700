// One call from the command line, with the device's logs shown while it lasts.
import { once } from "node:events";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { Status } from "../../core/status.ts";
import { UserError } from "../../base/errors.ts";
import { onInterrupt } from "../../base/interrupt.ts";
import { asUtf8 } from "../monitor/as-utf8.ts";
import { Monitor, type MonitorOptions } from "../monitor/monitor.ts";
import { isLog } from "../../formats/records.ts";
import type { Link } from "../../base/link.ts";
import { safeJson } from "../../base/terminal.ts";
import { decodeUtf8 } from "../../formats/tokens/text-encoding.ts";
import { Connection } from "./connection.ts";
import { RpcError } from "./error.ts";
import { decodeJson, encodeJson } from "./json.ts";
import type { RemoteMethod } from "./methods.ts";

const STANDARD_INPUT = "-";

export type EncodedRequests = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** A board to call: on a serial port, or emulated. */
export interface Target {
  readonly link: Link;
  /** How long a reply may take, unless the user says. */
  readonly replyTimeoutMs?: number;
  /** Resolves when the firmware can hear a request. The link's bytes are being read by then. */
  ready?(): Promise<void>;
  /** Rejects with the cause if the board goes away. */
  readonly lost: Promise<never>;
}

export interface CallFlags extends MonitorOptions {
  channel?: number;
  timeoutMs?: number;
  count?: number;
}

function inputText(bytes: Uint8Array): string {
  const text = decodeUtf8(bytes);
  if (text === undefined) throw new UserError("standard input is not UTF-8; save it as that");
  return text.trim();
}

async function* requestsFromLines(method: RemoteMethod): AsyncGenerator<Uint8Array> {
  // Lines are split as bytes, so that one that is not UTF-8 is refused and not patched up.
  const input = Readable.from(asUtf8(process.stdin), { objectMode: false, encoding: "latin1" });
  // Once the call is over, standard input is closed under us.
  input.on("error", () => {});
  for await (const line of createInterface({ input })) {
    const text = inputText(Buffer.from(line, "latin1"));
    if (text !== "") yield encodeJson(method.request, text);
  }
}

/** Whatever is wrong with the arguments is found before the device hears of the call. */
export async function parseRequests(
  method: RemoteMethod,
  texts: readonly string[],
): Promise<EncodedRequests> {
  const readsInput = texts.length === 1 && texts[0] === STANDARD_INPUT;
  if (method.readsStream) {
    return readsInput ? requestsFromLines(method) : texts.map((t) => encodeJson(method.request, t));
  }
  if (texts.length > 1) {
    throw new UserError(`${method.name} takes one request; put quotes around the JSON`);
  }
  const text = readsInput ? inputText(await buffer(asUtf8(process.stdin))) : (texts[0] ?? "{}");
  return [encodeJson(method.request, text)];
}

function startMonitor(link: Link, flags: MonitorOptions): Monitor {
  const monitor = new Monitor({
    ...flags,
    // Standard output is kept for the responses, unless each line says what it is.
    output: flags.json ? process.stdout : process.stderr,
    hasRpcClient: true,
  });
  link.onData((bytes) => monitor.push(bytes));
  return monitor;
}

async function printResponses(
  responses: AsyncIterable<unknown> | unknown[],
  monitor: Monitor,
  { json, count = Infinity }: CallFlags,
): Promise<void> {
  for await (const response of responses) {
    await monitor.drained();
    const line = `${safeJson(json ? { event: "response", response } : response)}\n`;
    if (!process.stdout.write(line)) await once(process.stdout, "drain");
    if (--count === 0) return;
  }
}

export async function callAndPrint(
  { link, replyTimeoutMs, ready, lost }: Target,
  method: RemoteMethod,
  requests: EncodedRequests,
  flags: CallFlags,
): Promise<void> {
  // A device that restarts forgets the call, and a stream has no deadline to tell us.
  let fail: (error: UserError) => void;
  const forgotten = new Promise<never>((_, reject) => (fail = reject));
  const monitor = startMonitor(link, {
    ...flags,
    onRecord(record) {
      if (monitor.crashed) fail(new UserError(`${method.name}: the firmware crashed`));
      else if (!isLog(record) && record.event === "boot" && connection.hasHeardDevice) {
        fail(new UserError(`${method.name}: the device restarted`));
      }
    },
  });
  const connection = new Connection(link, { channelId: flags.channel, timeoutMs: replyTimeoutMs });
  const interrupt = new AbortController();
  const stopListening = onInterrupt(() => interrupt.abort());
  const responses = connection.call({
    method,
    requests,
    timeoutMs: flags.timeoutMs,
    signal: interrupt.signal,
    decode: (payload) => decodeJson(method.response, payload),
  });
  try {
    await Promise.race([ready?.(), lost, forgotten]);
    await Promise.race([printResponses(responses, monitor, flags), lost, forgotten]);
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
    if (error.response !== undefined) await printResponses([error.response], monitor, flags);
    // Ctrl-C is how an endless stream is meant to end.
    if (interrupt.signal.aborted && method.writesStream) return;
    const isUnheard = error.status === Status.DeadlineExceeded && !connection.hasHeardDevice;
    if (!isUnheard) throw error;
    throw new UserError(`${error.message}; does the firmware call serveRpc, and is its RX wired?`);
  } finally {
    stopListening();
    await connection.close();
    monitor.close({ discardPartial: true });
    if (method.readsStream) process.stdin.destroy();
  }
}
