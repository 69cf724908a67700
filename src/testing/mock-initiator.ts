import { Status } from "../core/status.ts";
import type { Address } from "../io/i2c/address.ts";
import { Initiator } from "../io/i2c/initiator.ts";
import { Expectations, showAddress, showBytes } from "./expectations.ts";

/** One call of `writeReadFor`, `writeFor`, `readFor` or `probeDeviceFor`. */
export interface Transaction {
  /** What the call returns. */
  readonly status: Status;
  readonly address: Address;
  /** What the call must write; nothing by default. */
  readonly write?: ArrayLike<number>;
  /** What it is given to read, even if the status is an error. */
  readonly read?: ArrayLike<number>;
  /** Any timeout will do by default. */
  readonly timeoutMs?: number;
}

export function writeTransaction(
  status: Status,
  address: Address,
  write: ArrayLike<number>,
  timeoutMs?: number,
): Transaction {
  return { status, address, write, timeoutMs };
}

export function readTransaction(
  status: Status,
  address: Address,
  read: ArrayLike<number>,
  timeoutMs?: number,
): Transaction {
  return { status, address, read, timeoutMs };
}

export function probeTransaction(
  status: Status,
  address: Address,
  timeoutMs?: number,
): Transaction {
  return { status, address, read: [0], timeoutMs };
}

/** An initiator that expects a list of calls. `transferFor` needs `MockMessageInitiator`. */
export class MockInitiator extends Initiator {
  private readonly expected: Expectations<Transaction>;

  constructor(transactions: readonly Transaction[]) {
    super({});
    this.expected = new Expectations(transactions);
  }

  override writeReadFor(
    address: Address,
    bytes: Uint8Array,
    buffer: Uint8Array,
    timeoutMs: number,
  ): Status {
    if (bytes.length === 0 && buffer.length === 0) return Status.InvalidArgument;
    const { expected } = this;
    const transaction = expected.next();
    const { write = [], read = [] } = transaction;
    expected.compare("address", showAddress(address), showAddress(transaction.address));
    expected.compare("write", showBytes(bytes), showBytes(write));
    expected.compareTimeout(timeoutMs, transaction.timeoutMs);
    expected.require("size of the read", buffer.length, read.length);
    buffer.set(read);
    return transaction.status;
  }

  /** Throws if a call differed from its transaction. OutOfRange if some never came. */
  finalize(): Status {
    return this.expected.finalize();
  }

  protected doTransferFor(): Status {
    return Status.Unimplemented;
  }
}
