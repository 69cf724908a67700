import { UserError } from "../base/errors.ts";
import { hex32 } from "../base/hex.ts";
import type { PartSpec } from "../formats/parts.ts";
import type { UsbHostOptions } from "./usb/host.ts";

/** `software` is AIRCR.SYSRESETREQ; `watchdog-forced` is the watchdog's trigger bit. */
export type ResetReason = "watchdog" | "watchdog-forced" | "software" | "power";

export type MachineEvent =
  | { readonly event: "reset"; readonly reason: ResetReason; readonly timeUs: number }
  /** The chip now waits in its USB boot loader and runs no firmware. */
  | { readonly event: "bootsel"; readonly timeUs: number }
  /** A HardFault was taken. The firmware's own handler runs next. */
  | {
      readonly event: "fault";
      readonly cause: string;
      readonly pc: number;
      readonly timeUs: number;
    };

/** An emulated board with an image in its flash. */
export interface Machine {
  /** Device time since power-on. */
  readonly timeUs: number;
  /** Queues bytes for the console. */
  write(bytes: Uint8Array): void;
  /** Hears what the console sends. Returns the way to stop hearing it. */
  onOutput(listener: (bytes: Uint8Array) => void): () => void;
  onEvent(listener: (event: MachineEvent) => void): () => void;
  /**
   * Runs for `ms` of device time, which may be Infinity. Resolves early when `stop` is aborted or
   * the machine is closed. Rejects with a `Violation` when the firmware breaks a rule of the chip.
   */
  runFor(ms: number, stop?: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

export interface MachineOptions {
  /** Wires up what the sample expects: a TMP102, and a button that is pressed now and then. */
  readonly demo?: boolean;
  /** What is wired to the board, as in purslane.json. It takes the place of `demo`. */
  readonly parts?: readonly PartSpec[];
  /** The computer on the Pico's USB socket. */
  readonly usb?: UsbHostOptions;
  /** What the Pico's flash held before the image was written to it. By default it was erased. */
  readonly flashContent?: Uint8Array;
  /** Records every pin in this file, for PulseView or GTKWave. */
  readonly vcdPath?: string;
  /** The step of that file: 100 ns by default. SPI above 2 MHz and LED strips need a finer one. */
  readonly vcdStepNs?: number;
  /** Keeps device time from running ahead of the wall clock. */
  readonly realTime?: boolean;
  /** Fixes the console at this rate and 8N1. By default it follows the firmware's settings. */
  readonly baudRate?: number;
  /** A 16 KB dump of the RP2040's boot ROM to start from. The default is $PURSLANE_BOOTROM. */
  readonly bootRomPath?: string;
  /** By default a HardFault stops the run once its report is out. With false, the chip goes on. */
  readonly stopOnFault?: boolean;
  /** With false, an RP2040 never waits for flash and enters a handler at once, as in rp2040js. */
  readonly waitStates?: boolean;
}

export type Rule =
  | "boot"
  | "in-reset"
  | "no-clock"
  | "clock-setup"
  | "unrouted-pin"
  | "unlatched-divisor"
  | "configured-while-enabled"
  | "bad-setting"
  | "bad-sequence"
  | "bad-timing"
  | "fifo-overflow"
  | "unaligned-access"
  | "read-only-memory"
  | "flash-unreadable"
  | "hard-fault"
  | "lockup"
  | "not-emulated";

/** The firmware did something that would fail on the chip, often without a sign. */
export class Violation extends UserError {
  override readonly name: string = "Violation";

  constructor(
    readonly rule: Rule,
    readonly explanation: string,
    /** The instruction that did it, when a CPU is running. */
    readonly pc?: number,
  ) {
    super(pc === undefined ? explanation : `${explanation} (pc ${hex32(pc)})`);
  }
}
