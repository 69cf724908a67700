import { Violation } from "../machine.ts";
import { type Alarm, NS_PER_MS, NS_PER_SECOND, type Scheduler } from "../scheduler.ts";
import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";
import type { Clocks } from "./clocks.ts";
import { FUNCSEL_SIO, type IoBank, PIN_COUNT } from "./io-bank.ts";

const CPUID = 0x00;
const GPIO_IN = 0x04;
const GPIO_HI_IN = 0x08;
const GPIO_OUT = 0x10;
const GPIO_OE = 0x20;
const GPIO_HI_OUT = 0x30;
const FIFO_ST = 0x50;
const SPINLOCK_ST = 0x5c;
const DIV_UDIVIDEND = 0x60;
const DIV_UDIVISOR = 0x64;
const DIV_SDIVIDEND = 0x68;
const DIV_SDIVISOR = 0x6c;
const DIV_QUOTIENT = 0x70;
const DIV_REMAINDER = 0x74;
const DIV_CSR = 0x78;
const SPINLOCK0 = 0x100;
const SPINLOCK31 = 0x17c;

const PIN_BITS = 2 ** PIN_COUNT - 1;
/** The flash's chip select is high: nobody holds BOOTSEL. */
const QSPI_SS = 1 << 1;
const DIV_READY = 1;
const DIV_DIRTY = 2;
const DIV_CYCLES = 8;
/** Drivers may enable an output before they select its function, but not this long before. */
const ROUTING_GRACE_NS = 50 * NS_PER_MS;

/** The core's own GPIO port, divider and spinlocks. */
export class Sio extends Block {
  private readyNs = 0;
  /** Outputs that have no function yet, and those of them whose level has changed once. */
  private unrouted = 0;
  private changedOnce = 0;
  private readonly routingCheck: Alarm;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly io: IoBank,
  ) {
    super("SIO", {
      ...repeated(CPUID, 2, READ_ONLY),
      [GPIO_HI_IN]: [QSPI_SS, 0],
      ...repeated(GPIO_OUT, 8, READ_ONLY),
      [FIFO_ST]: [2, 0],
      [SPINLOCK_ST]: READ_ONLY,
      ...repeated(DIV_UDIVIDEND, 6, [0, ALL_BITS]),
      [DIV_CSR]: [DIV_READY, 0],
      ...repeated(SPINLOCK0, 32, READ_ONLY),
    });
    this.routingCheck = scheduler.alarm(() => this.rejectUnrouted(this.unroutedOf(this.unrouted)));
  }

  override reset(): void {
    super.reset();
    this.unrouted = this.changedOnce = 0;
    this.io.setSioOutputs(0, 0);
  }

  override read(offset: number): number {
    if (offset === GPIO_IN) return this.io.inputs;
    if (offset >= SPINLOCK0 && offset <= SPINLOCK31) return this.claimLock(offset);
    if (offset >= DIV_UDIVIDEND && offset <= DIV_CSR) return this.readDivider(offset);
    return super.read(offset);
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    if (offset >= GPIO_OUT && offset < GPIO_HI_OUT) {
      this.writeGpio(offset, value & PIN_BITS);
    } else if (offset >= DIV_UDIVIDEND && offset < DIV_CSR) {
      this.writeDivider(offset, value);
    } else if (offset >= SPINLOCK0) {
      this.set(SPINLOCK_ST, this.get(SPINLOCK_ST) & ~(1 << ((offset - SPINLOCK0) >> 2)));
    }
  }

  /** Each of OUT and OE is followed by its SET, CLR and XOR. */
  private writeGpio(offset: number, bits: number): void {
    const register = offset & ~0xf;
    const old = this.get(register);
    this.set(register, [bits, old | bits, old & ~bits, old ^ bits][(offset & 0xf) >> 2]);
    this.io.setSioOutputs(this.get(GPIO_OUT), this.get(GPIO_OE));

    const changed = old ^ this.get(register);
    const unrouted = this.unroutedOf(changed);
    this.changedOnce &= ~changed | unrouted;
    if (!unrouted) return;
    if (register === GPIO_OUT) {
      this.rejectUnrouted(unrouted & this.changedOnce);
      this.changedOnce |= unrouted;
    }
    this.unrouted = this.unroutedOf(this.unrouted) | unrouted;
    this.routingCheck.after(ROUTING_GRACE_NS);
  }

  private unroutedOf(pins: number): number {
    let unrouted = 0;
    for (let rest = pins & this.get(GPIO_OE); rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      if (this.io.hasNoFunction(31 - Math.clz32(bit))) unrouted |= bit;
    }
    return unrouted;
  }

  private rejectUnrouted(pins: number): void {
    if (pins === 0) return;
    throw new Violation(
      "unrouted-pin",
      `GP${31 - Math.clz32(pins)} is driven as an output but has no function selected, so the ` +
        `pin stays as it is. Set its FUNCSEL to ${FUNCSEL_SIO} (SIO)`,
    );
  }

  private claimLock(offset: number): number {
    const bit = 1 << ((offset - SPINLOCK0) >> 2);
    const held = this.get(SPINLOCK_ST);
    this.set(SPINLOCK_ST, held | bit);
    return bit & ~held;
  }

  private readDivider(offset: number): number {
    const ready = this.scheduler.nowNs >= this.readyNs;
    if (offset === DIV_CSR) return this.get(DIV_CSR) | (ready ? DIV_READY : 0);
    if (offset < DIV_QUOTIENT) return this.get(offset & ~8);
    if (!ready) {
      const problem = "The SIO divider's result was read before it was ready";
      throw new Violation("bad-setting", `${problem}. Wait ${DIV_CYCLES} cycles, or poll DIV_CSR`);
    }
    if (offset === DIV_QUOTIENT) this.set(DIV_CSR, 0);
    return this.get(offset);
  }

  private writeDivider(offset: number, value: number): void {
    this.set(DIV_CSR, DIV_DIRTY);
    this.readyNs = 0;
    if (offset >= DIV_QUOTIENT) return;
    // The signed and unsigned operand registers are the same two latches.
    this.set(offset & ~8, value);
    const signed = offset === DIV_SDIVIDEND || offset === DIV_SDIVISOR;
    const [dividend, divisor] = [DIV_UDIVIDEND, DIV_UDIVISOR].map((register) =>
      signed ? this.get(register) | 0 : this.get(register),
    );
    const byZero = dividend < 0 ? 1 : -1;
    this.set(DIV_QUOTIENT, divisor === 0 ? byZero : Math.trunc(dividend / divisor));
    this.set(DIV_REMAINDER, divisor === 0 ? dividend : dividend % divisor);
    this.readyNs = this.scheduler.nowNs + ((DIV_CYCLES - 0.5) * NS_PER_SECOND) / this.clocks.sysHz;
  }
}
