import { Listeners } from "../../base/listeners.ts";
import { hex32 } from "../../base/hex.ts";
import { type ResetReason, Violation } from "../machine.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Block } from "../block.ts";
import { Clocks } from "./clocks.ts";
import { FlashChip, type FlashModel } from "./flash-chip.ts";
import { DataBlocks } from "./data-blocks.ts";
import { QspiIo, Ssi } from "./flash.ts";
import { I2c } from "./i2c.ts";
import { FUNCSEL_I2C, FUNCSEL_UART, IoBank } from "./io-bank.ts";
import { absentBlocks, plainBlocks, powerStateMachine, PSM_WDSEL } from "./plain-blocks.ts";
import { resetBits, Resets } from "./resets.ts";
import { Sio } from "./sio.ts";
import { Timer } from "./timer.ts";
import { Uart } from "./uart.ts";
import { UsbController } from "./usb.ts";
import { Watchdog } from "./watchdog.ts";

const USBCTRL_IRQ = 5;
const IO_IRQ_BANK0 = 13;
const UART0_IRQ = 20;
const I2C0_IRQ = 23;

const XIP_UNASSIGNED = 0x1c000000;
const XIP_END = 0x20000000;
const USB_DPRAM_BASE = 0x50100000;
const USB_BASE = 0x50110000;
const SIO_BASE = 0xd0000000;
/** A block spans 16 KB: its registers, then their XOR, set and clear aliases. */
const BLOCK_SHIFT = 14;
/** The stages of the power-on sequence up to PROC0. Restarting any of them reaches the CPU. */
const PSM_THROUGH_PROC0 = 0xffff;
/** The boot ROM itself touches these without releasing them. */
const USABLE_IN_RESET = ["SYSCFG", "TBMAN"];
export const QSPI_RESETS = resetBits("IO_QSPI", "PADS_QSPI");

/** What the CPU answers with a HardFault. */
export class Fault extends Violation {}

export const uartOfPin = (pin: number): number => ((pin + 4) >> 3) & 1;

interface Mapping {
  readonly block: Block;
  readonly resetBit: number;
  /** Where its registers start within its 16 KB, if it has no aliases. */
  readonly plainAt?: number;
}

/** The RP2040's peripherals, without the CPU. */
export class Chip {
  readonly flashChip: FlashChip;
  /** What `flashChip` holds. */
  readonly flash: Uint8Array;
  readonly clocks: Clocks;
  readonly resets: Resets;
  readonly watchdog: Watchdog;
  readonly io: IoBank;
  readonly uarts: readonly Uart[];
  readonly data: DataBlocks;
  readonly i2cs: readonly I2c[];
  readonly ssi: Ssi;
  readonly usb: UsbController;
  /** The raised interrupt lines, a bit for each. */
  interruptLines = 0;
  /** Hears the bit of each line that rises. */
  readonly interruptRises = new Listeners<number>();
  /** Whoever runs the chip carries these out, between two instructions. */
  readonly resetRequests = new Listeners<ResetReason>();
  readonly xipChanges = new Listeners<void>();
  /** Whether the core's MPU forbids an address. The core sets it. */
  isProtected: (address: number) => boolean = () => false;
  private readonly psm = powerStateMachine();
  private readonly map = new Map<number, Mapping>();

  constructor(
    readonly scheduler: Scheduler,
    flash?: FlashModel,
  ) {
    this.flashChip = new FlashChip(scheduler, flash);
    this.flash = this.flashChip.content;
    const line = (irq: number) => (raised: boolean) => this.setInterrupt(irq, raised);
    const clocks = (this.clocks = new Clocks(scheduler));
    const io = (this.io = new IoBank(line(IO_IRQ_BANK0)));
    this.resets = new Resets(scheduler, clocks, (bits) => this.resetBlocks(bits));
    this.watchdog = new Watchdog(scheduler, clocks, (forced) => this.watchdogFired(forced));
    this.ssi = new Ssi(this.flashChip, clocks, () => this.xipChanges.emit());
    clocks.changes.add(() => this.xipChanges.emit());
    const timer = new Timer(scheduler, this.watchdog, (irq, up) => this.setInterrupt(irq, up));
    const uarts = [0, 1].map(
      (n) => new Uart(`UART${n}`, scheduler, clocks, io, line(UART0_IRQ + n)),
    );
    const i2cs = [0, 1].map((n) => new I2c(`I2C${n}`, scheduler, clocks, io, line(I2C0_IRQ + n)));
    this.uarts = uarts;
    this.i2cs = i2cs;
    io.addFunction(FUNCSEL_UART, (pin) => {
      const { tx, rx, cts, rts } = uarts[uartOfPin(pin)];
      return [tx, rx, cts, rts][pin & 3];
    });
    io.addFunction(FUNCSEL_I2C, (pin) => i2cs[(pin >> 1) & 1][pin & 1 ? "scl" : "sda"]);

    this.data = new DataBlocks(scheduler, clocks, io, uarts, (irq, up) =>
      this.setInterrupt(irq, up),
    );

    const blocks: [number, Block][] = [
      [0x18000000, this.ssi],
      [0x40008000, clocks],
      [0x4000c000, this.resets],
      [0x40010000, this.psm],
      [0x40014000, io],
      [0x40018000, new QspiIo(this.ssi)],
      [0x4001c000, io.pads],
      [0x40024000, clocks.crystal],
      [0x40028000, clocks.pllSys],
      [0x4002c000, clocks.pllUsb],
      [0x40034000, uarts[0]],
      [0x40038000, uarts[1]],
      [0x40044000, i2cs[0]],
      [0x40048000, i2cs[1]],
      [0x40054000, timer],
      [0x40058000, this.watchdog],
      [0x40060000, clocks.ring],
      ...this.data.blocks,
      ...plainBlocks(),
      ...absentBlocks(),
    ];
    for (const [base, block] of blocks) {
      const resetBit = USABLE_IN_RESET.includes(block.name) ? 0 : resetBits(block.name);
      this.map.set(base >>> BLOCK_SHIFT, { block, resetBit });
    }
    const usb = (this.usb = new UsbController(scheduler, clocks, line(USBCTRL_IRQ)));
    const resetBit = resetBits("USBCTRL");
    this.map.set(USB_BASE >>> BLOCK_SHIFT, { block: usb, resetBit });
    this.map.set(USB_DPRAM_BASE >>> BLOCK_SHIFT, { block: usb.buffers, resetBit, plainAt: 0 });
    this.addCoreBlock(SIO_BASE, new Sio(scheduler, clocks, io));
  }

  /** Every block with its base address. */
  get blocks(): [number, Block][] {
    return [...this.map].map(([key, { block, plainAt }]) => [
      key * 2 ** BLOCK_SHIFT + (plainAt ?? 0),
      block,
    ]);
  }

  /** Maps a block of the CPU's own, which has no aliases and no reset bit. */
  addCoreBlock(base: number, block: Block): void {
    this.map.set(base >>> BLOCK_SHIFT, { block, resetBit: 0, plainAt: base & 0x3000 });
  }

  read32(address: number): number {
    return this.mappingAt(address, "read from").block.read(address & 0xfff) >>> 0;
  }

  write32(address: number, value: number): void {
    const { block, plainAt } = this.mappingAt(address, "write to");
    const offset = address & 0xfff;
    const alias = plainAt === undefined ? (address >> 12) & 3 : 0;
    if (alias === 0) return block.write(offset, value >>> 0, value);
    const old = block.read(offset);
    const result = alias === 1 ? old ^ value : alias === 2 ? old | value : old & ~value;
    block.write(offset, result >>> 0, value);
  }

  xipProblem(): string | undefined {
    return this.resets.isHeld(QSPI_RESETS) ? "the QSPI pins are in reset" : this.ssi.xipProblem();
  }

  /** SYSRESETREQ resets only the CPU on this chip; the peripherals and clocks carry on. */
  reset(reason: ResetReason): void {
    if (reason !== "power") this.flashChip.finish();
    if (reason === "software") return;
    if (reason === "power") {
      this.flashChip.powerOn();
      this.usb.buffers.scramble();
    }
    // The clocks go first, so that nothing runs from a PLL when that is reset.
    this.clocks.reset();
    for (const { block } of this.map.values()) if (block !== this.watchdog) block.reset();
    if (reason === "power") this.watchdog.reset();
    else this.watchdog.restart();
  }

  private mappingAt(address: number, access: string): Mapping {
    const mapping = this.map.get(address >>> BLOCK_SHIFT);
    if (!mapping || (mapping.plainAt !== undefined && mapping.plainAt !== (address & 0x3000))) {
      if (address >= XIP_UNASSIGNED && address < XIP_END && !this.isProtected(address)) {
        throw new Violation(
          "bad-setting",
          `A ${access} ${hex32(address)}, below RAM, which belongs to the flash interface and need ` +
            "not fault on the chip. Guard a stack there with the MPU",
        );
      }
      throw new Fault("hard-fault", `A ${access} ${hex32(address)}, where nothing is mapped`);
    }
    if (mapping.resetBit) this.resets.checkReady(mapping.block.name, mapping.resetBit);
    return mapping;
  }

  private setInterrupt(irq: number, raised: boolean): void {
    const bit = 1 << irq;
    if (!raised) {
      this.interruptLines &= ~bit;
    } else if (!(this.interruptLines & bit)) {
      this.interruptLines |= bit;
      this.interruptRises.emit(bit);
    }
  }

  private resetBlocks(bits: number): void {
    for (const { block, resetBit } of this.map.values()) if (bits & resetBit) block.reset();
    this.clocks.update();
  }

  private watchdogFired(forced: boolean): void {
    if (!(this.psm.read(PSM_WDSEL) & PSM_THROUGH_PROC0)) {
      throw new Violation(
        "bad-setting",
        "The watchdog fired, but PSM.WDSEL selects nothing for it to reset, so the chip would " +
          "carry on. Write 0x1fffc there before enabling the watchdog",
      );
    }
    this.resetRequests.emit(forced ? "watchdog-forced" : "watchdog");
  }
}
