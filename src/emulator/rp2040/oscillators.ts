import { Violation } from "../machine.ts";
import { type Alarm, NS_PER_SECOND, NS_PER_US, type Scheduler } from "../scheduler.ts";
import { Block, READ_ONLY } from "../block.ts";

export const MHZ = 1e6;
/** Typical; a real one runs anywhere from 1.8 to 11.3 MHz. */
const RING_HZ = 6.5 * MHZ;

const CTRL = 0x00;
const DISABLE = 0xd1e;
const ENABLED = 1 << 12;
const STABLE = 1 << 31;

const enableField = (ctrl: number): number => (ctrl >> 12) & 0xfff;
export const megahertz = (hz: number): string => `${Number((hz / MHZ).toFixed(3))} MHz`;

const ROSC_STATUS = 0x18;
const ROSC_RANDOMBIT = 0x1c;

export class RingOscillator extends Block {
  private noise = 0x2545f491;

  constructor(private readonly changed: () => void) {
    super("ROSC", {
      [CTRL]: [0xaa0, 0xffffff],
      [ROSC_STATUS]: READ_ONLY,
      [ROSC_RANDOMBIT]: [1, 0],
    });
  }

  get hz(): number {
    return enableField(this.get(CTRL)) === DISABLE ? 0 : RING_HZ;
  }

  override read(offset: number): number {
    if (offset === ROSC_STATUS) return this.hz ? STABLE | ENABLED : 0;
    if (offset !== ROSC_RANDOMBIT) return super.read(offset);
    // The same sequence in every run, so that tests repeat.
    this.noise = (Math.imul(this.noise, 1664525) + 1013904223) | 0;
    return this.noise >>> 31;
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    this.changed();
  }
}

const XOSC_STATUS = 0x04;
const XOSC_STARTUP = 0x0c;
const XOSC_ENABLE = 0xfab;
const RANGE_1_15MHZ = 0xaa0;
const STARTUP_X4 = 1 << 20;

export class CrystalOscillator extends Block {
  hz = 0;
  /** Set before it is enabled, for a crystal that never starts. */
  broken = false;
  /** How long it takes to swing steadily from cold. */
  settlingMs = 1;
  ratedHz = 12 * MHZ;
  private enabled = false;
  private readonly startup: Alarm;

  constructor(
    scheduler: Scheduler,
    private readonly changed: () => void,
  ) {
    super("XOSC", {
      [CTRL]: [0, 0xffffff],
      [XOSC_STATUS]: READ_ONLY,
      [XOSC_STARTUP]: [0xc4, 0x103fff],
    });
    this.startup = scheduler.alarm(() => {
      this.hz = this.ratedHz;
      changed();
    });
  }

  override reset(): void {
    super.reset();
    this.stop();
  }

  override read(offset: number): number {
    if (offset !== XOSC_STATUS) return super.read(offset);
    return (this.hz ? STABLE : 0) | (this.enabled ? ENABLED : 0);
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    if (offset !== CTRL) return;
    if (enableField(value) === DISABLE) {
      this.stop();
      this.changed();
    } else if (enableField(value) === XOSC_ENABLE && !this.enabled) {
      this.enabled = true;
      // Any other value leaves the range as it is, and the chip has only this one.
      this.set(CTRL, (value & 0xfff000) | RANGE_1_15MHZ);
      const startup = this.get(XOSC_STARTUP);
      const cycles = (startup & 0x3fff) * 256 * (startup & STARTUP_X4 ? 4 : 1);
      this.checkDelay((cycles * 1000) / this.ratedHz);
      this.startup.after(this.broken ? Infinity : (cycles * NS_PER_SECOND) / this.ratedHz);
    }
  }

  private checkDelay(delayMs: number): void {
    if (delayMs >= this.settlingMs) return;
    throw new Violation(
      "clock-setup",
      `XOSC.STARTUP gives the crystal ${delayMs.toFixed(1)} ms, but this board's needs ` +
        `${this.settlingMs} ms. The firmware would run after flashing, and not after a power cycle`,
    );
  }

  private stop(): void {
    this.hz = 0;
    this.enabled = false;
    this.startup.cancel();
  }
}

const CS = 0x0;
const PWR = 0x4;
const FBDIV_INT = 0x8;
const PRIM = 0xc;
const LOCK = 1 << 31;
const BYPASS = 1 << 8;
const PD = 1 << 0;
const POSTDIVPD = 1 << 3;
const VCOPD = 1 << 5;
const LOCK_NS = 50 * NS_PER_US;

export class Pll extends Block {
  /** Set before it is powered, for a PLL that never locks. */
  broken = false;
  private vcoHz = 0;
  private locked = false;
  private readonly locking: Alarm;

  constructor(
    name: string,
    scheduler: Scheduler,
    private readonly crystal: CrystalOscillator,
    private readonly changed: () => void,
  ) {
    super(name, {
      [CS]: [1, 0x13f],
      [PWR]: [0x2d, 0x2d],
      [FBDIV_INT]: [0, 0xfff],
      [PRIM]: [0x77000, 0x77000],
    });
    this.locking = scheduler.alarm(() => {
      this.locked = true;
      changed();
    });
  }

  /** 0 until it is locked and its post-dividers are powered. */
  get hz(): number {
    if (this.get(CS) & BYPASS) return this.crystal.hz;
    const prim = this.get(PRIM);
    const postDivider = ((prim >> 16) & 7) * ((prim >> 12) & 7);
    if (!this.locked || this.get(PWR) & POSTDIVPD || postDivider === 0) return 0;
    return this.vcoHz / postDivider;
  }

  override reset(): void {
    super.reset();
    this.retune();
  }

  override read(offset: number): number {
    return super.read(offset) | (offset === CS && this.locked ? LOCK : 0);
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    this.retune();
    this.changed();
  }

  /** Loses lock if the VCO's frequency has changed, and starts to seek it again. */
  retune(): void {
    const vcoHz = this.get(PWR) & (PD | VCOPD) || !this.crystal.hz ? 0 : this.checkedVcoHz();
    if (vcoHz === this.vcoHz) return;
    this.vcoHz = vcoHz;
    this.locked = false;
    this.locking.after(vcoHz && !this.broken ? LOCK_NS : Infinity);
  }

  private checkedVcoHz(): number {
    const divider = this.get(CS) & 0x3f;
    if (divider === 0 || this.crystal.hz / divider < 5 * MHZ) {
      const problem = `REFDIV is ${divider}, but the reference must be at least 5 MHz`;
      throw new Violation("clock-setup", `${this.name} cannot lock: ${problem}`);
    }
    const vcoHz = (this.crystal.hz / divider) * this.get(FBDIV_INT);
    if (vcoHz < 750 * MHZ || vcoHz > 1600 * MHZ) {
      throw new Violation(
        "clock-setup",
        `${this.name} cannot lock: it is powered with its VCO at ${megahertz(vcoHz)}, outside ` +
          "750 to 1600 MHz. Set REFDIV and FBDIV_INT first",
      );
    }
    return vcoHz;
  }
}
