import type { Uint32 } from "../../core/types.ts";
import type { Deadline } from "../../io/deadline.ts";
import { I2cFailure } from "../../io/i2c/initiator.ts";
import {
  SEGMENT_CONTINUATION,
  SEGMENT_FIRST,
  SEGMENT_LAST,
  SEGMENT_READ,
  SEGMENT_TEN_BIT,
  UNDER_WAY,
  type I2cSteps,
} from "../../io/i2c/steps.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import {
  IC_CLR_INTR,
  IC_CLR_TX_ABRT,
  IC_CLR_STOP_DET,
  IC_CON,
  IC_DATA_CMD,
  IC_ENABLE,
  IC_ENABLE_STATUS,
  IC_FIFO_DEPTH,
  IC_INTR_MASK,
  IC_RAW_INTR_STAT,
  IC_RX_TL,
  IC_SPEED_FAST,
  IC_STATUS,
  IC_TAR,
  IC_TX_ABRT_SOURCE,
} from "./registers/i2c.ts";

/** The fast-mode counts serve every rate: nothing else about the mode differs. */
const CONTROLLER_MODE =
  IC_CON.MASTER_MODE |
  IC_CON.IC_SLAVE_DISABLE |
  IC_CON.IC_RESTART_EN |
  toField(IC_SPEED_FAST, IC_CON.SPEED);

const ADDRESS_NACKS =
  IC_TX_ABRT_SOURCE.ABRT_7B_ADDR_NOACK |
  IC_TX_ABRT_SOURCE.ABRT_10ADDR1_NOACK |
  IC_TX_ABRT_SOURCE.ABRT_10ADDR2_NOACK;

const END_EVENTS = IC_RAW_INTR_STAT.STOP_DET | IC_RAW_INTR_STAT.TX_ABRT;
/** An awaited read is interrupted with half of the FIFO's bytes still to come. */
const READ_BATCH = IC_FIFO_DEPTH / 2;

/**
 * Moves one transaction at a time through the controller's FIFOs. While the command FIFO is empty
 * the controller holds SCL low, so a pause between these calls does no harm.
 */
export class I2cTransaction implements I2cSteps {
  /** How long an overdue transaction gets to end. */
  graceUs: number = 0;
  private flags: number = 0;
  /** Of the segment: how many commands were given, and how many of them need no more from us. */
  private given: number = 0;
  private taken: number = 0;
  private length: number = 0;

  constructor(
    private readonly base: Uint32,
    private readonly deadline: Deadline,
  ) {}

  beginSegment(address: number, flags: number): I2cFailure {
    this.flags = flags;
    this.given = this.taken = 0;
    if ((flags & SEGMENT_FIRST) === 0) return I2cFailure.None;
    const base = this.base;
    const isTenBit = (flags & SEGMENT_TEN_BIT) !== 0;
    const mode = isTenBit ? CONTROLLER_MODE | IC_CON.IC_10BITADDR_MASTER : CONTROLLER_MODE;
    const isAddressed =
      (read32(base + IC_ENABLE.offset) & IC_ENABLE.ENABLE) !== 0 &&
      read32(base + IC_CON.offset) === mode &&
      read32(base + IC_TAR.offset) === address;
    // Left enabled where possible, because only then does it follow other controllers' traffic.
    if (!isAddressed) {
      write32(base + IC_ENABLE.offset, 0);
      while ((read32(base + IC_ENABLE_STATUS.offset) & IC_ENABLE_STATUS.IC_EN) !== 0) {
        if (this.deadline.expired()) return I2cFailure.Timeout;
      }
      write32(base + IC_CON.offset, mode);
      write32(base + IC_TAR.offset, address);
      write32(base + IC_ENABLE.offset, IC_ENABLE.ENABLE);
    }
    // Only this is documented to end the flush of the FIFOs that follows an abort.
    read32(base + IC_CLR_TX_ABRT.offset);
    read32(base + IC_CLR_INTR.offset);
    return this.deadline.expired() ? I2cFailure.Timeout : I2cFailure.None;
  }

  moveSegment(bytes: Uint8Array, start: number, end: number): number {
    const { base, flags } = this;
    const isRead = (flags & SEGMENT_READ) !== 0;
    const length = (this.length = (end - start) | 0);
    let { given, taken } = this;
    // One FIFO's worth at most, so that the caller looks at its deadline.
    for (let turns = 0; turns < IC_FIFO_DEPTH && taken < length; turns++) {
      const status = read32(base + IC_STATUS.offset);
      const hasByte = isRead && (status & IC_STATUS.RFNE) !== 0;
      if (hasByte) bytes[start + taken++] = read32(base + IC_DATA_CMD.offset) & IC_DATA_CMD.DAT;
      // Never more than the receive FIFO holds, so that an interrupt here cannot overflow it.
      const mayGive = given < length && given - taken < IC_FIFO_DEPTH;
      if (mayGive && (status & IC_STATUS.TFNF) !== 0) {
        let command = isRead ? IC_DATA_CMD.CMD : bytes[start + given];
        if (given === 0 && (flags & (SEGMENT_FIRST | SEGMENT_CONTINUATION)) === 0) {
          command |= IC_DATA_CMD.RESTART;
        }
        if (++given === length && (flags & SEGMENT_LAST) !== 0) command |= IC_DATA_CMD.STOP;
        write32(base + IC_DATA_CMD.offset, command);
        if (!isRead) taken = given;
      } else if (!hasByte) {
        break;
      }
    }
    this.given = given;
    this.taken = taken;

    if (this.hasAborted()) return this.isOver() ? this.abortCause() : UNDER_WAY;
    if (taken < length) return UNDER_WAY;
    if ((flags & SEGMENT_LAST) === 0) return I2cFailure.None;
    if (!this.isOver()) return UNDER_WAY;
    return this.hasAborted() ? this.abortCause() : I2cFailure.None;
  }

  armInterrupt(isOn: boolean): void {
    const base = this.base;
    let events = isOn ? IC_INTR_MASK.M_TX_ABRT : 0;
    const asked = this.given - this.taken;
    if (isOn && asked > 0) {
      write32(base + IC_RX_TL.offset, Math.min(asked, READ_BATCH) - 1);
      events |= IC_INTR_MASK.M_RX_FULL;
    } else if (isOn && this.given < this.length) {
      events |= IC_INTR_MASK.M_TX_EMPTY;
    } else if (isOn) {
      // With commands still in the FIFO, a STOP was another controller's.
      const hasCommands = (read32(base + IC_STATUS.offset) & IC_STATUS.TFE) === 0;
      if (hasCommands) read32(base + IC_CLR_STOP_DET.offset);
      events |= IC_INTR_MASK.M_STOP_DET;
    }
    write32(base + IC_INTR_MASK.offset, events);
  }

  /** An overdue transaction ends with a STOP after the current byte, if the grace is enough. */
  endTransaction(failure: I2cFailure): I2cFailure {
    const enable = this.base + IC_ENABLE.offset;
    if (failure !== I2cFailure.Timeout || (read32(enable) & IC_ENABLE.ENABLE) === 0) return failure;
    write32(enable, IC_ENABLE.ENABLE | IC_ENABLE.ABORT);
    this.deadline.start(this.graceUs);
    while (!this.isOver() && !this.deadline.expired()) continue;
    return failure;
  }

  private hasAborted(): boolean {
    return (read32(this.base + IC_RAW_INTR_STAT.offset) & IC_RAW_INTR_STAT.TX_ABRT) !== 0;
  }

  private abortCause(): I2cFailure {
    const source = read32(this.base + IC_TX_ABRT_SOURCE.offset);
    if ((source & IC_TX_ABRT_SOURCE.ARB_LOST) !== 0) return I2cFailure.ArbitrationLost;
    if ((source & ADDRESS_NACKS) !== 0) return I2cFailure.AddressNack;
    if ((source & IC_TX_ABRT_SOURCE.ABRT_TXDATA_NOACK) !== 0) return I2cFailure.DataNack;
    return I2cFailure.ControllerError;
  }

  /** STOP_DET alone would not do: it may be another controller's, and lost arbitration has none. */
  private isOver(): boolean {
    if ((read32(this.base + IC_RAW_INTR_STAT.offset) & END_EVENTS) === 0) return false;
    const status = read32(this.base + IC_STATUS.offset);
    return (status & (IC_STATUS.TFE | IC_STATUS.MST_ACTIVITY)) === IC_STATUS.TFE;
  }
}
