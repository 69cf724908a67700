import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { I2cController, type I2cOptions, type I2cPort } from "../../io/i2c/i2c-controller.ts";
import { write32 } from "../../io/mmio.ts";
import { systemClockHz } from "./frequencies.ts";
import { i2cTiming } from "./i2c-timing.ts";
import { I2cTransaction } from "./i2c-transaction.ts";
import { disconnectPin, isPinHigh, PULL_UP, routePin, setPinDriven, setPinLevel } from "./pads.ts";
import {
  pinName,
  type I2c0SclPin,
  type I2c0SdaPin,
  type I2c1SclPin,
  type I2c1SdaPin,
} from "./pins.ts";
import { FUNCSEL_I2C, FUNCSEL_SIO } from "./registers/gpio.ts";
import {
  I2C0_BASE,
  I2C0_IRQ,
  I2C1_BASE,
  I2C1_IRQ,
  IC_FS_SCL_HCNT,
  IC_FS_SCL_LCNT,
  IC_FS_SPKLEN,
  IC_INTR_MASK,
  IC_SDA_HOLD,
  IC_TX_TL,
} from "./registers/i2c.ts";
import { RESETS_RESET } from "./registers/system.ts";
import { holdInReset, restartBlocks } from "./resets.ts";

export interface Rp2040I2cOptions<Sda = number, Scl = number> extends I2cOptions {
  /** @pin GP */
  readonly sda: Sda;
  /** @pin GP */
  readonly scl: Scl;
}

/** An overdue transaction gets this long to end the byte in hand, refuse one more and STOP. */
const GRACE_CLOCKS = 20;
/** An awaited write refills the FIFO with this many bytes still in it. */
const REFILL_LEVEL = 4;

function describePort(index: number, { sda, scl }: Rp2040I2cOptions): I2cPort {
  const block = `I2C${index}`;
  // SDA and SCL of port 0, then of port 1, repeat along the pins.
  const sdaName = pinName(sda, `${block} SDA`, (sda & 3) === 2 * index);
  const sclName = pinName(scl, `${block} SCL`, (scl & 3) === 2 * index + 1);
  // The block is claimed like a pin, or a second driver on other pins would take it over.
  const pins = [sdaName, sclName, block];
  return {
    name: `${block} on ${sdaName}/${sclName}`,
    pins,
    irqs: [index === 0 ? I2C0_IRQ : I2C1_IRQ],
    tenBit: true,
    noStart: true,
  };
}

function takePin(pin: number, isManual: boolean): void {
  // Open drain: the output stays low, and only its enable changes.
  setPinDriven(pin, false);
  setPinLevel(pin, false);
  routePin(pin, isManual ? FUNCSEL_SIO : FUNCSEL_I2C, PULL_UP);
}

class Rp2040I2c extends I2cController {
  private readonly base: Uint32;
  private readonly resetBit: Uint32;
  private readonly sda: number;
  private readonly scl: number;
  private highCount: number = 0;
  private lowCount: number = 0;
  private spikeLength: number = 0;
  private sdaHold: number = 0;

  constructor(index: number, options: Rp2040I2cOptions) {
    const base = index === 0 ? I2C0_BASE : I2C1_BASE;
    super(describePort(index, options), options, (deadline) => new I2cTransaction(base, deadline));
    this.base = base;
    this.resetBit = index === 0 ? RESETS_RESET.I2C0 : RESETS_RESET.I2C1;
    this.sda = options.sda;
    this.scl = options.scl;
  }

  readSda(): boolean {
    return isPinHigh(this.sda);
  }

  readScl(): boolean {
    return isPinHigh(this.scl);
  }

  setManual(isManual: boolean): void {
    takePin(this.sda, isManual);
    takePin(this.scl, isManual);
  }

  driveSda(isHigh: boolean): void {
    setPinDriven(this.sda, !isHigh);
  }

  driveScl(isHigh: boolean): void {
    setPinDriven(this.scl, !isHigh);
  }

  protected supportsFrequency(frequencyHz: number): boolean {
    return i2cTiming(systemClockHz(), frequencyHz) !== undefined;
  }

  protected startController(frequencyHz: number): Status {
    const timing = i2cTiming(systemClockHz(), frequencyHz);
    if (timing === undefined) return Status.Internal;
    this.highCount = timing.highCount;
    this.lowCount = timing.lowCount;
    this.spikeLength = timing.spikeLength;
    this.sdaHold = timing.sdaHold;
    (this.steps as I2cTransaction).graceUs = Math.ceil((GRACE_CLOCKS * 1_000_000) / frequencyHz);
    return this.resetController() ? Status.Ok : Status.Internal;
  }

  /** @native @flash */
  protected resetController(): boolean {
    const base = this.base;
    // A reset is the one way to stop a controller whose clock is being stretched.
    if (!restartBlocks(this.resetBit)) return false;
    write32(base + IC_INTR_MASK.offset, 0);
    write32(base + IC_TX_TL.offset, REFILL_LEVEL);
    write32(base + IC_FS_SCL_HCNT.offset, this.highCount);
    write32(base + IC_FS_SCL_LCNT.offset, this.lowCount);
    write32(base + IC_FS_SPKLEN.offset, this.spikeLength);
    write32(base + IC_SDA_HOLD.offset, this.sdaHold);
    this.setManual(false);
    return true;
  }

  protected stopController(): void {
    holdInReset(this.resetBit);
    disconnectPin(this.sda);
    disconnectPin(this.scl);
  }
}

/** @claims I2C0 */
export function i2c0(options: Rp2040I2cOptions<I2c0SdaPin, I2c0SclPin>): I2cController {
  return new Rp2040I2c(0, options);
}

/** @claims I2C1 */
export function i2c1(options: Rp2040I2cOptions<I2c1SdaPin, I2c1SclPin>): I2cController {
  return new Rp2040I2c(1, options);
}
