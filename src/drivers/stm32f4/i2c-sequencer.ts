// The register sequences of ST's first-generation I2C block as a controller (RM0090, 27.3.3).
// Between any two steps the block stretches SCL, so they may come late.

import type { Uint32 } from "../../core/types.ts";
import type { Deadline } from "../../io/deadline.ts";
import { I2cFailure } from "../../io/i2c/initiator.ts";
import {
  SEGMENT_CONTINUATION,
  SEGMENT_CONTINUED,
  SEGMENT_FIRST,
  SEGMENT_LAST,
  SEGMENT_READ,
  SEGMENT_TEN_BIT,
  UNDER_WAY,
  type I2cSteps,
} from "../../io/i2c/steps.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import type { I2cBlockControl } from "./i2c-block.ts";
import { CR1, CR2, DR, SR1, SR2 } from "./registers/i2c.ts";

const TEN_BIT_HEADER = 0xf0;
const ERROR_FLAGS = SR1.AF | SR1.ARLO | SR1.BERR;

enum Stage {
  Start,
  /** The first byte of a ten-bit address is out. */
  Header,
  Address,
  /** A ten-bit target is always addressed for writing, then turned around. */
  TurnAround,
  Data,
  /** The last byte of a write is in DR. */
  Drain,
}

export class I2cSequencer implements I2cSteps {
  private readonly base: Uint32;
  private address: number = 0;
  private flags: number = 0;
  private stage: Stage = Stage.Start;
  private isTurned: boolean = false;
  private moved: number = 0;
  /** The flag of SR1 that the next step waits for. */
  private awaited: number = 0;

  constructor(
    private readonly block: I2cBlockControl,
    private readonly deadline: Deadline,
  ) {
    this.base = block.base;
  }

  beginSegment(address: number, flags: number): I2cFailure {
    this.address = address;
    this.flags = flags;
    this.moved = 0;
    this.isTurned = false;
    if ((flags & SEGMENT_CONTINUATION) !== 0) this.expect(Stage.Data, SR1.TxE);
    else this.expect(Stage.Start, SR1.SB);
    if ((flags & SEGMENT_FIRST) !== 0) this.block.requestStart(this.deadline);
    return I2cFailure.None;
  }

  moveSegment(bytes: Uint8Array, start: number, end: number): number {
    const status = read32(this.base + SR1.offset);
    const errors = status & ERROR_FLAGS;
    // Writing 0 clears a flag. BERR needs no more: erratum "Spurious bus error in master mode".
    if (errors !== 0) write32(this.base + SR1.offset, 0xffff ^ errors);
    if ((errors & SR1.ARLO) !== 0) return I2cFailure.ArbitrationLost;
    if ((errors & SR1.AF) !== 0) return this.refusal();
    if ((status & this.awaited) === 0) return UNDER_WAY;

    if (this.stage < Stage.Data) {
      this.stepAddress((end - start) | 0);
      return UNDER_WAY;
    }
    const isDone = this.isRead() ? this.receive(bytes, start, end) : this.send(bytes, start, end);
    return isDone ? I2cFailure.None : UNDER_WAY;
  }

  armInterrupt(isOn: boolean): void {
    const control = this.base + CR2.offset;
    const perByte = (this.awaited & (SR1.TxE | SR1.RxNE)) !== 0 ? CR2.ITBUFEN : 0;
    const events = isOn ? CR2.ITEVTEN | CR2.ITERREN | perByte : 0;
    write32(control, (read32(control) & CR2.FREQ) | events);
  }

  endTransaction(failure: I2cFailure): I2cFailure {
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

  /** Sets CR1. While START or STOP is pending there, a second write could request it twice. */
  private request(bits: number): void {
    write32(this.base + CR1.offset, CR1.PE | bits);
  }

  private expect(stage: Stage, flag: number): void {
    this.stage = stage;
    this.awaited = flag;
  }

  private isRead(): boolean {
    return (this.flags & SEGMENT_READ) !== 0;
  }

  private refusal(): I2cFailure {
    if (this.stage === Stage.Start) return I2cFailure.ControllerError;
    if (this.stage < Stage.Data) return I2cFailure.AddressNack;
    return this.isRead() ? I2cFailure.ControllerError : I2cFailure.DataNack;
  }

  private ending(): number {
    return (this.flags & SEGMENT_LAST) !== 0 ? CR1.STOP : CR1.START;
  }

  private stepAddress(length: number): void {
    const { address, stage } = this;
    const isTenBit = (this.flags & SEGMENT_TEN_BIT) !== 0;
    if (stage === Stage.Start) {
      const hasLowByte = isTenBit && !this.isTurned;
      const reads = this.isRead() && !hasLowByte;
      const byte = isTenBit ? TEN_BIT_HEADER | ((address >> 7) & 6) : address << 1;
      this.request(reads ? CR1.ACK : 0);
      write32(this.base + DR.offset, reads ? byte | 1 : byte);
      if (hasLowByte) this.expect(Stage.Header, SR1.ADD10);
      else this.expect(Stage.Address, SR1.ADDR);
    } else if (stage === Stage.Header) {
      write32(this.base + DR.offset, address & 0xff);
      this.expect(this.isRead() ? Stage.TurnAround : Stage.Address, SR1.ADDR);
    } else if (stage === Stage.TurnAround) {
      this.clearAddressFlag();
      this.request(CR1.START);
      this.isTurned = true;
      this.expect(Stage.Start, SR1.SB);
    } else if (this.isRead()) {
      this.beginReceiving(length);
    } else {
      this.clearAddressFlag();
      this.expect(Stage.Data, SR1.TxE);
    }
  }

  private send(bytes: Uint8Array, start: number, end: number): boolean {
    if (this.stage === Stage.Drain) {
      this.request(this.ending());
      return true;
    }
    write32(this.base + DR.offset, bytes[start + this.moved++]);
    if (start + this.moved < end) return false;
    this.expect(Stage.Drain, SR1.BTF);
    return (this.flags & SEGMENT_CONTINUED) !== 0;
  }

  /** The block runs up to two bytes ahead of us, so the NACK and the ending are set up early. */
  private beginReceiving(length: number): void {
    // With POS, clearing ACK refuses the second byte and not the first.
    if (length <= 2) this.request(length === 2 ? CR1.POS : 0);
    // The one step for which SCL is not stretched: were the ending late, a second byte would start.
    const state = maskInterrupts();
    this.clearAddressFlag();
    if (length === 1) this.request(this.ending());
    restoreInterrupts(state);
    this.awaitBytes(length);
  }

  private awaitBytes(left: number): void {
    this.expect(Stage.Data, left === 2 || left === 3 ? SR1.BTF : SR1.RxNE);
  }

  private receive(bytes: Uint8Array, start: number, end: number): boolean {
    const left = (end - start - this.moved) | 0;
    if (left === 3) this.request(0);
    if (left === 2) this.request((this.moved === 0 ? CR1.POS : 0) | this.ending());
    bytes[start + this.moved++] = read32(this.base + DR.offset) & 0xff;
    if (left === 2) bytes[start + this.moved++] = read32(this.base + DR.offset) & 0xff;
    this.awaitBytes((left - 1) | 0);
    return left <= 2;
  }

  private clearAddressFlag(): void {
    read32(this.base + SR1.offset);
    read32(this.base + SR2.offset);
  }
}
