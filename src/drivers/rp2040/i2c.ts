import { Status } from "../../core/status.ts";
import { I2cController, type I2cOptions, type I2cPort } from "../../io/i2c/i2c-controller.ts";
import { I2cFailure } from "../../io/i2c/initiator.ts";
import type { Message } from "../../io/i2c/message.ts";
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
  I2C1_BASE,
  IC_DATA_CMD,
  IC_FS_SCL_HCNT,
  IC_FS_SCL_LCNT,
  IC_FS_SPKLEN,
  IC_SDA_HOLD,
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

function describePort(index: number, { sda, scl }: Rp2040I2cOptions): I2cPort {
  const block = `I2C${index}`;
  // SDA and SCL of port 0, then of port 1, repeat along the pins.
  const sdaName = pinName(sda, `${block} SDA`, (sda & 3) === 2 * index);
  const sclName = pinName(scl, `${block} SCL`, (scl & 3) === 2 * index + 1);
  // The block is claimed like a pin, or a second driver on other pins would take it over.
  const pins = [sdaName, sclName, block];
  return { name: `${block} on ${sdaName}/${sclName}`, pins, tenBit: true, noStart: true };
}

class Rp2040I2c extends I2cController {
  private readonly base: number;
  private readonly resetBit: number;
  private readonly sda: number;
  private readonly scl: number;
  private readonly transaction: I2cTransaction;
  private graceUs: number = 0;

  constructor(index: number, options: Rp2040I2cOptions) {
    super(describePort(index, options), options);
    this.base = index === 0 ? I2C0_BASE : I2C1_BASE;
    this.resetBit = index === 0 ? RESETS_RESET.I2C0 : RESETS_RESET.I2C1;
    this.sda = options.sda;
    this.scl = options.scl;
    this.transaction = new I2cTransaction(this.base, this.deadline);
  }

  readSda(): boolean {
    return isPinHigh(this.sda);
  }

  readScl(): boolean {
    return isPinHigh(this.scl);
  }

  setManual(isManual: boolean): void {
    for (const pin of [this.sda, this.scl]) {
      // Open drain: the output stays low, and only its enable changes.
      setPinDriven(pin, false);
      setPinLevel(pin, false);
      routePin(pin, isManual ? FUNCSEL_SIO : FUNCSEL_I2C, PULL_UP);
    }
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
    // A reset is the one way to stop a controller whose clock is being stretched.
    if (timing === undefined || !restartBlocks(this.resetBit)) return Status.Internal;
    write32(this.base + IC_FS_SCL_HCNT.offset, timing.highCount);
    write32(this.base + IC_FS_SCL_LCNT.offset, timing.lowCount);
    write32(this.base + IC_FS_SPKLEN.offset, timing.spikeLength);
    write32(this.base + IC_SDA_HOLD.offset, timing.sdaHold);
    this.setManual(false);
    this.graceUs = Math.ceil((GRACE_CLOCKS * 1_000_000) / frequencyHz);
    return Status.Ok;
  }

  protected stopController(): void {
    holdInReset(this.resetBit);
    disconnectPin(this.sda);
    disconnectPin(this.scl);
  }

  protected runTransfer(messages: readonly Message[]): I2cFailure {
    const transaction = this.transaction;
    const address = messages[0].address;
    let isSound = transaction.begin(address.value, address.isTenBit);
    if (!isSound) return I2cFailure.Timeout;
    for (let i = 0; i < messages.length && isSound; i++) {
      const message = messages[i];
      const first = i === 0 || message.isContinuation ? 0 : IC_DATA_CMD.RESTART;
      const last = i === messages.length - 1 ? IC_DATA_CMD.STOP : 0;
      isSound = message.isRead
        ? transaction.read(message.bytes, first, last)
        : transaction.write(message.bytes, first, last);
    }
    const failure = transaction.finish(isSound);
    if (failure === I2cFailure.Timeout) transaction.abandon(this.graceUs);
    return failure;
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
