import type { Uint32 } from "../../core/types.ts";
import type { Deadline } from "../../io/deadline.ts";
import { I2cFailure } from "../../io/i2c/initiator.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import {
  IC_CLR_INTR,
  IC_CLR_TX_ABRT,
  IC_CON,
  IC_DATA_CMD,
  IC_ENABLE,
  IC_ENABLE_STATUS,
  IC_FIFO_DEPTH,
  IC_RAW_INTR_STAT,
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

/**
 * Moves one transaction at a time through the controller's FIFOs. While the command FIFO is empty
 * the controller holds SCL low, so a pause between these calls does no harm. Those that return a
 * boolean give false once the transaction has aborted or the deadline has passed.
 */
export class I2cTransaction {
  constructor(
    private readonly base: Uint32,
    private readonly deadline: Deadline,
  ) {}

  /** @native */
  begin(address: number, isTenBit: boolean): boolean {
    const base = this.base;
    const mode = isTenBit ? CONTROLLER_MODE | IC_CON.IC_10BITADDR_MASTER : CONTROLLER_MODE;
    const isAddressed =
      (read32(base + IC_ENABLE.offset) & IC_ENABLE.ENABLE) !== 0 &&
      read32(base + IC_CON.offset) === mode &&
      read32(base + IC_TAR.offset) === address;
    // Left enabled where possible, because only then does it follow other controllers' traffic.
    if (!isAddressed) {
      write32(base + IC_ENABLE.offset, 0);
      while ((read32(base + IC_ENABLE_STATUS.offset) & IC_ENABLE_STATUS.IC_EN) !== 0) {
        if (this.deadline.expired()) return false;
      }
      write32(base + IC_CON.offset, mode);
      write32(base + IC_TAR.offset, address);
      write32(base + IC_ENABLE.offset, IC_ENABLE.ENABLE);
    }
    // Only this is documented to end the flush of the FIFOs that follows an abort.
    read32(base + IC_CLR_TX_ABRT.offset);
    read32(base + IC_CLR_INTR.offset);
    return !this.deadline.expired();
  }

  /**
   * @param first RESTART or 0, for the first byte.
   * @param last STOP or 0, for the last.
   * @native
   */
  write(bytes: Uint8Array, first: number, last: number): boolean {
    for (let i = 0; i < bytes.length; i++) {
      while ((read32(this.base + IC_STATUS.offset) & IC_STATUS.TFNF) === 0) {
        if (this.deadline.expired()) return false;
      }
      if (this.mustStop()) return false;
      const flags = (i === 0 ? first : 0) | (i === bytes.length - 1 ? last : 0);
      write32(this.base + IC_DATA_CMD.offset, bytes[i] | flags);
    }
    return true;
  }

  /** @native */
  read(buffer: Uint8Array, first: number, last: number): boolean {
    const data = this.base + IC_DATA_CMD.offset;
    let asked = 0;
    let received = 0;
    while (received < buffer.length) {
      if (this.mustStop()) return false;
      const status = read32(this.base + IC_STATUS.offset);
      if ((status & IC_STATUS.RFNE) !== 0) buffer[received++] = read32(data) & IC_DATA_CMD.DAT;
      // Never more than the receive FIFO holds, so that an interrupt here cannot overflow it.
      const mayAsk = asked < buffer.length && asked - received < IC_FIFO_DEPTH;
      if (mayAsk && (status & IC_STATUS.TFNF) !== 0) {
        const flags = (asked === 0 ? first : 0) | (asked === buffer.length - 1 ? last : 0);
        write32(data, IC_DATA_CMD.CMD | flags);
        asked++;
      }
    }
    return true;
  }

  /**
   * Waits for the STOP, which an abort sends too.
   * @param isComplete whether every message was handed over.
   * @native
   */
  finish(isComplete: boolean): I2cFailure {
    if (!this.awaitIdle()) return I2cFailure.Timeout;
    if (!this.hasAborted()) return isComplete ? I2cFailure.None : I2cFailure.Timeout;
    const source = read32(this.base + IC_TX_ABRT_SOURCE.offset);
    if ((source & IC_TX_ABRT_SOURCE.ARB_LOST) !== 0) return I2cFailure.ArbitrationLost;
    if ((source & ADDRESS_NACKS) !== 0) return I2cFailure.AddressNack;
    if ((source & IC_TX_ABRT_SOURCE.ABRT_TXDATA_NOACK) !== 0) return I2cFailure.DataNack;
    return I2cFailure.ControllerError;
  }

  /**
   * Ends an overdue transaction with a STOP after the current byte, if that takes under `graceUs`.
   * @native
   */
  abandon(graceUs: number): void {
    if ((read32(this.base + IC_ENABLE.offset) & IC_ENABLE.ENABLE) === 0) return;
    write32(this.base + IC_ENABLE.offset, IC_ENABLE.ENABLE | IC_ENABLE.ABORT);
    this.deadline.start(graceUs);
    this.awaitIdle();
  }

  /** @native */
  private hasAborted(): boolean {
    return (read32(this.base + IC_RAW_INTR_STAT.offset) & IC_RAW_INTR_STAT.TX_ABRT) !== 0;
  }

  /** @native */
  private mustStop(): boolean {
    return this.hasAborted() || this.deadline.expired();
  }

  /**
   * STOP_DET alone would not do: it may be another controller's, and lost arbitration has none.
   * @native
   */
  private awaitIdle(): boolean {
    for (;;) {
      const isLate = this.deadline.expired();
      const events = read32(this.base + IC_RAW_INTR_STAT.offset);
      const status = read32(this.base + IC_STATUS.offset);
      const hasEnded = (events & (IC_RAW_INTR_STAT.STOP_DET | IC_RAW_INTR_STAT.TX_ABRT)) !== 0;
      const isQuiet = (status & (IC_STATUS.TFE | IC_STATUS.MST_ACTIVITY)) === IC_STATUS.TFE;
      if (hasEnded && isQuiet) return true;
      if (isLate) return false;
    }
  }
}
