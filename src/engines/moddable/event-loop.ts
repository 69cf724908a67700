// What the firmware adds to the SDK's event loop.

import { Signal } from "../../io/signal.ts";
import { reportDroppedLogs } from "../shared/log-output.ts";

declare function $collectRejections(): void;

const UPKEEP_MS = 1000;

// port/host.c calls this from the loop, after a signal is raised.
(globalThis as Record<string, unknown>).$dispatch = Signal.dispatch;

// So that a loss or a rejection is reported even if nothing happens after it.
setInterval(() => {
  reportDroppedLogs();
  $collectRejections();
}, UPKEEP_MS);
