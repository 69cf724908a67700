import { Violation } from "../machine.ts";
import type { Scheduler } from "../scheduler.ts";
import { Block, READ_ONLY } from "../block.ts";

export const RESET = 0x0;
const WDSEL = 0x4;
const RESET_DONE = 0x8;

/** In the order of their bits. */
// prettier-ignore
const BLOCKS = [
  "ADC", "BUSCTRL", "DMA", "I2C0", "I2C1", "IO_BANK0", "IO_QSPI", "JTAG", "PADS_BANK0", "PADS_QSPI",
  "PIO0", "PIO1", "PLL_SYS", "PLL_USB", "PWM", "RTC", "SPI0", "SPI1", "SYSCFG", "SYSINFO", "TBMAN",
  "TIMER", "UART0", "UART1", "USBCTRL",
];
const EVERY_BLOCK = 2 ** BLOCKS.length - 1;
/** Long enough that firmware which does not await RESET_DONE is caught. */
const RELEASE_NS = 100;

/** The named blocks' bits; a block that RESETS does not control has none. */
export function resetBits(...names: string[]): number {
  return BLOCKS.reduce((bits, name, bit) => (names.includes(name) ? bits | (1 << bit) : bits), 0);
}

type Frequencies = Readonly<Record<"periHz" | "usbHz" | "adcHz", number>>;

/** The clocks that are off after reset, and the blocks that need each. */
const OWN_CLOCKS = [
  { name: "clk_peri", hz: "periHz", blocks: resetBits("UART0", "UART1", "SPI0", "SPI1") },
  { name: "clk_usb", hz: "usbHz", blocks: resetBits("USBCTRL") },
  { name: "clk_adc", hz: "adcHz", blocks: resetBits("ADC") },
] as const;

export class Resets extends Block {
  /** Blocks that have been let go but are not ready yet. */
  private releasing = 0;
  private releasedNs = 0;

  /** `held` hears of the blocks that a write puts in reset. */
  constructor(
    private readonly scheduler: Scheduler,
    private readonly clocks: Frequencies,
    private readonly held: (bits: number) => void,
  ) {
    super("RESETS", {
      [RESET]: [EVERY_BLOCK, EVERY_BLOCK],
      [WDSEL]: [0, EVERY_BLOCK],
      [RESET_DONE]: READ_ONLY,
    });
  }

  override read(offset: number): number {
    if (offset !== RESET_DONE) return super.read(offset);
    // A block without its clock never finishes its reset.
    let unclocked = 0;
    for (const { hz, blocks } of OWN_CLOCKS) if (!this.clocks[hz]) unclocked |= blocks;
    return ~(this.notReady() | unclocked) & EVERY_BLOCK;
  }

  override write(offset: number, value: number, written: number): void {
    const before = this.get(RESET);
    const notReady = this.notReady();
    super.write(offset, value, written);
    const after = this.get(RESET);
    if (before & ~after) {
      this.releasing = notReady & ~after;
      this.releasedNs = this.scheduler.nowNs + RELEASE_NS;
    }
    if (after & ~before) this.held(after & ~before);
  }

  /** Takes blocks out of reset at once, for what has happened before the firmware starts. */
  release(bits: number): void {
    this.set(RESET, this.get(RESET) & ~bits);
  }

  isHeld(bits: number): boolean {
    return (this.get(RESET) & bits) !== 0;
  }

  /** Throws unless the block with this name and bit can be used. */
  checkReady(name: string, bit: number): void {
    if (this.notReady() & bit) {
      const advice = this.isHeld(bit) ? `Clear its bit in RESETS.RESET and await` : "Await";
      const problem = `${name} was accessed while still in reset`;
      throw new Violation("in-reset", `${problem}. ${advice} RESETS.RESET_DONE first`);
    }
    for (const clock of OWN_CLOCKS) {
      if (!(bit & clock.blocks) || this.clocks[clock.hz]) continue;
      const problem = `${name} was accessed while its clock, ${clock.name}, is off`;
      const control = `CLOCKS.${clock.name.toUpperCase()}_CTRL`;
      throw new Violation("no-clock", `${problem}. Set ENABLE in ${control} first`);
    }
  }

  private notReady(): number {
    return this.get(RESET) | (this.scheduler.nowNs < this.releasedNs ? this.releasing : 0);
  }
}
