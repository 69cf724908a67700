import { extiIrq, FTSR, IMR, PR, RTSR } from "../../drivers/stm32f4/registers/exti.ts";
import { EXTICR1 } from "../../drivers/stm32f4/registers/syscfg.ts";
import { Violation } from "../machine.ts";
import type { GpioPort } from "./gpio.ts";
import { Peripheral, READ_ONLY, repeated, WatchedPeripheral } from "./peripheral.ts";

const LINE_COUNT = 16;
const LINES = [0, 0x7fffff] as const;

/** The pin interrupts, with the part of SYSCFG that chooses each line's port. */
export class Exti extends Peripheral {
  readonly syscfg = new WatchedPeripheral("SYSCFG", repeated(EXTICR1.offset, 4, [0, 0xffff]));

  constructor(ports: readonly GpioPort[]) {
    super("EXTI", {
      [IMR.offset]: LINES,
      [RTSR.offset]: LINES,
      [FTSR.offset]: LINES,
      [PR.offset]: READ_ONLY,
    });
    ports.forEach((port, index) => {
      port.pads.forEach((pad, line) => {
        pad.net.onChange((high) => {
          if (this.portOf(line) !== index || !this.has(high ? RTSR : FTSR, 1 << line)) return;
          if (this.has(IMR, 1 << line)) this.flag(PR, 1 << line, true);
        });
      });
    });
    this.syscfg.onWrite = (offset, previous) => this.checkRerouting(offset, previous);
  }

  pendingInterrupts(): number[] {
    const irqs: number[] = [];
    const pending = this.peek(PR) & this.peek(IMR);
    for (let line = 0; pending >> line !== 0; line++) {
      if (pending & (1 << line)) irqs.push(extiIrq(line));
    }
    return irqs;
  }

  override write(offset: number, value: number): void {
    if (offset === PR.offset) this.flag(PR, value, false);
    else super.write(offset, value);
  }

  private portOf(line: number): number {
    return (this.syscfg.peek({ offset: EXTICR1.offset + (line & ~3) }) >> ((line & 3) * 4)) & 0xf;
  }

  private checkRerouting(offset: number, previous: number): void {
    const first = offset - EXTICR1.offset;
    for (let line = first; line < Math.min(first + 4, LINE_COUNT); line++) {
      const before = (previous >> ((line & 3) * 4)) & 0xf;
      if (before === this.portOf(line) || !this.has(IMR, 1 << line)) continue;
      throw new Violation(
        "configured-while-enabled",
        `EXTI line ${line} was moved to another port while unmasked. That takes it from the pin ` +
          "that had it and can raise a false edge. Clear its IMR bit first.",
      );
    }
  }
}
