// Crash reports, from the SDK's abort hook. The SDK then restarts the chip, or stops in xsbug.
// "[js]" tells src/formats/debug-info.ts that this file is not where the crash happened.

import { crashLog } from "../../core/log.ts";
import { beginCrashLog, flushLogs } from "../shared/log-output.ts";

type AbortHook = (reason: string, exception: unknown) => unknown;

const MAX_CALLERS = 4;

/** A release build keeps the names of functions but not their lines. */
function callersOf(exception: unknown): string {
  // A native function's error ends in its file and line.
  if (!(exception instanceof Error) || exception.message.includes(" at $#")) return "";
  const names = String(exception.stack)
    .split("\n at ")
    .slice(1)
    .map((frame) => frame.split(" (")[0])
    .filter((name) => name !== "" && name[0] !== "(")
    .slice(0, MAX_CALLERS);
  return names.length > 0 ? ` (in ${names.join(", from ")})` : "";
}

function describe(exception: unknown): string {
  try {
    return String(exception);
  } catch {
    return "an object";
  }
}

function report(reason: string, exception: unknown): void {
  beginCrashLog();
  if (reason === "unhandled exception") {
    crashLog.fatal("Uncaught %s%s [js]", describe(exception), callersOf(exception));
  } else if (reason === "unhandled rejection") {
    crashLog.fatal("Unhandled rejection: %s%s [js]", describe(exception), callersOf(exception));
  } else {
    crashLog.fatal("XS aborted: %s [js]", reason);
  }
  flushLogs();
}

const globals = globalThis as { abort?: AbortHook };
const appsHook = globals.abort;
globals.abort = (reason, exception) => {
  // An app's own hook gives false to carry on, and then there is no crash to report.
  if (appsHook?.(reason, exception) === false) return false;
  return report(reason, exception);
};
