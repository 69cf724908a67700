// firmware.debug.json: what the host needs to explain a crash, none of which is in the image.
import { readFileSync } from "node:fs";
import { messageOf, UserError } from "./errors.ts";
import type { LogRecord } from "./monitor/records.ts";

export const DEBUG_INFO_VERSION = 1;

export interface SourceFile {
  readonly path: string;
  /** Part of Purslane or of a package, rather than of the application. */
  readonly library: boolean;
}

/** Holds from `offset` to the next entry. `file` indexes `files`; -1 is generated code. */
export type BytecodeLine = readonly [offset: number, file: number, line: number, name: string];
export type MachineFunction = readonly [address: number, bytes: number, name: string];

export interface DebugInfo {
  readonly version: typeof DEBUG_INFO_VERSION;
  readonly buildId: number;
  /** The line of each log call, by its token as eight hex digits. */
  readonly logLines: Readonly<Record<string, number>>;
  readonly files: readonly SourceFile[];
  /** Sorted by offset. */
  readonly bytecode: readonly BytecodeLine[];
  /** Sorted by address. */
  readonly functions: readonly MachineFunction[];
}

export function loadDebugInfo(path: string): DebugInfo {
  let info: Partial<DebugInfo> | null;
  try {
    info = JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, "")) as typeof info;
  } catch (error) {
    throw new UserError(`cannot read the debug information in ${path}: ${messageOf(error)}`);
  }
  if (info?.version !== DEBUG_INFO_VERSION || !isComplete(info)) {
    throw new UserError(
      `${path} is not version ${DEBUG_INFO_VERSION} debug information; build the firmware again`,
    );
  }
  return info;
}

function isComplete(info: Partial<DebugInfo>): info is DebugInfo {
  const isTable = (rows: unknown): boolean => Array.isArray(rows) && rows.every(Array.isArray);
  return (
    typeof info.buildId === "number" &&
    typeof info.logLines === "object" &&
    info.logLines !== null &&
    Array.isArray(info.files) &&
    isTable(info.bytecode) &&
    isTable(info.functions)
  );
}

// The two spellings that src/engines/xs/crash.ts puts in a report.
const SCRIPT_TRACE = / \[js((?: [0-9a-f]{1,8})*)\]$/;
const FAULT_ADDRESSES = / at pc=([0-9a-f]{8}) lr=([0-9a-f]{8})/;
// A native function's RangeError ends in the place that raised it.
const NATIVE_PLACE = / at (\S.*\.[cm]?ts):(\d+)$/;

/**
 * Replaces the addresses in a crash report by a stack of functions, files and lines. `file` and
 * `line` become the innermost place in the application's own code, if the report has one.
 */
export function symbolize(info: DebugInfo, record: LogRecord): LogRecord {
  const trace = SCRIPT_TRACE.exec(record.message);
  if (!trace) return record;
  const headline = record.message
    .slice(0, trace.index)
    .replace(
      FAULT_ADDRESSES,
      (whole, pc: string, lr: string) => describeFault(info, pc, lr) + whole,
    );
  const frames = trace[1]
    .split(" ")
    .filter(Boolean)
    .flatMap((offset) => frameAt(info, parseInt(offset, 16)));
  const stack = frames.map(({ name, file, line }) =>
    name ? `at ${name} (${file.path}:${line})` : `at ${file.path}:${line}`,
  );
  const result: LogRecord = { ...record, message: [headline, ...stack].join("\n") };
  if (record.level !== "FATAL") return result;

  const native = NATIVE_PLACE.exec(headline);
  if (native) {
    const listed = info.files.find((file) => file.path === native[1]);
    const file = listed ?? { path: native[1], library: false };
    frames.unshift({ name: "", file, line: Number(native[2]) });
  }
  const place = frames.find((frame) => !frame.file.library) ?? frames.at(0);
  // Without a place, the record would point at the code that logs every crash.
  delete result.file;
  delete result.line;
  return place ? { ...result, file: place.file.path, line: place.line } : result;
}

interface Frame {
  readonly name: string;
  readonly file: SourceFile;
  readonly line: number;
}

function frameAt(info: DebugInfo, offset: number): Frame[] {
  const entry = info.bytecode.findLast(([start]) => start <= offset);
  const file = entry && info.files[entry[1]];
  return file ? [{ file, line: entry[2], name: entry[3] }] : [];
}

function functionAt(info: DebugInfo, address: number): string | undefined {
  return info.functions.find(([start, bytes]) => start <= address && address < start + bytes)?.[2];
}

function describeFault(info: DebugInfo, pc: string, lr: string): string {
  const faulting = functionAt(info, parseInt(pc, 16));
  if (faulting) return ` in ${faulting}`;
  // After a jump to nowhere, only the return address says who made it.
  const caller = functionAt(info, parseInt(lr, 16) - 2);
  return caller ? ` in a call from ${caller}` : "";
}
