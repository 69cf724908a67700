import type { Status, StatusWithSize } from "../../core/status.ts";

export enum Parity {
  None,
  Even,
  Odd,
}

export interface UartOptions {
  /** 115200 by default. */
  readonly baudRate?: number;
  /** None by default. There are always eight data bits. */
  readonly parity?: Parity;
  /** 1 by default. */
  readonly stopBits?: 1 | 2;
  /** A power of two; 256 by default. */
  readonly receiveBufferBytes?: number;
  /** A power of two; 256 by default. */
  readonly transmitBufferBytes?: number;
}

/** Totals since the UART was made. Each wraps at 2^32. */
export interface UartCounters {
  /** Times that the hardware had no room for a byte. Each lost at least one. */
  readonly overruns: number;
  /** Bytes dropped for a bad stop bit, and breaks. */
  readonly framingErrors: number;
  /** Bytes dropped for bad parity. */
  readonly parityErrors: number;
  /** Bytes dropped because the receive buffer was full. */
  readonly lostBytes: number;
}

/** What blocking and non-blocking use have in common. */
export interface UartControl {
  /** No effect if it is enabled. */
  enable(): Status;
  /** Sends what is queued, cancels what is pending and drops unread bytes. */
  disable(): Status;
  /** Sends what is queued first. InvalidArgument if the chip cannot come within 2% of the rate. */
  setBaudRate(baudRate: number): Status;
  /** The rate that the chip's divider really gives. */
  achievedBaudRate(): number;
  /** RTS and CTS. Unimplemented on a port that has none. */
  setFlowControl(enabled: boolean): Status;
  /** How many bytes a read can have at once; 0 if disabled. */
  conservativeReadAvailable(): number;
  /** FailedPrecondition while a non-blocking read is pending. */
  clearPendingReceiveBytes(): Status;
  counters(): UartCounters;
}

/** Calls that hold up the application, though not interrupts, until they are done. */
export interface UartBlocking extends UartControl {
  /** Fills `buffer`, however long that takes. */
  read(buffer: Uint8Array): Status;
  /** DeadlineExceeded, with the size so far, unless it fills `buffer`. A timeout of 0 tries once. */
  tryReadFor(buffer: Uint8Array, timeoutMs: number): StatusWithSize;
  /** Returns once every byte is queued. */
  write(bytes: Uint8Array): Status;
  tryWriteFor(bytes: Uint8Array, timeoutMs: number): StatusWithSize;
  /** Returns once the last bit has left. */
  flushOutput(): Status;
}

/**
 * Calls for `await`. They never reject. One read and one write may be pending at a time, and a
 * second gives Unavailable. The buffer belongs to the UART until the promise resolves.
 */
export interface UartNonBlocking extends UartControl {
  readExactly(buffer: Uint8Array, timeoutMs?: number): Promise<StatusWithSize>;
  /** Resolves with `minBytes` or more: as many as have come and fit. */
  readAtLeast(buffer: Uint8Array, minBytes: number, timeoutMs?: number): Promise<StatusWithSize>;
  /** Resolves once every byte is queued. */
  writeAsync(bytes: Uint8Array, timeoutMs?: number): Promise<StatusWithSize>;
  /** Resolves once the last bit has left. Unavailable during a write or another flush. */
  flushOutputAsync(timeoutMs?: number): Promise<Status>;
  /** True if a read was pending. It resolves as Cancelled, with the size so far. */
  cancelRead(): boolean;
  cancelWrite(): boolean;
  cancelFlushOutput(): boolean;
}

export interface Uart extends UartBlocking, UartNonBlocking {}
