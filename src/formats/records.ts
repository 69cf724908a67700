// What the monitor reports. With `--json`, each record is one line, exactly as typed here.

/** In rising order of severity. Only crash reports are FATAL. */
export const LEVELS = ["DEBUG", "INFO", "WARN", "ERROR", "CRITICAL", "FATAL"] as const;
export type Level = (typeof LEVELS)[number];

export interface LogRecord {
  message: string;
  level?: Level;
  module?: string;
  file?: string;
  line?: number;
  /** Microseconds since the device booted. */
  timeUs?: number;
  /** The log's other `■key♦value` fields. */
  fields?: Record<string, string>;
  /** The arguments fit none of the token's strings, or several; `message` is the best reading. */
  inexact?: true;
}

/** A line outside any frame that holds no log, such as a bootloader's banner. */
export interface TextEvent {
  event: "text";
  text: string;
}

/** Bytes that are neither a valid frame nor text. */
export interface DamageEvent {
  event: "damaged-frame";
  reason: "corrupt" | "too-large" | "cut-short";
  /** How many bytes arrived. */
  length: number;
  /** The first of them as they were on the wire, in hex. */
  bytes: string;
}

/** Logs that the device could not send. */
export interface DroppedEvent {
  event: "dropped";
  count: number;
  reason?: string;
  timeUs?: number;
}

export interface UnknownTokenEvent {
  event: "unknown-token";
  /** Eight hex digits. */
  token: string;
  /** The whole message in hex. */
  bytes: string;
  /** The same as `$Base64`, which `purslane detokenize` and `parse-message` take. */
  base64: string;
  /** The same as text, if it is printable, and so may have been meant as that. */
  text?: string;
  /** The likely cause; given on the first unknown token since the database was loaded. */
  hint?: string;
}

/** Purslane firmware has started. */
export interface BootEvent {
  event: "boot";
  /** Eight hex digits. */
  build: string;
  timeUs?: number;
}

/** The device announced another build than the one that the database came from. */
export interface OtherBuildEvent {
  event: "other-build";
  deviceBuild: string;
  databaseBuild: string;
}

/** A valid frame at an address that nothing reads. */
export interface UnreadFrameEvent {
  event: "unread-frame";
  address: number;
  /** The payload in hex. */
  bytes: string;
}

export interface PortEvent {
  event: "connected" | "disconnected";
  port: string;
}

/** The emulated chip was reset. */
export interface ResetEvent {
  event: "reset";
  reason?: string;
}

/** The emulated chip has left the firmware for its USB boot loader. */
export interface BootselEvent {
  event: "bootsel";
  timeUs: number;
}

export type EventRecord =
  | TextEvent
  | DamageEvent
  | DroppedEvent
  | UnknownTokenEvent
  | BootEvent
  | OtherBuildEvent
  | UnreadFrameEvent
  | PortEvent
  | ResetEvent
  | BootselEvent;

export type MonitorRecord = LogRecord | EventRecord;

export function isLog(record: MonitorRecord): record is LogRecord {
  return "message" in record;
}

const LEVELS_BY_NUMBER = [undefined, ...LEVELS.slice(0, 5), undefined, "FATAL"] as const;

/** The level that pw_log numbers so: 1 to 5, and 7 for FATAL. */
export function levelOfNumber(level: number): Level | undefined {
  return LEVELS_BY_NUMBER[level];
}
