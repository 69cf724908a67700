// Between the command and its page. Binary messages are the console's bytes, in either direction;
// text messages are these, in JSON. Both ends come from one package, so there is no version.
import type { ClientDefinition } from "../../core/rpc/definition.ts";
import type { Control, PartView } from "../../emulator/parts/wired-part.ts";
import type { PwmReading } from "../../emulator/wires/pulse-meter.ts";
import type { DebugInfo } from "../../formats/debug-info.ts";
import type { PartType } from "../../formats/parts.ts";
import type { MonitorRecord } from "../../formats/records.ts";

export interface Status {
  readonly phase: "busy" | "live" | "paused" | "failed" | "idle";
  readonly text: string;
  /** A build's errors, or the rule that the firmware broke. */
  readonly detail?: string;
  readonly awaitsReset?: boolean;
}

export interface PartState {
  readonly name: string;
  readonly type: PartType;
  readonly wiring: string;
  readonly controls: readonly (Control & { readonly value: number })[];
  readonly view: PartView;
}

export interface PinState {
  readonly high: boolean;
  /** The block that the firmware has given the pin to, if any. */
  readonly function?: string;
  /** The parts on the pin. */
  readonly parts: string;
  /** It has changed more often than the page could show. */
  readonly isBusy: boolean;
  readonly pwm?: PwmReading;
  /** The level at which the page holds it. */
  readonly held?: boolean;
}

export interface BoardState {
  /** Since the last reset. */
  readonly timeUs: number;
  readonly paused: boolean;
  readonly canReset: boolean;
  /** Empty where only the console is emulated. */
  readonly pins: readonly PinState[];
  readonly parts: readonly PartState[];
}

/** What it takes to decode the bytes that follow. */
export interface Tokens {
  readonly type: "tokens";
  readonly csv: string;
  readonly debugInfo: readonly DebugInfo[];
  readonly metadata?: boolean;
  readonly prefix: string;
}

/** Of these, only the latest of each type matters. */
export type StateMessage =
  | { readonly type: "device"; readonly title: string; readonly services: ClientDefinition[] }
  | { readonly type: "status"; readonly status: Status }
  | { readonly type: "board"; readonly board: BoardState };

export type PageMessage =
  | StateMessage
  | Tokens
  | { readonly type: "record"; readonly record: MonitorRecord }
  /** The next byte does not follow on from the last. */
  | { readonly type: "break"; readonly lostBytes: number };

export type BoardCommand =
  | { readonly type: "pause"; readonly paused: boolean }
  | { readonly type: "reset" }
  | { readonly type: "set"; readonly part: string; readonly key: string; readonly value: number }
  | { readonly type: "hold"; readonly pin: number; readonly level?: boolean };
