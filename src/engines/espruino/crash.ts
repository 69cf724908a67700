// Crash reports, spelled as src/formats/debug-info.ts reads them.

import { resetChip } from "../../boards/current.ts";
import { crashLog, log } from "../../core/log.ts";
import { beginCrashLog, flushLogs, reportDroppedLogs } from "../shared/log-output.ts";
import { engine } from "./engine.ts";
import { stopEventLoop } from "./timers.ts";

/** Firmware that crashes as it starts must leave time to upload another over USB. */
const RESET_DELAY_MS = 3000;
const DROP_REPORT_MS = 250;
const MAX_FRAMES = 12;

// The engine keeps these, and so their listeners, only once they have been named bare.
declare const process: typeof engine.process;
declare const E: typeof engine.E;

let hasCrashed = false;

/** The firmware is one line, so a column in the engine's stack is an offset into it. */
function traceOf(error: Error | undefined): string {
  const places = String(error?.stack).split(".bootcde:");
  const offsets = places
    .slice(1, MAX_FRAMES + 1)
    .map((place) => parseInt(place.split(":")[1], 10) - 1);
  return offsets.map((offset) => " " + offset.toString(16)).join("");
}

function crash(report: () => void): void {
  if (hasCrashed) return;
  hasCrashed = true;
  stopEventLoop();
  engine.setTimeout(resetChip, RESET_DELAY_MS);
  beginCrashLog();
  report();
  flushLogs();
}

process.on("uncaughtException", (thrown) =>
  crash(() => {
    // polyfills/promises.ts wraps the reason for a rejection in this way.
    const rejection = (thrown as { unhandled?: [unknown] } | undefined)?.unhandled;
    const error = (rejection ? rejection[0] : thrown) as Error | undefined;
    if (rejection) crashLog.fatal("Unhandled rejection: %s [js%s]", String(error), traceOf(error));
    else crashLog.fatal("Uncaught %s [js%s]", String(error), traceOf(error));
  }),
);

E.on("errorFlag", (flags) => {
  if (flags.includes("MEMORY")) crash(() => crashLog.fatal("Out of memory [js]"));
  if (flags.includes("FIFO_FULL") || flags.includes("UART_OVERFLOW")) {
    log.warn("Espruino's input queue lost edges or bytes");
  }
  E.getErrorFlags();
});

// A loss is reported even if nothing is logged after it.
engine.setInterval(reportDroppedLogs, DROP_REPORT_MS);
