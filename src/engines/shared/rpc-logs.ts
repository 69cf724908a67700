import { ByteRing } from "../../core/byte-ring.ts";
import type { Call } from "../../core/rpc/call.ts";
import { LogEntryEncoder } from "../../core/rpc/log-entries.ts";
import { LISTEN_METHOD_ID, LOGS_SERVICE_ID } from "../../core/rpc/packet.ts";
import type { Service } from "../../core/rpc/service.ts";
import { LOG_QUEUE_BYTES, RPC_MTU } from "../../core/settings.ts";
import { Status } from "../../core/status.ts";
import { Signal } from "../../io/signal.ts";
import { setLogTap } from "./log-output.ts";
import { consoleHasRoom } from "./rpc-console.ts";

const RETRY_MS = 5;

const entries = new LogEntryEncoder(new ByteRing(LOG_QUEUE_BYTES));
const hasLogs = new Signal();
let listener: Call | undefined;
let isRetrying = false;

function retry(): void {
  isRetrying = false;
  hasLogs.raise();
}

/** One packet at a time, and only when it need not wait: logging never holds the application up. */
function sendLogs(): void {
  if (!listener || isRetrying || entries.queue.size() === 0) return;
  if (consoleHasRoom(RPC_MTU)) {
    // If this fails, the gap in sequence ids tells the host.
    void listener.write(undefined);
    hasLogs.raise();
  } else {
    isRetrying = true;
    setTimeout(retry, RETRY_MS);
  }
}

function listen(_request: unknown, call: Call): Promise<Status> {
  // The last listener has most likely gone away, and would never cancel.
  if (listener) listener.fail(Status.Aborted);
  else setLogTap(entries.queue, hasLogs);
  listener = call;
  entries.sequenceId = 0;
  hasLogs.listen(sendLogs);
  hasLogs.raise();
  void call.closed().then(() => {
    if (listener !== call) return;
    listener = undefined;
    setLogTap(undefined);
  });
  return call.closed();
}

/** pw.log.Logs. Its codec is its own, since the generated one would copy each log into an object. */
export const logService: Service = {
  id: LOGS_SERVICE_ID,
  methods: [
    {
      name: "listen",
      id: LISTEN_METHOD_ID,
      readsStream: false,
      writesStream: true,
      decode: (reader) => {
        while (reader.nextTag() !== 0) reader.skip();
      },
      encode: (writer) => entries.encode(writer),
    },
  ],
  handlers: { listen },
};
