import { readFile } from "node:fs/promises";
import { decodeUf2 } from "../../formats/uf2.ts";
import { usbConsoleOf } from "../../formats/usb-console.ts";
import { messageOf, UserError } from "../../base/errors.ts";
import type { Machine, MachineOptions, ResetReason, Violation } from "../machine.ts";
import { Pacer } from "../pacer.ts";
import { NS_PER_MS } from "../scheduler.ts";
import type { CpuState } from "./call-stack.ts";
import { Cpu } from "./cpu.ts";
import { PICO_FLASH } from "./flash-chip.ts";
import { ROM_BYTES } from "./memory.ts";
import { Pico, type WiringOptions } from "./pico.ts";

/** Listeners hear of output, and `stop` is looked at, this often. */
const SLICE_NS = 1 * NS_PER_MS;
/** A fault's report is over when the console has been quiet this long, or in any case by then. */
const REPORT_QUIET_NS = 200 * NS_PER_MS;
const REPORT_LIMIT_NS = 10_000 * NS_PER_MS;
const KEPT_REPORT_QUIET_NS = 5 * NS_PER_MS;

interface PendingFault {
  readonly violation: Violation;
  readonly atNs: number;
  /** With no host yet to take the report, a USB console sends it after the reset. */
  wasKept?: boolean;
}

export type PicoOptions = MachineOptions & WiringOptions;

export async function bootPico(imagePath: string, options: PicoOptions = {}): Promise<PicoMachine> {
  const flash = decodeUf2(
    await read(imagePath, "the image"),
    options.flash?.bytes ?? PICO_FLASH.bytes,
  );
  const romPath = options.bootRomPath ?? process.env.PURSLANE_BOOTROM;
  const rom = romPath ? await read(romPath, "the boot ROM") : undefined;
  if (rom && rom.length !== ROM_BYTES) {
    throw new UserError(`${romPath} has ${rom.length} bytes; an RP2040 boot ROM has ${ROM_BYTES}`);
  }
  return new PicoMachine(flash, options, rom);
}

async function read(path: string, what: string): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (error) {
    throw new UserError(`Cannot read ${what}: ${messageOf(error)}`, { cause: error });
  }
}

/** A Pico that runs an image. */
export class PicoMachine extends Pico implements Machine {
  readonly hasUsbConsole: boolean;
  private readonly cpu: Cpu;
  private readonly pacer: Pacer;
  private requestedReset: ResetReason | undefined;
  /** A HardFault whose report is still going out. */
  private fault: PendingFault | undefined;
  private lastOutputNs = 0;
  private failure: unknown;
  private closed = false;

  /** `flash` is the content of flash from its first byte. */
  constructor(
    flash: Uint8Array,
    private readonly options: PicoOptions = {},
    rom?: Uint8Array,
  ) {
    const hasUsbConsole = usbConsoleOf(flash) !== undefined;
    super(options, hasUsbConsole);
    this.hasUsbConsole = hasUsbConsole;
    this.chip.flashChip.load(flash, options.flashContent);
    this.pacer = new Pacer(options.realTime ?? false);
    const bootsel = (): void => {
      this.flushTerminals();
      this.events.emit({ event: "bootsel", timeUs: this.timeUs });
    };
    const fault = (violation: Violation): void => this.faulted(violation);
    this.cpu = new Cpu(this.chip, { fault, bootsel }, rom, options.waitStates);
    this.chip.resetRequests.add((reason) => {
      this.requestedReset = reason;
      this.cpu.pause();
    });
    const noteOutput = (): void => void (this.lastOutputNs = this.scheduler.nowNs);
    if (hasUsbConsole) this.usb.arrivals.add(noteOutput);
    else this.pin(this.wiring.console.tx).onChange(noteOutput);
    this.cpu.reset();
  }

  /** Cycles of clk_sys since power-on. */
  get cycles(): number {
    return this.cpu.busyCycles + Math.round(this.cpu.sleepCycles);
  }

  /** Those of `cycles` in which the CPU was not asleep. */
  get busyCycles(): number {
    return this.cpu.busyCycles;
  }

  /** @internal */
  get cpuState(): CpuState {
    return this.cpu.state;
  }

  write(bytes: Uint8Array): void {
    (this.hasUsbConsole ? this.usb : this.console).write(bytes);
  }

  onOutput(listener: (bytes: Uint8Array) => void): () => void {
    return (this.hasUsbConsole ? this.usb : this.console).onData(listener);
  }

  /** A list that gains the busy cycles of each span in which the firmware holds `pin` high. */
  measureSpans(pin: number): readonly number[] {
    const spans: number[] = [];
    let start: number | undefined;
    this.pin(pin).onChange((high) => {
      if (high) start = this.busyCycles;
      else if (start !== undefined) spans.push(this.busyCycles - start);
    });
    return spans;
  }

  /** A list that gains the busy cycles of each span in which the firmware masks interrupts. */
  measureMasking(): readonly number[] {
    const spans: number[] = [];
    let start: number | undefined;
    this.cpu.maskChanges.add((masked) => {
      if (masked) start = this.busyCycles;
      else if (start !== undefined) spans.push(this.busyCycles - start);
    });
    return spans;
  }

  /** Hears where the CPU is after every so many busy cycles. Returns the way to end that. */
  samplePc(everyCycles: number, listener: (pc: number, lr: number) => void): () => void {
    if (!(everyCycles >= 1)) throw new RangeError("Samples must be at least one cycle apart");
    return this.cpu.sample(Math.floor(everyCycles), listener);
  }

  /** Reads a word as the CPU would, with a register's side effects. */
  read32(address: number): number {
    return this.cpu.memory.read(address >>> 0, 4);
  }

  /** Cycles the power. Flash and the wiring stay as they are. */
  powerCycle(): void {
    this.fault = this.failure = undefined;
    this.cpu.memory.scrambleRam();
    this.restart("power");
  }

  async runFor(ms: number, stop?: AbortSignal): Promise<void> {
    if (!(ms >= 0)) throw new RangeError(`Cannot run for ${ms} ms`);
    const { scheduler } = this;
    const endNs = scheduler.nowNs + ms * NS_PER_MS;
    while (!this.closed && !stop?.aborted) {
      if (this.failure) throw this.failure;
      // The run goes on past its end rather than cut a fault's report short.
      if (scheduler.nowNs >= endNs && !this.fault) return;
      this.runSlice(Math.min(scheduler.nowNs + SLICE_NS, this.fault ? Infinity : endNs));
      await this.pacer.pace(this.timeUs);
    }
  }

  override async close(): Promise<void> {
    this.closed = true;
    await super.close();
  }

  private runSlice(endNs: number): void {
    try {
      this.cpu.runUntil(endNs);
      if (this.fault && this.reportIsOver(this.fault)) throw this.fault.violation;
      if (this.requestedReset) this.restart(this.requestedReset);
    } catch (error) {
      this.failure = error;
    }
    this.flushTerminals();
  }

  private restart(reason: ResetReason): void {
    this.requestedReset = undefined;
    if (this.fault) this.fault.wasKept = true;
    this.resetChip(reason);
    this.cpu.reset();
  }

  private faulted(violation: Violation): void {
    const { explanation: cause, pc = 0 } = violation;
    this.flushTerminals();
    this.events.emit({ event: "fault", cause, pc, timeUs: this.timeUs });
    if (this.options.stopOnFault ?? true) this.fault ??= { violation, atNs: this.scheduler.nowNs };
  }

  private reportIsOver({ atNs, wasKept }: PendingFault): boolean {
    const { nowNs } = this.scheduler;
    const quietNs = nowNs - Math.max(atNs, this.lastOutputNs);
    const hasSpoken = !this.hasUsbConsole || this.lastOutputNs >= atNs;
    const isEnding = wasKept ? quietNs > KEPT_REPORT_QUIET_NS : !!this.requestedReset;
    return (hasSpoken && isEnding) || quietNs > REPORT_QUIET_NS || nowNs - atNs > REPORT_LIMIT_NS;
  }
}
