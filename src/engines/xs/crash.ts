// Crash reports. port/crash.c calls these with interrupts masked, and none of them returns.
// src/formats/debug-info.ts reads the "[js ...]" and "pc=... lr=..." parts.
import { resetChip } from "../../boards/current.ts";
import { crashLog } from "../../core/log.ts";
import type { Uint32 } from "../../core/types.ts";
import { leaveConsole } from "../shared/console-reader.ts";
import { beginCrashLog, flushLogs } from "../shared/log-output.ts";

/** @native @rare */
function endCrash(): void {
  flushLogs();
  leaveConsole(true);
  resetChip();
}

/** @native @cname pl_report_exception */
export function reportException(description: string, trace: string): void {
  beginCrashLog();
  crashLog.fatal("Uncaught %s [js%s]", description, trace);
  endCrash();
}

/** @native @cname pl_report_rejection */
export function reportRejection(description: string, trace: string): void {
  beginCrashLog();
  crashLog.fatal("Unhandled rejection: %s [js%s]", description, trace);
  endCrash();
}

/** @native @cname pl_report_interrupt_error */
export function reportInterruptError(message: string): void {
  beginCrashLog();
  crashLog.fatal("Uncaught in an interrupt handler: %s [js]", message);
  endCrash();
}

/** @native @cname pl_report_out_of_memory */
export function reportOutOfMemory(wanted: Uint32, free: Uint32, trace: string): void {
  beginCrashLog();
  if (wanted === 0) crashLog.fatal("Out of memory: %u bytes free [js%s]", free, trace);
  else crashLog.fatal("Out of memory: %u bytes asked for, %u free [js%s]", wanted, free, trace);
  endCrash();
}

/** @native @cname pl_report_stack_overflow */
export function reportStackOverflow(trace: string): void {
  beginCrashLog();
  crashLog.fatal("Stack overflow [js%s]", trace);
  endCrash();
}

/** @native @cname pl_report_fault */
export function reportFault(pc: Uint32, lr: Uint32, trace: string): void {
  beginCrashLog();
  crashLog.fatal("HardFault at pc=%08x lr=%08x [js%s]", pc, lr, trace);
  endCrash();
}
