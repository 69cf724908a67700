import { Address } from "./address.ts";

/** One part of a transaction. */
export class Message {
  private constructor(
    /** Means nothing in a continuation. */
    readonly address: Address,
    /** What to send, or where to put what is read. */
    readonly bytes: Uint8Array,
    readonly isRead: boolean,
    readonly isContinuation: boolean,
  ) {}

  static write(address: Address, bytes: Uint8Array): Message {
    return new Message(address, bytes, false, false);
  }

  static read(address: Address, buffer: Uint8Array): Message {
    return new Message(address, buffer, true, false);
  }

  /** More bytes for the write before it, with no START or address between them. */
  static writeContinuation(bytes: Uint8Array): Message {
    return new Message(Address.sevenBit(0), bytes, false, true);
  }
}
