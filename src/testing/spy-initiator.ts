import { Status } from "../core/status.ts";
import type { Address } from "../io/i2c/address.ts";
import { Initiator, type I2cFailure } from "../io/i2c/initiator.ts";
import { Message } from "../io/i2c/message.ts";

export interface SpiedTransfer {
  /** Copies, made as the transfer ended. */
  readonly messages: readonly Message[];
  readonly timeoutMs: number;
  readonly status: Status;
}

/** Stands in for the bus: it fills the read messages and says how the transfer went. */
export type TransferResponder = (messages: readonly Message[], timeoutMs: number) => Status;

/** Records transfers, and passes them to an initiator or a function. With neither, all succeed. */
export class SpyInitiator extends Initiator {
  readonly transfers: SpiedTransfer[] = [];
  private readonly inner: Initiator | undefined;
  private readonly respond: TransferResponder;

  constructor(target: Initiator | TransferResponder = () => Status.Ok) {
    const isFunction = typeof target === "function";
    super(isFunction ? { tenBit: true, noStart: true } : target.features);
    this.inner = isFunction ? undefined : target;
    this.respond = isFunction ? target : (messages, ms) => target.transferFor(messages, ms);
  }

  override enable(): Status {
    return this.inner?.enable() ?? Status.Ok;
  }

  override disable(): Status {
    return this.inner?.disable() ?? Status.Ok;
  }

  override setFrequency(frequencyHz: number): Status {
    return this.inner?.setFrequency(frequencyHz) ?? Status.Ok;
  }

  override lastFailure(): I2cFailure {
    return this.inner?.lastFailure() ?? super.lastFailure();
  }

  override transferFor(messages: readonly Message[], timeoutMs: number): Status {
    const status = this.inner
      ? this.inner.transferFor(messages, timeoutMs)
      : super.transferFor(messages, timeoutMs);
    return this.record(messages, timeoutMs, status);
  }

  /** Passed on as it is, since a `MockInitiator` tells it from `transferFor`. */
  override writeReadFor(
    address: Address,
    bytes: Uint8Array,
    buffer: Uint8Array,
    timeoutMs: number,
  ): Status {
    if (!this.inner) return super.writeReadFor(address, bytes, buffer, timeoutMs);
    const status = this.inner.writeReadFor(address, bytes, buffer, timeoutMs);
    const messages = [Message.write(address, bytes), Message.read(address, buffer)];
    return this.record(
      messages.filter((message) => message.bytes.length > 0),
      timeoutMs,
      status,
    );
  }

  protected doTransferFor(messages: readonly Message[], timeoutMs: number): Status {
    return this.respond(messages, timeoutMs);
  }

  private record(messages: readonly Message[], timeoutMs: number, status: Status): Status {
    this.transfers.push({ messages: messages.map(copyOf), timeoutMs, status });
    return status;
  }
}

function copyOf({ address, bytes, isRead, isContinuation }: Message): Message {
  const copy = Uint8Array.from(bytes);
  if (isContinuation) return Message.writeContinuation(copy);
  return isRead ? Message.read(address, copy) : Message.write(address, copy);
}
