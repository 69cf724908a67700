import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Clocks } from "./clocks.ts";
import { DataRequest } from "./data-request.ts";
import { CSR_EN, PwmSlice } from "./pwm-slice.ts";

const CSR = 0x00;
const DIV = 0x04;
const CTR = 0x08;
const CC = 0x0c;
const TOP = 0x10;
const SLICE_STRIDE = 0x14;
const EN = 0xa0;
const INTR = 0xa4;
const INTE = 0xa8;
const INTF = 0xac;
const INTS = 0xb0;

const CSR_PH_RET = 1 << 6;
const CSR_PH_ADV = 1 << 7;
const SLICES = [0, 1, 2, 3, 4, 5, 6, 7];

export class Pwm extends Block {
  readonly wrapRequests = SLICES.map(() => new DataRequest());
  readonly slices: readonly PwmSlice[];

  constructor(
    scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly setInterrupt: (raised: boolean) => void,
  ) {
    super("PWM", {
      ...repeated(CSR, SLICES.length, [0, 0x3f], SLICE_STRIDE),
      ...repeated(DIV, SLICES.length, [0x10, 0xfff], SLICE_STRIDE),
      ...repeated(CTR, SLICES.length, READ_ONLY, SLICE_STRIDE),
      ...repeated(CC, SLICES.length, [0, ALL_BITS], SLICE_STRIDE),
      ...repeated(TOP, SLICES.length, [0xffff, 0xffff], SLICE_STRIDE),
      ...repeated(EN, 2, READ_ONLY),
      ...repeated(INTE, 2, [0, 0xff]),
      [INTS]: READ_ONLY,
    });
    this.slices = SLICES.map((index) => new PwmSlice(index, scheduler, () => this.wrapped(index)));
    clocks.changes.add(() => SLICES.forEach((index) => this.configure(index)));
    this.reset();
  }

  override reset(): void {
    super.reset();
    for (const index of SLICES) {
      this.configure(index);
      this.slices[index].count = 0;
    }
    this.setInterrupt(false);
  }

  override read(offset: number): number {
    if (offset === INTS) return this.status();
    if (offset === EN) {
      return SLICES.reduce((bits, n) => bits | ((this.get(n * SLICE_STRIDE) & CSR_EN) << n), 0);
    }
    const isCounter = offset < EN && offset % SLICE_STRIDE === CTR;
    return isCounter ? this.slices[Math.floor(offset / SLICE_STRIDE)].count : super.read(offset);
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    if (offset < EN) return this.writeSlice(Math.floor(offset / SLICE_STRIDE), offset, value);
    if (offset === INTR) this.set(INTR, this.get(INTR) & ~written);
    for (const index of offset === EN ? SLICES : []) {
      const control = index * SLICE_STRIDE + CSR;
      this.set(control, (this.get(control) & ~CSR_EN) | ((value >> index) & CSR_EN));
      this.configure(index);
    }
    this.setInterrupt(this.status() !== 0);
  }

  private writeSlice(index: number, offset: number, value: number): void {
    const slice = this.slices[index];
    const register = offset % SLICE_STRIDE;
    if (register === CTR) slice.count = value & 0xffff;
    else this.configure(index);
    if (register === CSR && value & CSR_PH_ADV) slice.nudge(1);
    if (register === CSR && value & CSR_PH_RET) slice.nudge(-1);
  }

  private configure(index: number): void {
    const base = index * SLICE_STRIDE;
    this.slices[index].configure({
      csr: this.get(base + CSR),
      div: this.get(base + DIV),
      cc: this.get(base + CC),
      top: this.get(base + TOP),
      clockHz: this.clocks.sysHz,
    });
  }

  private wrapped(index: number): void {
    this.set(INTR, this.get(INTR) | (1 << index));
    this.setInterrupt(this.status() !== 0);
    this.wrapRequests[index].pulse();
  }

  private status(): number {
    return (this.get(INTR) & this.get(INTE)) | this.get(INTF);
  }
}
