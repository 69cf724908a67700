// The register sequences of ST's first-generation I2C block as a controller (RM0090, 27.3.3).
// Between any two calls the block stretches SCL, so the interpreter may take its time.

import type { Uint32 } from "../../core/types.ts";
import type { Deadline } from "../../io/deadline.ts";
import { I2cFailure } from "../../io/i2c/initiator.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { CR1, DR, SR1, SR2 } from "./registers/i2c.ts";

const TEN_BIT_HEADER = 0xf0;
const ERROR_FLAGS = SR1.AF | SR1.ARLO | SR1.BERR;

/**
 * `ending` is what follows a message: CR1.STOP, CR1.START, or 0 for more bytes of the same write.
 */
export class I2cSequencer {
  constructor(
    private readonly base: Uint32,
    private readonly deadline: Deadline,
  ) {}

  /**
   * Sets CR1. While START or STOP is pending there, a second write could request it twice.
   * @native
   */
  request(bits: number): void {
    write32(this.base + CR1.offset, CR1.PE | bits);
  }

  /**
   * Sends the address, once the START that was requested is out. It leaves ADDR set.
   * @native
   */
  address(value: number, isTenBit: boolean, isRead: boolean): I2cFailure {
    const direction = isRead ? 1 : 0;
    if (!isTenBit) return this.firstByte((value << 1) | direction, SR1.ADDR);

    const header = TEN_BIT_HEADER | ((value >> 7) & 6);
    let failure = this.firstByte(header, SR1.ADD10);
    if (failure !== I2cFailure.None) return failure;
    write32(this.base + DR.offset, value & 0xff);
    failure = this.waitFor(SR1.ADDR, I2cFailure.AddressNack);
    if (failure !== I2cFailure.None || !isRead) return failure;
    // A ten-bit target is always addressed for writing, then turned around.
    this.clearAddressFlag();
    this.request(CR1.START);
    return this.firstByte(header | direction, SR1.ADDR);
  }

  /** @native */
  send(bytes: Uint8Array, ending: number): I2cFailure {
    this.clearAddressFlag();
    for (let i = 0; i < bytes.length; i++) {
      const failure = this.waitFor(SR1.TxE, I2cFailure.DataNack);
      if (failure !== I2cFailure.None) return failure;
      write32(this.base + DR.offset, bytes[i]);
    }
    if (ending === 0) return I2cFailure.None;
    const failure = this.waitFor(SR1.BTF, I2cFailure.DataNack);
    if (failure === I2cFailure.None) this.request(ending);
    return failure;
  }

  /**
   * The block runs up to two bytes ahead of us, so the NACK and the ending are set up early.
   * @native
   */
  receive(buffer: Uint8Array, ending: number): I2cFailure {
    const count = buffer.length;
    if (count === 1) return this.receiveOne(buffer, ending);
    // With POS, clearing ACK refuses the second byte and not the first.
    const position = count === 2 ? CR1.POS : 0;
    if (count === 2) this.request(position);
    this.clearAddressFlag();

    for (let i = 0; i < count - 2; i++) {
      const isThirdLast = i === count - 3;
      const failure = this.waitFor(isThirdLast ? SR1.BTF : SR1.RxNE, I2cFailure.ControllerError);
      if (failure !== I2cFailure.None) return failure;
      if (isThirdLast) this.request(0);
      buffer[i] = this.readData();
    }
    const failure = this.waitFor(SR1.BTF, I2cFailure.ControllerError);
    if (failure !== I2cFailure.None) return failure;
    this.request(position | ending);
    buffer[count - 2] = this.readData();
    buffer[count - 1] = this.readData();
    return I2cFailure.None;
  }

  /**
   * Ends the transaction as `failure` calls for, and leaves the block ready for the next.
   * @native
   */
  finish(failure: I2cFailure): I2cFailure {
    if (failure === I2cFailure.AddressNack || failure === I2cFailure.DataNack) {
      this.request(CR1.STOP);
    } else if (failure === I2cFailure.ArbitrationLost) {
      // The block is a target now; without ACK it answers nobody.
      this.request(0);
    } else if (failure !== I2cFailure.None) {
      return failure;
    }
    for (;;) {
      const isLate = this.deadline.expired();
      if ((read32(this.base + CR1.offset) & CR1.STOP) === 0) return failure;
      if (isLate) return I2cFailure.Timeout;
    }
  }

  /** @native */
  private firstByte(byte: number, flag: number): I2cFailure {
    const failure = this.waitFor(SR1.SB, I2cFailure.ControllerError);
    if (failure !== I2cFailure.None) return failure;
    this.request((byte & 1) !== 0 ? CR1.ACK : 0);
    write32(this.base + DR.offset, byte);
    return this.waitFor(flag, I2cFailure.AddressNack);
  }

  /** @native */
  private receiveOne(buffer: Uint8Array, ending: number): I2cFailure {
    this.request(0);
    // The one step for which SCL is not stretched: were the ending late, a second byte would start.
    const state = maskInterrupts();
    this.clearAddressFlag();
    this.request(ending);
    restoreInterrupts(state);
    const failure = this.waitFor(SR1.RxNE, I2cFailure.ControllerError);
    if (failure === I2cFailure.None) buffer[0] = this.readData();
    return failure;
  }

  /** @native */
  private clearAddressFlag(): void {
    read32(this.base + SR1.offset);
    read32(this.base + SR2.offset);
  }

  /** @native */
  private readData(): number {
    return read32(this.base + DR.offset) & 0xff;
  }

  /** @native */
  private waitFor(flag: number, ifRefused: I2cFailure): I2cFailure {
    for (;;) {
      // Asked first, so that time spent in an interrupt cannot fail a step that is done.
      const isLate = this.deadline.expired();
      const status = read32(this.base + SR1.offset);
      const errors = status & ERROR_FLAGS;
      // Writing 0 clears a flag. BERR needs no more: erratum "Spurious bus error in master mode".
      if (errors !== 0) write32(this.base + SR1.offset, 0xffff ^ errors);
      if ((errors & SR1.ARLO) !== 0) return I2cFailure.ArbitrationLost;
      if ((errors & SR1.AF) !== 0) return ifRefused;
      if ((status & flag) !== 0) return I2cFailure.None;
      if (isLate) return I2cFailure.Timeout;
    }
  }
}
