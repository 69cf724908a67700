import { hex32 } from "../../base/hex.ts";
import { Violation } from "../machine.ts";
import type { Alarm } from "../scheduler.ts";
import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";
import type { Chip } from "./chip.ts";
import type { Core } from "./core.ts";
import { Counter } from "../counter.ts";

export const SYSTEM_CONTROL_BASE = 0xe000e000;

const SYST_CSR = 0x010;
const SYST_RVR = 0x014;
const SYST_CVR = 0x018;
const NVIC_ISER = 0x100;
const NVIC_ICER = 0x180;
const NVIC_ISPR = 0x200;
const NVIC_ICPR = 0x280;
const NVIC_IPR0 = 0x400;
const CPUID = 0xd00;
const ICSR = 0xd04;
const VTOR = 0xd08;
const AIRCR = 0xd0c;
const SCR = 0xd10;
const CCR = 0xd14;
const SHPR2 = 0xd1c;
const SHPR3 = 0xd20;
const MPU_CTRL = 0xd94;
const MPU_RBAR = 0xd9c;
const MPU_RASR = 0xda0;

const SYST_ENABLE = 1 << 0;
const SYST_TICKINT = 1 << 1;
const SYST_CLKSOURCE = 1 << 2;
const SYST_COUNTFLAG = 1 << 16;
const PENDSTCLR = 1 << 25;
const PENDSTSET = 1 << 26;
const PENDSVCLR = 1 << 27;
const PENDSVSET = 1 << 28;
const NMIPENDSET = 1 << 31;
const VECTKEY = 0x05fa;
const SYSRESETREQ = 1 << 2;
const MPU_ENABLE = 1 << 0;
const MPU_REGION = 0xf;
/** AP, then SRD: all clear in a region that forbids every access to all of itself. */
const MPU_PERMISSIONS = 0x0700ff00;
const IRQ_COUNT = 32;

/** The NVIC, SysTick and the system control block. The core holds most of their state. */
export class SystemControl extends Block {
  /** SysTick's cycles since it last stood at zero. */
  private readonly sinceZero: Counter;
  private readonly wrap: Alarm;
  /** SYST_RVR as it was at the last reload. */
  private reload = 0;

  constructor(
    private readonly chip: Chip,
    private readonly core: Core,
  ) {
    super("PPB", {
      [SYST_CSR]: [0, 7],
      [SYST_RVR]: [0, 0xffffff],
      [SYST_CVR]: READ_ONLY,
      ...repeated(NVIC_ISER, 4, READ_ONLY, 0x80),
      ...repeated(NVIC_IPR0, IRQ_COUNT / 4, [0, 0xc0c0c0c0]),
      [CPUID]: [0x410cc601, 0],
      [ICSR]: READ_ONLY,
      [VTOR]: [0, ALL_BITS],
      [AIRCR]: READ_ONLY,
      [SCR]: [0, 0x16],
      [CCR]: [0x208, 0],
      [SHPR2]: [0, 0xc0000000],
      [SHPR3]: [0, 0xc0c00000],
      [MPU_CTRL]: [0, 7],
      [MPU_RBAR]: [0, 0xffffff00],
      [MPU_RASR]: [0, 0x1707ff3f],
    });
    chip.isProtected = (address) => this.forbids(address);
    this.sinceZero = new Counter(chip.scheduler);
    this.wrap = chip.scheduler.alarm(() => this.sysTickWrapped());
    chip.clocks.changes.add(() => this.updateSysTick());
    chip.watchdog.tickChanges.add(() => this.updateSysTick());
  }

  override reset(): void {
    super.reset();
    const { core } = this;
    core.enabledInterrupts = core.pendingInterrupts = 0;
    core.pendingNMI = core.pendingPendSV = core.pendingSVCall = core.pendingSystick = false;
    this.updateCore();
    this.restartSysTick();
  }

  override read(offset: number): number {
    const { core } = this;
    const value = super.read(offset);
    switch (offset) {
      case SYST_CSR:
        this.set(SYST_CSR, value & ~SYST_COUNTFLAG);
        return value;
      case SYST_CVR:
        return this.sinceZero.count === 0 ? 0 : this.reload + 1 - this.sinceZero.count;
      case NVIC_ISER:
      case NVIC_ICER:
        return core.enabledInterrupts;
      case NVIC_ISPR:
      case NVIC_ICPR:
        return core.pendingInterrupts;
      case ICSR:
        return (
          core.IPSR | (core.pendingSystick ? PENDSTSET : 0) | (core.pendingPendSV ? PENDSVSET : 0)
        );
      default:
        return value;
    }
  }

  override write(offset: number, value: number, written: number): void {
    const { core } = this;
    if (offset === VTOR && value & 0xff) {
      const problem = `VTOR was set to ${hex32(value)}, but the chip drops its low 8 bits`;
      throw new Violation("bad-setting", `${problem}. Align the vector table to 256 bytes`);
    }
    if (offset === MPU_RBAR && value & MPU_REGION) {
      throw new Violation("not-emulated", "Only region 0 of the MPU is emulated");
    }
    super.write(offset, value, written);
    core.interruptsUpdated = true;
    if (offset === NVIC_ISER) core.enabledInterrupts |= value;
    else if (offset === NVIC_ICER) core.enabledInterrupts &= ~value;
    else if (offset === NVIC_ISPR) core.pendingInterrupts |= value;
    else if (offset === NVIC_ICPR) core.pendingInterrupts &= ~value;
    else if (offset === ICSR) this.writeIcsr(value);
    else if (offset === SYST_CVR) this.restartSysTick();
    else if (offset < SYST_CVR) this.updateSysTick();
    else if (offset !== AIRCR) this.updateCore();
    else if (value >>> 16 === VECTKEY && value & SYSRESETREQ) {
      this.chip.resetRequests.emit("software");
    }
  }

  /** Asked only of addresses below RAM, which is where a stack's guard lies. */
  private forbids(address: number): boolean {
    const attributes = this.get(MPU_RASR);
    if (!(this.get(MPU_CTRL) & attributes & MPU_ENABLE) || attributes & MPU_PERMISSIONS)
      return false;
    const bytes = 2 ** (((attributes >> 1) & 31) + 1);
    return Math.floor(address / bytes) === Math.floor(this.get(MPU_RBAR) / bytes);
  }

  private writeIcsr(value: number): void {
    const { core } = this;
    if (value & NMIPENDSET) core.pendingNMI = true;
    if (value & (PENDSVSET | PENDSVCLR)) core.pendingPendSV = (value & PENDSVSET) !== 0;
    if (value & (PENDSTSET | PENDSTCLR)) core.pendingSystick = (value & PENDSTSET) !== 0;
  }

  private updateCore(): void {
    const { core } = this;
    core.VTOR = this.get(VTOR);
    core.SHPR2 = this.get(SHPR2);
    core.SHPR3 = this.get(SHPR3);
    core.interruptPriorities.fill(0);
    for (let irq = 0; irq < IRQ_COUNT; irq++) {
      const priority = (this.get(NVIC_IPR0 + (irq & ~3)) >>> (8 * (irq & 3) + 6)) & 3;
      core.interruptPriorities[priority] |= 1 << irq;
    }
  }

  private sysTickWrapped(): void {
    if (this.get(SYST_CSR) & SYST_TICKINT) {
      this.core.pendingSystick = this.core.interruptsUpdated = true;
    }
    this.restartSysTick();
    this.set(SYST_CSR, this.get(SYST_CSR) | SYST_COUNTFLAG);
  }

  private restartSysTick(): void {
    this.set(SYST_CSR, this.get(SYST_CSR) & ~SYST_COUNTFLAG);
    this.sinceZero.count = 0;
    this.updateSysTick();
  }

  private updateSysTick(): void {
    const control = this.get(SYST_CSR);
    if (this.sinceZero.count === 0) this.reload = this.get(SYST_RVR);
    const hz = control & SYST_CLKSOURCE ? this.chip.clocks.sysHz : this.chip.watchdog.tickHz;
    this.sinceZero.setRate(control & SYST_ENABLE && this.reload > 0 ? hz : 0);
    this.wrap.at(this.sinceZero.timeOf(this.reload + 1));
  }
}
