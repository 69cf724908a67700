import { lentBytesAt } from "../../io/dma-address.ts";
import type { Hardware } from "../../io/hardware.ts";
import type { ResetReason } from "../machine.ts";
import { NS_PER_MS, NS_PER_US } from "../scheduler.ts";
import { prepareChipAsRom } from "./boot-rom.ts";
import { Cpu } from "./cpu.ts";
import { Pico, type WiringOptions } from "./pico.ts";

/** The device time that a register access, and a look at the time, stand for. */
const ACCESS_NS = 50;
const POLL_NS = 1 * NS_PER_US;
const IRQS = Array.from({ length: 32 }, (_, irq) => irq);

/** What an engine with its own start-up has done: each write, then a wait. */
const START_CLOCKS = [
  [0x40024000, 0xfabaa0], // XOSC.CTRL: enable
  [0x4000c000, 0], // RESETS.RESET: release everything
  [0x40028008, 125], // PLL_SYS.FBDIV_INT: 1500 MHz
  [0x4002800c, 0x62000], // PLL_SYS.PRIM: over 6, over 2
  [0x40028004, 0x04], // PLL_SYS.PWR
  [0x40008030, 2], // CLK_REF_CTRL: the crystal
  [0x4000803c, 1], // CLK_SYS_CTRL: the PLL
  [0x40008048, 0x800], // CLK_PERI_CTRL: enable
  [0x4005802c, 0x200 | 12], // WATCHDOG.TICK: 1 MHz
];

export interface PicoHardwareOptions extends WiringOptions {
  /** Starts with the clocks at 125 MHz and no block in reset, instead of as the ROM leaves it. */
  readonly clocksRunning?: boolean;
}

/** The Pico's peripherals for device code that runs in Node: give it to `attachHardware`. */
export class PicoHardware extends Pico implements Hardware {
  /** It never runs, but it has the memories and the core's registers. */
  private readonly cpu = new Cpu(this.chip, { fault() {}, bootsel() {} });
  private requestedReset: ResetReason | undefined;

  constructor(private readonly options: PicoHardwareOptions = {}) {
    super(options);
    this.chip.resetRequests.add((reason) => (this.requestedReset = reason));
    const { memory } = this.cpu;
    // The arrays of drivers in Node are not in the chip's RAM, but the DMA has to reach them.
    const lent = (address: number): Buffer | undefined => {
      const bytes = lentBytesAt(address);
      return bytes && Buffer.from(bytes.buffer, bytes.byteOffset);
    };
    this.chip.data.dma.bus = {
      read: (address, width) => lent(address)?.readUIntLE(0, width) ?? memory.read(address, width),
      write: (address, width, value) =>
        lent(address)?.writeUIntLE(value, 0, width) ?? memory.write(address, width, value),
    };
    this.start();
  }

  read32(address: number): number {
    this.advanceNs(ACCESS_NS);
    return this.cpu.memory.read(address >>> 0, 4);
  }

  write32(address: number, value: number): void {
    this.advanceNs(ACCESS_NS);
    this.cpu.memory.write(address >>> 0, 4, value);
    this.advanceNs(0);
  }

  nowUs(): number {
    this.advanceNs(POLL_NS);
    return Math.floor(this.timeUs);
  }

  /** A line that is raised already may have no handler, so it lets one event pass. */
  idle(limitUs: number): void {
    const { scheduler, chip } = this;
    const endNs = scheduler.nowNs + limitUs * NS_PER_US;
    do {
      this.advanceNs(Math.min(scheduler.nextNs, endNs) - scheduler.nowNs);
    } while (endNs - scheduler.nowNs >= 1 && !chip.interruptLines);
  }

  pendingInterrupts(): readonly number[] {
    const lines = this.chip.interruptLines;
    return lines === 0 ? [] : IRQS.filter((irq) => lines & (1 << irq));
  }

  /** Lets time pass with no handler running, as while interrupts are masked. */
  advance(us: number): void {
    this.advanceNs(us * NS_PER_US);
  }

  private advanceNs(ns: number): void {
    this.scheduler.advanceTo(this.scheduler.nowNs + ns);
    this.flushTerminals();
    const reason = this.requestedReset;
    if (!reason) return;
    this.requestedReset = undefined;
    this.resetChip(reason);
    if (reason !== "software") this.start();
  }

  private start(): void {
    prepareChipAsRom(this.chip);
    if (!this.options.clocksRunning) return;
    for (const [address, value] of START_CLOCKS) {
      this.write32(address, value);
      this.advanceNs(address === START_CLOCKS[0][0] ? 5 * NS_PER_MS : 100 * NS_PER_US);
    }
  }
}
