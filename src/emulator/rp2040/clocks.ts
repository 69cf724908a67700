import { Listeners } from "../../base/listeners.ts";
import { Violation } from "../machine.ts";
import type { Scheduler } from "../scheduler.ts";
import { ALL_BITS, Block, type Layout, READ_ONLY } from "../block.ts";
import { CrystalOscillator, megahertz, MHZ, Pll, RingOscillator } from "./oscillators.ts";

const CLK_REF_CTRL = 0x30;
const CLK_REF_DIV = 0x34;
const CLK_REF_SELECTED = 0x38;
const CLK_SYS_CTRL = 0x3c;
const CLK_SYS_DIV = 0x40;
const CLK_SYS_SELECTED = 0x44;
const CLK_PERI_CTRL = 0x48;
const CLK_USB_CTRL = 0x54;
const CLK_ADC_CTRL = 0x60;

const KILL = 1 << 10;
const ENABLE = 1 << 11;
const SRC_AUX = 1;
const MAX_SYS_HZ = 200 * MHZ;

/** A clock generator's CTRL, DIV and SELECTED. */
function generator(ctrl: number, ctrlBits: number, divBits: number): Layout {
  return { [ctrl]: [0, ctrlBits], [ctrl + 4]: [0x100, divBits], [ctrl + 8]: [1, 0] };
}

const LAYOUT: Layout = {
  ...generator(CLK_REF_CTRL, 0x63, 0x300),
  ...generator(CLK_SYS_CTRL, 0xe1, ALL_BITS),
  ...generator(CLK_PERI_CTRL, 0xce0, 0),
  ...generator(CLK_USB_CTRL, 0x130ce0, 0x300),
  ...generator(CLK_ADC_CTRL, 0x130ce0, 0x300),
  // Nothing emulated runs from clk_rtc, and no clock is gated or revived.
  ...generator(0x6c, 0x130ce0, ALL_BITS),
  0x78: [0xff, 0x111ff], // CLK_SYS_RESUS_CTRL
  0x7c: READ_ONLY, // CLK_SYS_RESUS_STATUS
  0xa0: [ALL_BITS, ALL_BITS], // WAKE_EN0
  0xa4: [0x7fff, 0x7fff], // WAKE_EN1
  0xa8: [ALL_BITS, ALL_BITS], // SLEEP_EN0
  0xac: [0x7fff, 0x7fff], // SLEEP_EN1
};

type Source = { readonly name: string; readonly hz: number };
const NO_SOURCE: Source = { name: "an input that is not connected", hz: 0 };
const auxSource = (ctrl: number): number => (ctrl >> 5) & 7;

/** The oscillators, PLLs and clock muxes, and the frequencies that follow from them. */
export class Clocks extends Block {
  refHz = 0;
  sysHz = 0;
  periHz = 0;
  usbHz = 0;
  adcHz = 0;
  readonly changes = new Listeners<void>();
  readonly ring = new RingOscillator(() => this.update());
  readonly crystal: CrystalOscillator;
  readonly pllSys: Pll;
  readonly pllUsb: Pll;

  constructor(scheduler: Scheduler) {
    super("CLOCKS", LAYOUT);
    this.crystal = new CrystalOscillator(scheduler, () => {
      this.pllSys.retune();
      this.pllUsb.retune();
      this.update();
    });
    this.pllSys = new Pll("PLL_SYS", scheduler, this.crystal, () => this.update());
    this.pllUsb = new Pll("PLL_USB", scheduler, this.crystal, () => this.update());
    this.update();
  }

  override reset(): void {
    super.reset();
    this.ring.reset();
    this.crystal.reset();
    this.update();
  }

  override read(offset: number): number {
    if (offset === CLK_REF_SELECTED) return 1 << (this.get(CLK_REF_CTRL) & 3);
    if (offset === CLK_SYS_SELECTED) return 1 << (this.get(CLK_SYS_CTRL) & 1);
    return super.read(offset);
  }

  override write(offset: number, value: number, written: number): void {
    if (offset === CLK_SYS_CTRL) this.checkAuxChange("clk_sys", offset, value, 1, SRC_AUX);
    if (offset === CLK_REF_CTRL) this.checkAuxChange("clk_ref", offset, value, 3, SRC_AUX);
    if (offset === CLK_PERI_CTRL) this.checkAuxChange("clk_peri", offset, value, ENABLE, ENABLE);
    if (offset === CLK_USB_CTRL) this.checkAuxChange("clk_usb", offset, value, ENABLE, ENABLE);
    if (offset === CLK_ADC_CTRL) this.checkAuxChange("clk_adc", offset, value, ENABLE, ENABLE);
    super.write(offset, value, written);
    this.update();
  }

  /** Works the frequencies out again, and checks that the CPU still has a clock. */
  update(): void {
    const { ring, crystal, pllSys, pllUsb } = this;
    const refCtrl = this.get(CLK_REF_CTRL);
    const refAux = auxSource(refCtrl) === 0 ? pllUsb : NO_SOURCE;
    const refSource = running("clk_ref", [ring, refAux, crystal][refCtrl & 3]);
    this.refHz = refSource.hz / (this.get(CLK_REF_DIV) >> 8 || 4);

    const sysCtrl = this.get(CLK_SYS_CTRL);
    const sysAux = [pllSys, pllUsb, ring, crystal][auxSource(sysCtrl)];
    const sysInputHz = sysCtrl & SRC_AUX ? running("clk_sys", sysAux).hz : this.refHz;
    const sysDivider = this.get(CLK_SYS_DIV) / 0x100;
    this.sysHz = sysInputHz / (sysDivider < 1 ? 2 ** 24 : sysDivider);
    if (this.sysHz > MAX_SYS_HZ) {
      const limit = `The RP2040 is rated for ${megahertz(MAX_SYS_HZ)} at most`;
      throw new Violation("clock-setup", `clk_sys is set to ${megahertz(this.sysHz)}. ${limit}`);
    }

    const periCtrl = this.get(CLK_PERI_CTRL);
    const periInputs = [this.sysHz, pllSys.hz, pllUsb.hz, ring.hz, crystal.hz];
    const periRuns = (periCtrl & (ENABLE | KILL)) === ENABLE;
    this.periHz = periRuns ? (periInputs[auxSource(periCtrl)] ?? 0) : 0;
    this.usbHz = this.dividedHz(CLK_USB_CTRL);
    this.adcHz = this.dividedHz(CLK_ADC_CTRL);
    this.changes.emit();
  }

  /** For clk_usb and clk_adc, which have the same inputs. */
  private dividedHz(offset: number): number {
    const ctrl = this.get(offset);
    if ((ctrl & (ENABLE | KILL)) !== ENABLE) return 0;
    const source = [this.pllUsb, this.pllSys, this.ring, this.crystal][auxSource(ctrl)];
    return (source ?? NO_SOURCE).hz / (this.get(offset + 4) >> 8 || 4);
  }

  /** The auxiliary mux glitches, so it may only change while its output is unused. */
  private checkAuxChange(
    clock: string,
    offset: number,
    value: number,
    mask: number,
    inUse: number,
  ): void {
    const old = this.get(offset);
    if ((old & mask) !== inUse || auxSource(old) === auxSource(value)) return;
    throw new Violation(
      "clock-setup",
      `AUXSRC of ${clock} was changed while it was in use, which glitches the clock. ` +
        "Switch the clock away from it, or disable the clock, first",
    );
  }
}

function running(clock: string, source: Source = NO_SOURCE): Source {
  if (source.hz > 0) return source;
  throw new Violation(
    "clock-setup",
    `${clock} runs from ${source.name}, which is stopped or not yet stable, so the chip would ` +
      "hang. Await STABLE or LOCK before using a source, and leave it before changing it",
  );
}
