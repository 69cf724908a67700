// The clock tree: RCC, with the flash wait states and the voltage scale that limit it.

import { ACR } from "../../drivers/stm32f4/registers/flash.ts";
import { CR as PWR_CR } from "../../drivers/stm32f4/registers/pwr.ts";
import {
  AHB1ENR,
  APB1ENR,
  APB2ENR,
  CFGR,
  CR,
  CSR,
  HSI_HZ,
  PLLCFGR,
  SystemClock,
} from "../../drivers/stm32f4/registers/rcc.ts";
import { getField, toField } from "../../io/register.ts";
import { Violation } from "../machine.ts";
import { NS_PER_US, type Alarm, type Scheduler } from "../scheduler.ts";
import type { Part } from "./parts.ts";
import { ALL_BITS, Peripheral, WatchedPeripheral } from "./peripheral.ts";

/** What is wired to OSC_IN. */
export interface Oscillator {
  readonly hz: number;
  readonly kind: "crystal" | "clock" | "absent";
}

/** A block's bit in one of the enable registers. */
export interface ClockGate {
  readonly register: { readonly offset: number };
  readonly bit: number;
}

const MHZ = 1e6;
const HSE_START_NS = 2000 * NS_PER_US;
const PLL_LOCK_NS = 100 * NS_PER_US;
const MAX_VCO_MHZ = 432;
const MAX_USB_MHZ = 48;
const AHB_DIVIDERS = [1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 8, 16, 64, 128, 256, 512];
const APB_DIVIDERS = [1, 1, 1, 1, 2, 4, 8, 16];
const RESET_FLAGS = 0xfe000000;
const POWER_ON_FLAGS = 0x0e000000;

function refuse(explanation: string): never {
  throw new Violation("clock-setup", explanation);
}

export class Rcc extends Peripheral {
  readonly flash = new WatchedPeripheral("FLASH", { [ACR.offset]: [0, 0x1f07] });
  readonly power: WatchedPeripheral;
  /** By enable register: the bits that were set and not yet read back. */
  private readonly unsettled = new Map<number, number>();
  private readonly hseStart: Alarm;
  private readonly pllLock: Alarm;

  /** `changed` hears that a frequency may be new. */
  constructor(
    scheduler: Scheduler,
    private readonly part: Part,
    private readonly oscillator: Oscillator,
    private readonly changed: () => void,
  ) {
    super("RCC", {
      [CR.offset]: [0x83, CR.PLLON | CR.HSEBYP | CR.HSEON],
      [PLLCFGR.offset]: [0x24003010, 0x0f437fff],
      [CFGR.offset]: [0, CFGR.PPRE2 | CFGR.PPRE1 | CFGR.HPRE | CFGR.SW],
      [AHB1ENR.offset]: [0, ALL_BITS],
      [APB1ENR.offset]: [0, ALL_BITS],
      [APB2ENR.offset]: [0, ALL_BITS],
      [CSR.offset]: [POWER_ON_FLAGS, 0],
    });
    this.hseStart = scheduler.alarm(() => this.flag(CR, CR.HSERDY, true));
    this.pllLock = scheduler.alarm(() => this.flag(CR, CR.PLLRDY, true));
    this.power = new WatchedPeripheral("PWR", {
      [PWR_CR.offset]: [toField(part.resetVoltageScale, PWR_CR.VOS), PWR_CR.VOS],
    });
    this.power.onWrite = (_, previous) => {
      if (previous === this.power.peek(PWR_CR) || !this.has(CR, CR.PLLON)) return;
      refuse("The voltage scale was changed while the PLL is on. Set PWR_CR.VOS before PLLON.");
    };
    this.flash.onWrite = () => this.checkSpeeds();
  }

  get coreHz(): number {
    const sources = [HSI_HZ, this.oscillator.hz, this.pllHz];
    const configuration = this.peek(CFGR);
    return (
      sources[getField(configuration, CFGR.SWS)] / AHB_DIVIDERS[getField(configuration, CFGR.HPRE)]
    );
  }

  busHz(bus: 1 | 2): number {
    return (
      this.coreHz / APB_DIVIDERS[getField(this.peek(CFGR), bus === 1 ? CFGR.PPRE1 : CFGR.PPRE2)]
    );
  }

  /** The timers of a divided bus run at twice its frequency. */
  timerHz(bus: 1 | 2): number {
    return Math.min(this.coreHz, 2 * this.busHz(bus));
  }

  /** The reset flags outlast every reset but a loss of power. */
  override reset(): void {
    const flags = this.peek(CSR);
    super.reset();
    this.set(CSR.offset, flags);
    this.hseStart.cancel();
    this.pllLock.cancel();
    this.unsettled.clear();
  }

  requireClock(name: string, { register, bit }: ClockGate): void {
    if (!this.has(register, bit)) {
      throw new Violation(
        "no-clock",
        `${name} was accessed while its clock is off: it reads as zero and ignores writes. ` +
          "Set its enable bit in RCC first.",
      );
    }
    if (((this.unsettled.get(register.offset) ?? 0) & bit) !== 0) {
      throw new Violation(
        "no-clock",
        `${name} was accessed straight after its clock was enabled, which can lose the access. ` +
          "Read the RCC enable register back first.",
      );
    }
  }

  override read(offset: number): number {
    this.unsettled.clear();
    return super.read(offset);
  }

  override write(offset: number, value: number): void {
    const previous = this.get(offset);
    super.write(offset, value);
    const changed = previous ^ this.get(offset);
    switch (offset) {
      case CR.offset:
        return this.switchOscillators(changed, previous);
      case PLLCFGR.offset:
        if (changed === 0 || !this.has(CR, CR.PLLON)) return;
        return refuse("PLLCFGR was written while the PLL is on. Clear PLLON first.");
      case CFGR.offset:
        return this.selectSource();
      case CSR.offset:
        if (value & CSR.RMVF) this.flag(CSR, RESET_FLAGS, false);
        return;
      default:
        this.unsettled.set(offset, changed & value);
    }
  }

  private get pllInputHz(): number {
    const sourceHz = this.has(PLLCFGR, PLLCFGR.PLLSRC) ? this.oscillator.hz : HSI_HZ;
    return sourceHz / getField(this.peek(PLLCFGR), PLLCFGR.PLLM);
  }

  private get vcoHz(): number {
    return this.pllInputHz * getField(this.peek(PLLCFGR), PLLCFGR.PLLN);
  }

  private get pllHz(): number {
    return this.vcoHz / (2 + 2 * getField(this.peek(PLLCFGR), PLLCFGR.PLLP));
  }

  private switchOscillators(changed: number, previous: number): void {
    if (changed & CR.HSEBYP && previous & CR.HSEON) {
      refuse("HSEBYP was changed while HSE is on, and the chip ignores that. Clear HSEON first.");
    }
    if (changed & CR.HSEON) {
      const { kind } = this.oscillator;
      const runs = kind === "clock" || (kind === "crystal" && !this.has(CR, CR.HSEBYP));
      this.flag(CR, CR.HSERDY, false);
      this.hseStart.after(runs && this.has(CR, CR.HSEON) ? HSE_START_NS : Infinity);
    }
    if (changed & CR.PLLON) {
      if (this.has(CR, CR.PLLON)) this.checkPll();
      this.flag(CR, CR.PLLRDY, false);
      this.pllLock.after(this.has(CR, CR.PLLON) ? PLL_LOCK_NS : Infinity);
    }
    if (!this.isReady(getField(this.peek(CFGR), CFGR.SWS))) {
      refuse("The clock that the core runs on was turned off. Switch CFGR.SW to another first.");
    }
  }

  private isReady(source: number): boolean {
    if (source === SystemClock.Hsi) return true;
    if (source === SystemClock.Hse) return this.has(CR, CR.HSERDY);
    return source === SystemClock.Pll && this.has(CR, CR.PLLRDY) && this.isPllFed;
  }

  private get isPllFed(): boolean {
    return !this.has(PLLCFGR, PLLCFGR.PLLSRC) || this.has(CR, CR.HSERDY);
  }

  private checkPll(): void {
    if (!this.isPllFed) refuse("The PLL was started from HSE before HSERDY was set.");
    const inputMhz = this.pllInputHz / MHZ;
    if (!(inputMhz >= 0.95 && inputMhz <= 2.1)) {
      refuse(`The PLL's input is ${inputMhz} MHz. Choose PLLM to give 1 to 2 MHz.`);
    }
    const vcoMhz = this.vcoHz / MHZ;
    if (vcoMhz < this.part.minVcoMhz || vcoMhz > MAX_VCO_MHZ) {
      refuse(
        `The VCO would run at ${vcoMhz} MHz, outside ${this.part.minVcoMhz} to ${MAX_VCO_MHZ}.`,
      );
    }
    const usbDivider = getField(this.peek(PLLCFGR), PLLCFGR.PLLQ);
    if (usbDivider < 2 || vcoMhz / usbDivider > MAX_USB_MHZ) {
      refuse(`PLLQ is ${usbDivider}. It must be 2 or more, and give ${MAX_USB_MHZ} MHz at most.`);
    }
  }

  private selectSource(): void {
    const source = getField(this.peek(CFGR), CFGR.SW);
    if (!this.isReady(source))
      refuse("CFGR.SW selects a clock that is not ready. Await its RDY bit.");
    this.set(CFGR.offset, (this.peek(CFGR) & ~CFGR.SWS) | toField(source, CFGR.SWS));
    this.checkSpeeds();
    this.changed();
  }

  private checkSpeeds(): void {
    const { part } = this;
    const waitStates = getField(this.flash.peek(ACR), ACR.LATENCY);
    const scale = getField(this.power.peek(PWR_CR), PWR_CR.VOS);
    const limits = [
      ["The core", this.coreHz, part.coreMhz, "for this part"],
      [
        "The core",
        this.coreHz,
        part.mhzByWaitStates[waitStates] ?? Infinity,
        `with ${waitStates} flash wait states`,
      ],
      ["The core", this.coreHz, part.mhzByVoltageScale[scale], "at this voltage scale"],
      ["APB1", this.busHz(1), part.apb1Mhz, "for this part"],
      ["APB2", this.busHz(2), part.apb2Mhz, "for this part"],
    ] as const;
    for (const [name, hz, limitMhz, condition] of limits) {
      if (hz <= limitMhz * MHZ) continue;
      refuse(`${name} runs at ${hz / MHZ} MHz, but ${limitMhz} MHz is the limit ${condition}.`);
    }
  }
}
