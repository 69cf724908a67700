import { Status } from "../../core/status.ts";
import type { Float } from "../../core/types.ts";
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

export const NO_BYTES: Uint8Array = new Uint8Array(0);

function messagesFor(address: Address, bytes: Uint8Array, buffer: Uint8Array): Message[] {
  const messages: Message[] = [];
  if (bytes.length > 0) messages.push(Message.write(address, bytes));
  if (buffer.length > 0) messages.push(Message.read(address, buffer));
  return messages;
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
  transferFor(messages: readonly Message[], timeoutMs: Float): Status {
    const status = checkTransfer(this.features, messages, timeoutMs);
    this.failure = I2cFailure.None;
    return status === Status.Ok ? this.doTransferFor(messages, timeoutMs) : status;
  }

  /**
   * A write if there are `bytes`, then a read if `buffer` has room. It must be at least one.
   * @interpreted
   */
  writeReadFor(address: Address, bytes: Uint8Array, buffer: Uint8Array, timeoutMs: Float): Status {
    return this.transferFor(messagesFor(address, bytes, buffer), timeoutMs);
  }

  /** @native */
  writeFor(address: Address, bytes: Uint8Array, timeoutMs: Float): Status {
    return this.writeReadFor(address, bytes, NO_BYTES, timeoutMs);
  }

  /** @native */
  readFor(address: Address, buffer: Uint8Array, timeoutMs: Float): Status {
    return this.writeReadFor(address, NO_BYTES, buffer, timeoutMs);
  }

  /**
   * Reads one byte: Ok if the target is there, Unavailable if not.
   * @native
   */
  probeDeviceFor(address: Address, timeoutMs: Float): Status {
    return this.readFor(address, new Uint8Array(1), timeoutMs);
  }

  /**
   * `transferFor` for `await`. It never rejects, and the buffers belong to the bus until it resolves.
   * A chip's controller moves the bytes from its interrupt; this default blocks.
   */
  transferAsync(messages: readonly Message[], timeoutMs: number): Promise<Status> {
    return Promise.resolve(this.transferFor(messages, timeoutMs));
  }

  writeReadAsync(
    address: Address,
    bytes: Uint8Array,
    buffer: Uint8Array,
    timeoutMs: number,
  ): Promise<Status> {
    return this.transferAsync(messagesFor(address, bytes, buffer), timeoutMs);
  }

  writeAsync(address: Address, bytes: Uint8Array, timeoutMs: number): Promise<Status> {
    return this.writeReadAsync(address, bytes, NO_BYTES, timeoutMs);
  }

  readAsync(address: Address, buffer: Uint8Array, timeoutMs: number): Promise<Status> {
    return this.writeReadAsync(address, NO_BYTES, buffer, timeoutMs);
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
}

export function isTimeout(timeoutMs: Float): boolean {
  return timeoutMs >= 0 && timeoutMs <= LONGEST_TIMEOUT_MS;
}

/** What every initiator refuses. */
export function checkTransfer(
  features: InitiatorFeatures,
  messages: readonly Message[],
  timeoutMs: Float,
): Status {
  if (messages.length === 0) return Status.InvalidArgument;
  for (let i = 0; i < messages.length; i++) {
    const message = messages[i];
    if (message.address.isTenBit && !features.tenBit) return Status.Unimplemented;
    if (!message.isContinuation) continue;
    if (!features.noStart) return Status.Unimplemented;
    if (i === 0 || messages[i - 1].isRead) return Status.InvalidArgument;
  }
  return isTimeout(timeoutMs) ? Status.Ok : Status.InvalidArgument;
}
