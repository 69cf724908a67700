import type { Status } from "../core/status.ts";
import { Initiator, type InitiatorFeatures } from "../io/i2c/initiator.ts";
import type { Message } from "../io/i2c/message.ts";
import { Expectations, showAddress, showBytes } from "./expectations.ts";

/** One transaction, by whichever method it comes. */
export interface MessageTransaction {
  /** What the call returns. */
  readonly status: Status;
  /** A write holds the bytes to expect, and a read the bytes to give. */
  readonly messages: readonly Message[];
  /** Any timeout will do by default. */
  readonly timeoutMs?: number;
}

/** An initiator that expects a list of transactions, message by message. */
export class MockMessageInitiator extends Initiator {
  private readonly expected: Expectations<MessageTransaction>;

  constructor(transactions: readonly MessageTransaction[], features: InitiatorFeatures = {}) {
    super(features);
    this.expected = new Expectations(transactions);
  }

  /** Throws if a call differed from its transaction. OutOfRange if some never came. */
  finalize(): Status {
    return this.expected.finalize();
  }

  protected doTransferFor(messages: readonly Message[], timeoutMs: number): Status {
    const { expected } = this;
    const transaction = expected.next();
    expected.require("number of messages", messages.length, transaction.messages.length);
    expected.compareTimeout(timeoutMs, transaction.timeoutMs);
    messages.forEach((message, index) => {
      const wanted = transaction.messages[index];
      const name = `message ${index + 1}`;
      expected.compare(`start of ${name}`, showStart(message), showStart(wanted));
      if (message.isRead !== wanted.isRead) return;
      if (message.isRead) {
        expected.require(`size of ${name}`, message.bytes.length, wanted.bytes.length);
        message.bytes.set(wanted.bytes);
      } else {
        expected.compare(`data of ${name}`, showBytes(message.bytes), showBytes(wanted.bytes));
      }
    });
    return transaction.status;
  }
}

function showStart({ address, isRead, isContinuation }: Message): string {
  if (isContinuation) return "a continuation";
  return `${isRead ? "a read of" : "a write to"} ${address.isTenBit ? "ten-bit " : ""}${showAddress(address)}`;
}
