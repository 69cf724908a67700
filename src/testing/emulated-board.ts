import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { BoardInfo } from "../boards/catalog.ts";
import { findBoard } from "../formats/boards.ts";
import type { Settings } from "../compiler/settings.ts";
import { bootImage, requireEmulatedEngine } from "../emulator/boot.ts";
import { MachineLink } from "../emulator/link.ts";
import type { Machine, MachineEvent, MachineOptions } from "../emulator/machine.ts";
import type { I2cPart, I2cWirePart } from "../emulator/parts/i2c-part.ts";
import type { SpiPart } from "../emulator/parts/spi-part.ts";
import type { WiredPart } from "../emulator/parts/wired-part.ts";
import type { Ws2812Part } from "../emulator/parts/ws2812.ts";
import type { PicoMachine } from "../emulator/rp2040/pico-machine.ts";
import type { I2cPins, SpiPins, UartPins } from "../emulator/rp2040/pico.ts";
import type { Voltage } from "../emulator/wires/analog.ts";
import type { PwmReading } from "../emulator/wires/pulse-meter.ts";
import type { SerialTerminal } from "../emulator/wires/serial-terminal.ts";
import { loadDebugInfo } from "../formats/debug-info-file.ts";
import { readParts } from "../formats/parts.ts";
import { UserError } from "../base/errors.ts";
import { LogStream } from "../host/monitor/log-stream.ts";
import { type EventRecord, isLog, type LogRecord } from "../formats/records.ts";
import type { Link } from "../base/link.ts";
import { safeLine } from "../base/terminal.ts";
import { watchEventLoop } from "../host/profile/held-loop.ts";
import { PlaceFinder } from "../host/profile/places.ts";
import { Detokenizer } from "../host/tokens/detokenizer.ts";
import { loadDatabases } from "../formats/tokens/files.ts";

const DEFAULT_TIMEOUT_MS = 5000;
const POLL_MS = 1;
const LOGS_IN_TIMEOUT_MESSAGE = 10;

/** The files of one build, as `purslane build` writes them. */
export interface Firmware {
  readonly imagePath: string;
  readonly tokensPath?: string;
  readonly debugInfoPath?: string;
  /** With it, a wait that gives up names a line that holds the event loop. */
  readonly elfPath?: string;
  /** The Pico by default. */
  readonly board?: string | BoardInfo;
  /** Those of the project, whose parts are wired unless the options list others. */
  readonly settings?: Pick<Settings, "parts">;
}

export interface BootOptions extends Omit<MachineOptions, "stopOnFault"> {
  /** Lets the firmware crash and restart, as on a board, without failing the test. */
  readonly allowCrashes?: boolean;
}

export interface BuildAndBootOptions extends BootOptions {
  readonly board?: string;
  readonly settings?: Partial<Settings>;
}

export type BoardEvent = MachineEvent | Exclude<EventRecord, { event: "reset" }>;

/** Text that the message contains, an expression that it matches, or a test of the whole log. */
export type LogPattern = string | RegExp | ((log: LogRecord) => boolean);

/**
 * Real firmware on an emulated board, for tests. Time passes only within `runFor`, the `wait`
 * methods and an open link; each of them rejects with the cause if the firmware crashes.
 */
export class EmulatedBoard {
  /** Every log so far. */
  readonly logs: LogRecord[] = [];
  /** Everything else so far: resets, faults, plain text, lost logs and damaged frames. */
  readonly events: BoardEvent[] = [];
  private readonly outputChunks: Uint8Array[] = [];
  private readonly links: Link[] = [];
  private nextLog = 0;
  private nextEvent = 0;
  /** A crash report that the test has neither awaited nor been told of. */
  private crash: LogRecord | undefined;
  /** What stopped the machine, until the test has been told. */
  private failure: unknown;
  private heldLoop: string | undefined;
  private buildFolder: string | undefined;
  private closed = false;

  /** Builds the program at `entry` and boots it. */
  static async build(entry: string, options: BuildAndBootOptions = {}): Promise<EmulatedBoard> {
    const { build } = await import("../compiler/build.ts");
    const outDir = await mkdtemp(join(tmpdir(), "purslane-"));
    try {
      const firmware = await build({
        entry,
        outDir,
        board: options.board,
        settings: options.settings,
      });
      requireEmulatedEngine(firmware.engine);
      const board = await EmulatedBoard.boot(firmware, options);
      board.buildFolder = outDir;
      return board;
    } catch (error) {
      await rm(outDir, { recursive: true, force: true });
      throw error;
    }
  }

  /** Boots firmware that is built already. */
  static async boot(firmware: Firmware, options: BootOptions = {}): Promise<EmulatedBoard> {
    const { imagePath, tokensPath, debugInfoPath, board = "pico" } = firmware;
    const info = typeof board === "string" ? findBoard(board) : board;
    const detokenizer = new Detokenizer(loadDatabases(tokensPath ? [tokensPath] : []));
    const debugInfo = debugInfoPath ? loadDebugInfo(debugInfoPath) : undefined;
    const stopOnFault = !options.allowCrashes;
    const parts = options.parts ? readParts(options.parts, "parts") : firmware.settings?.parts;
    const machine = await bootImage(info, imagePath, { ...options, parts, stopOnFault });
    const emulated = new EmulatedBoard(machine, info);
    const stream = new LogStream({
      detokenizer,
      debugInfo,
      onFrame: () => {},
      onRecord(record): void {
        if (!isLog(record)) return void emulated.events.push(record as BoardEvent);
        emulated.logs.push(record);
        if (record.level === "FATAL" && stopOnFault) emulated.crash ??= record;
      },
    });
    const finder = info.emulator === "rp2040js" && PlaceFinder.of(emulated.pico, firmware);
    if (finder) watchEventLoop(emulated.pico, finder, (message) => (emulated.heldLoop = message));
    machine.onEvent((event) => emulated.events.push(event));
    machine.onOutput((bytes) => {
      emulated.outputChunks.push(bytes);
      stream.push(bytes);
    });
    return emulated;
  }

  private constructor(
    private readonly machine: Machine,
    private readonly info: BoardInfo,
  ) {}

  /** Device time since power-on. */
  get timeUs(): number {
    return this.machine.timeUs;
  }

  /** Every byte that the console has sent. */
  get output(): Uint8Array {
    return new Uint8Array(Buffer.concat(this.outputChunks));
  }

  /** The emulator itself, for counting cycles and profiling. */
  get pico(): PicoMachine {
    if (this.info.emulator === "rp2040js") return this.machine as PicoMachine;
    throw new UserError(
      `Only the console of the ${this.info.name} board is emulated, not its pins`,
    );
  }

  /** A copy of the Pico's flash. As the option of that name, it makes the next boot a reflashing. */
  get flashContent(): Uint8Array {
    return this.pico.chip.flash.slice();
  }

  /** Cuts the Pico's power, even in the middle of a write to flash, and gives it back. */
  powerCycle(): void {
    this.pico.powerCycle();
  }

  /** Sends to the console. */
  write(data: Uint8Array | string): void {
    this.machine.write(typeof data === "string" ? new TextEncoder().encode(data) : data);
  }

  /** One of the `parts` of purslane.json, by its name or else its type. */
  part(name: string): WiredPart {
    return this.pico.part(name);
  }

  readPin(pin: number): boolean {
    return this.pico.readPin(pin);
  }

  /** Holds a pin high or low; `undefined` lets go of it. */
  drivePin(pin: number, level: boolean | undefined): void {
    this.pico.drivePin(pin, level);
  }

  /** Joins two pins with a wire. */
  connectPins(a: number, b: number): void {
    this.pico.connectPins(a, b);
  }

  /** Puts a part on an I2C bus, by default that of GP4 and GP5. Returns the way to unplug it. */
  attach(part: I2cPart | I2cWirePart, pins?: I2cPins): () => void {
    return this.pico.attach(part, pins);
  }

  /** Puts a part on the pins of an SPI bus. Returns the way to unplug it. */
  attachSpi(part: SpiPart, pins: SpiPins): () => void {
    return this.pico.attachSpi(part, pins);
  }

  /** Puts a strip of LEDs on a pin. Returns the way to unplug it. */
  attachLeds(strip: Ws2812Part, pin: number): () => void {
    return this.pico.attachLeds(strip, pin);
  }

  /** Holds an analog pin at so many volts, or has it follow a function of `timeUs`. */
  setVoltage(pin: number, voltage: Voltage | undefined): void {
    this.pico.setVoltage(pin, voltage);
  }

  /** What the chip's own temperature sensor measures: 27 °C at first. */
  setChipTemperature(celsius: number): void {
    this.pico.setChipTemperature(celsius);
  }

  /** The frequency, duty and pulse width of the latest whole period on a pin. */
  readPwm(pin: number): PwmReading {
    return this.pico.readPwm(pin);
  }

  /** A serial adapter on the pins of a UART. */
  uart(pins: UartPins): SerialTerminal {
    return this.pico.uart(pins);
  }

  /** The console, for an RPC client. The board runs by itself until the link is closed. */
  link(): Link {
    const link = new MachineLink(this.machine);
    link.finished.catch((error: unknown) => (this.failure = error));
    this.links.push(link);
    return link;
  }

  async runFor(ms: number): Promise<void> {
    await this.runUntil(() => false, ms);
  }

  /** The first matching log after the one that the last call returned. It may have come already. */
  async waitForLog(pattern: LogPattern, timeoutMs = DEFAULT_TIMEOUT_MS): Promise<LogRecord> {
    let index = this.nextLog;
    const found = (): boolean => {
      while (index < this.logs.length && !matches(this.logs[index], pattern)) index++;
      return index < this.logs.length;
    };
    const wanted = typeof pattern === "string" ? JSON.stringify(pattern) : String(pattern);
    if (!(await this.runUntil(found, timeoutMs))) this.timeOut(`a log like ${wanted}`, timeoutMs);
    this.nextLog = index + 1;
    if (this.logs[index] === this.crash) this.crash = this.failure = undefined;
    return this.logs[index];
  }

  /** As `waitForLog`, for an event such as "reset" or "bootsel". */
  async waitForEvent<Name extends BoardEvent["event"]>(
    name: Name,
    timeoutMs = DEFAULT_TIMEOUT_MS,
  ): Promise<BoardEvent & { event: Name }> {
    let index = this.nextEvent;
    const found = (): boolean => {
      while (index < this.events.length && this.events[index].event !== name) index++;
      return index < this.events.length;
    };
    if (!(await this.runUntil(found, timeoutMs))) this.timeOut(`a "${name}" event`, timeoutMs);
    this.nextEvent = index + 1;
    return this.events[index] as BoardEvent & { event: Name };
  }

  /** Runs until `condition` holds, looking at it each millisecond. */
  async waitUntil(condition: () => boolean, timeoutMs = DEFAULT_TIMEOUT_MS): Promise<void> {
    if (!(await this.runUntil(condition, timeoutMs))) this.timeOut(String(condition), timeoutMs);
  }

  /** Rejects if the firmware crashed and no other call has said so. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.links.map((link) => link.close()));
    await this.machine.close();
    if (this.buildFolder) await rm(this.buildFolder, { recursive: true, force: true });
    this.throwIfStopped();
  }

  private async runUntil(done: () => boolean, ms: number): Promise<boolean> {
    if (!(ms >= 0)) throw new RangeError(`Cannot run for ${ms} ms`);
    const endUs = this.timeUs + ms * 1000;
    while (!done()) {
      this.throwIfStopped();
      if (this.closed) throw new Error("The emulated board is closed");
      const leftMs = (endUs - this.timeUs) / 1000;
      // Less than a nanosecond is rounding.
      if (!(leftMs > 1e-6)) return false;
      const stepMs = Math.min(leftMs, this.info.emulator === "qemu" ? 40 * POLL_MS : POLL_MS);
      await this.machine.runFor(stepMs).catch((error: unknown) => (this.failure = error));
    }
    return true;
  }

  private throwIfStopped(): void {
    const { crash, failure } = this;
    this.crash = this.failure = undefined;
    if (crash) {
      const lines = [`The firmware crashed: ${crash.message}`];
      if (failure instanceof Error) lines.push(failure.message);
      const message = lines.join("\n").split("\n").map(safeLine).join("\n");
      throw new Error(message, { cause: failure ?? crash });
    }
    if (failure) throw failure;
  }

  private timeOut(what: string, timeoutMs: number): never {
    const recent = this.logs.slice(-LOGS_IN_TIMEOUT_MESSAGE);
    const lines = recent.map(({ message }) => `\n  ${safeLine(message)}`).join("");
    const context = recent.length > 0 ? `The last logs were:${lines}` : "No log was read.";
    const unknown = this.events.filter(({ event }) => event === "unknown-token").length;
    const hint = unknown > 0 ? `\n${unknown} had unknown tokens; is tokensPath this build's?` : "";
    const held = this.heldLoop ? `\n${safeLine(this.heldLoop)}` : "";
    throw new Error(`Waited ${timeoutMs} ms of device time for ${what}. ${context}${hint}${held}`);
  }
}

function matches(log: LogRecord, pattern: LogPattern): boolean {
  if (typeof pattern === "function") return pattern(log);
  if (typeof pattern === "string") return log.message.includes(pattern);
  return log.message.search(pattern) >= 0;
}
