import type { Uint32 } from "../../core/types.ts";
import { micros } from "../../io/clock.ts";
import type { Deadline } from "../../io/deadline.ts";
import { read32, write32 } from "../../io/mmio.ts";
import type { I2cTiming } from "./i2c-timing.ts";
import { readPin } from "./pins.ts";
import { CCR, CR1, CR2, OAR1, OAR1_BIT_14, SR1, TRISE } from "./registers/i2c.ts";

/** Both wires high for this long mean an idle bus: twice what SMBus allows a high clock. */
const IDLE_US = 100;

/** An I2C block's settings, kept so that it can be reset in the middle of a call. */
export class I2cBlockControl {
  private busMhz: number = 0;
  private clockControl: number = 0;
  private riseTime: number = 0;
  private patienceUs: number = 0;

  constructor(
    readonly base: Uint32,
    readonly scl: number,
    readonly sda: number,
  ) {}

  setTiming(timing: I2cTiming, frequencyHz: number): void {
    this.busMhz = timing.busMhz;
    this.clockControl = timing.clockControl;
    this.riseTime = timing.riseTime;
    this.patienceUs = IDLE_US + Math.ceil(1_000_000 / frequencyHz);
  }

  /** @native */
  reset(): void {
    const base = this.base;
    write32(base + CR1.offset, CR1.SWRST);
    write32(base + CR1.offset, 0);
    write32(base + CR2.offset, this.busMhz);
    write32(base + OAR1.offset, OAR1_BIT_14);
    write32(base + CCR.offset, this.clockControl);
    write32(base + TRISE.offset, this.riseTime);
    write32(base + CR1.offset, CR1.PE);
  }

  /**
   * Waits out other controllers' traffic until our START is on the bus, or the deadline comes.
   * If the bus is idle and yet none comes, the block is reset and asked again. Errata: a glitch
   * leaves BUSY set, and a misplaced STOP locks the block.
   */
  requestStart(deadline: Deadline): void {
    write32(this.base + CR1.offset, CR1.PE | CR1.START);
    let idleSince = micros();
    while (!deadline.expired()) {
      const now = micros();
      if ((read32(this.base + SR1.offset) & SR1.SB) !== 0) return;
      if (!readPin(this.scl) || !readPin(this.sda)) idleSince = now;
      if ((now - idleSince) >>> 0 <= this.patienceUs) continue;
      this.reset();
      write32(this.base + CR1.offset, CR1.PE | CR1.START);
      return;
    }
  }
}
