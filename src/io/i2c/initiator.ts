import { Status } from "../../core/status.ts";
import { LONGEST_TIMEOUT_MS } from "../deadline.ts";
import type { Address } from "./address.ts";
import { Message } from "./message.ts";

/** What went wrong on the bus, in more detail than a Status has. */
export enum I2cFailure {
  /** Nothing did: the call succeeded, or was refused before it reached the bus. */
  None,
  /** Unavailable: no target answered. */
  AddressNack,
  /** Unavailable: the target refused a byte. */
  DataNack,
  /** Aborted: another controller won the bus. */
  ArbitrationLost,
  /** DeadlineExceeded: the transfer was too slow, or SCL was held low. */
  Timeout,
  /** FailedPrecondition: SDA is held low, and nine clocks did not free it. */
  BusStuck,
  /** Internal: the controller gave up for another reason. */
  ControllerError,
}

export interface InitiatorFeatures {
  readonly tenBit?: boolean;
  /** Write continuations. */
  readonly noStart?: boolean;
}

/** The controller of an I2C bus. Each call is one transaction under one deadline. */
export abstract class Initiator {
  private failure: I2cFailure = I2cFailure.None;

  constructor(readonly features: InitiatorFeatures) {}

  /** Gets only messages that passed every check. It reports bus failures through `conclude`. */
  protected abstract doTransferFor(messages: readonly Message[], timeoutMs: number): Status;

  /** An initiator with hardware refuses transfers, as FailedPrecondition, until this is called. */
  enable(): Status {
    return Status.Ok;
  }

  disable(): Status {
    return Status.Ok;
  }

  /** The SCL rate. InvalidArgument if the chip has no such mode. */
  setFrequency(_frequencyHz: number): Status {
    return Status.Unimplemented;
  }

  /** Why the latest call failed. */
  lastFailure(): I2cFailure {
    return this.failure;
  }

  /** START, the messages with a repeated START between them, then STOP. */
  transferFor(messages: readonly Message[], timeoutMs: number): Status {
    const status = this.checkMessages(messages);
    this.failure = I2cFailure.None;
    if (status !== Status.Ok) return status;
    if (!(timeoutMs >= 0 && timeoutMs <= LONGEST_TIMEOUT_MS)) return Status.InvalidArgument;
    return this.doTransferFor(messages, timeoutMs);
  }

  /** A write if there are `bytes`, then a read if `buffer` has room. It must be at least one. */
  writeReadFor(address: Address, bytes: Uint8Array, buffer: Uint8Array, timeoutMs: number): Status {
    const messages: Message[] = [];
    if (bytes.length > 0) messages.push(Message.write(address, bytes));
    if (buffer.length > 0) messages.push(Message.read(address, buffer));
    return this.transferFor(messages, timeoutMs);
  }

  writeFor(address: Address, bytes: Uint8Array, timeoutMs: number): Status {
    return this.writeReadFor(address, bytes, new Uint8Array(0), timeoutMs);
  }

  readFor(address: Address, buffer: Uint8Array, timeoutMs: number): Status {
    return this.writeReadFor(address, new Uint8Array(0), buffer, timeoutMs);
  }

  /** Reads one byte: Ok if the target is there, Unavailable if not. */
  probeDeviceFor(address: Address, timeoutMs: number): Status {
    return this.readFor(address, new Uint8Array(1), timeoutMs);
  }

  /** Records how a transfer ended, and gives the Status for that. */
  protected conclude(failure: I2cFailure): Status {
    this.failure = failure;
    switch (failure) {
      case I2cFailure.None:
        return Status.Ok;
      case I2cFailure.AddressNack:
      case I2cFailure.DataNack:
        return Status.Unavailable;
      case I2cFailure.ArbitrationLost:
        return Status.Aborted;
      case I2cFailure.Timeout:
        return Status.DeadlineExceeded;
      case I2cFailure.BusStuck:
        return Status.FailedPrecondition;
      case I2cFailure.ControllerError:
        return Status.Internal;
    }
  }

  private checkMessages(messages: readonly Message[]): Status {
    if (messages.length === 0) return Status.InvalidArgument;
    for (let i = 0; i < messages.length; i++) {
      const message = messages[i];
      if (message.address.isTenBit && !this.features.tenBit) return Status.Unimplemented;
      if (!message.isContinuation) continue;
      if (!this.features.noStart) return Status.Unimplemented;
      if (i === 0 || messages[i - 1].isRead) return Status.InvalidArgument;
    }
    return Status.Ok;
  }
}
