// firmware.debug.json: what the host needs to explain a crash, none of which is in the image.
import { messageOf, UserError } from "../base/errors.ts";
import { parseJson } from "../base/json.ts";
import type { LogRecord } from "./records.ts";

export const DEBUG_INFO_VERSION = 1;

export interface SourceFile {
  readonly path: string;
  /** Part of Purslane or of a package, rather than of the application. */
  readonly library: boolean;
}

/** Holds from `offset` to the next entry. `file` indexes `files`; -1 is generated code. */
export type BytecodeLine = readonly [offset: number, file: number, line: number, name: string];
/** `place` is the `file:line` of a @native function. */
export type MachineFunction = readonly [
  address: number,
  bytes: number,
  name: string,
  place?: string,
];

export interface DebugInfo {
  readonly version: typeof DEBUG_INFO_VERSION;
  readonly buildId: number;
  /** The line of each log call, by its token as eight hex digits. */
  readonly logLines: Readonly<Record<string, number>>;
  readonly files: readonly SourceFile[];
  /** Sorted by offset. */
  readonly bytecode: readonly BytecodeLine[];
  /** Where they overlap, the first is the innermost. */
  readonly functions: readonly MachineFunction[];
}

/** @param read gives the text of the file that errors call `path`. */
export function parseDebugInfo(path: string, read: () => string): DebugInfo {
  let info: Partial<DebugInfo> | null;
  try {
    info = parseJson(read()) as typeof info;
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
const NATIVE_PLACE = /^.* at (.+\.[cm]?ts:\d+)$/s;

interface Frame {
  readonly name: string;
  readonly file: SourceFile;
  readonly line: number;
}

/**
 * Replaces the addresses in a crash report by a stack of functions, files and lines. `file` and
 * `line` become the innermost place in the application's own code, if the report has one.
 */
export function symbolize(info: DebugInfo, record: LogRecord): LogRecord {
  const trace = SCRIPT_TRACE.exec(record.message);
  if (!trace) return record;
  let headline = record.message.slice(0, trace.index);
  let frames = trace[1]
    .split(" ")
    .filter(Boolean)
    .flatMap((offset) => scriptFrame(info, parseInt(offset, 16)));

  const fault = FAULT_ADDRESSES.exec(headline);
  if (fault) {
    const faulting = functionAt(info, parseInt(fault[1], 16));
    // After a jump to nowhere, only the return address says who made it.
    const [, , name, place] = faulting ?? functionAt(info, parseInt(fault[2], 16) - 2) ?? [];
    const where = name ? `${faulting ? " in" : " in a call from"} ${name}` : "";
    headline = headline.slice(0, fault.index) + where + headline.slice(fault.index);
    frames = [...nativeFrame(info, place, name), ...frames];
  }
  // Beyond the application's outermost frame there is only the event loop.
  frames.length = frames.findLastIndex(({ file }) => !file.library) + 1 || frames.length;

  const result = { ...record, message: [headline, ...frames.map(frameText)].join("\n") };
  if (record.level !== "FATAL") return result;
  const places = [...nativeFrame(info, NATIVE_PLACE.exec(headline)?.[1]), ...frames];
  const place = places.find(({ file }) => !file.library) ?? places.at(0);
  // Without a place, the record would point at the code that logs every crash.
  delete result.file;
  delete result.line;
  return place ? { ...result, file: place.file.path, line: place.line } : result;
}

function frameText({ name, file, line }: Frame): string {
  return name ? `at ${name} (${file.path}:${line})` : `at ${file.path}:${line}`;
}

function scriptFrame(info: DebugInfo, offset: number): Frame[] {
  const entry = info.bytecode.findLast(([start]) => start <= offset);
  const file = entry && info.files[entry[1]];
  return file ? [{ file, line: entry[2], name: entry[3] }] : [];
}

function nativeFrame(info: DebugInfo, place: string | undefined, name = ""): Frame[] {
  const [, path, line] = /^(.*):(\d+)$/.exec(place ?? "") ?? [];
  if (path === undefined) return [];
  const listed = info.files.find((file) => file.path === path);
  const file = listed ?? { path, library: path.startsWith("purslane/") };
  return [{ name, file, line: Number(line) }];
}

function functionAt(info: DebugInfo, address: number): MachineFunction | undefined {
  return info.functions.find(([start, bytes]) => start <= address && address < start + bytes);
}
