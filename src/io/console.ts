import type { ByteRing } from "../core/byte-ring.ts";
import type { Status } from "../core/status.ts";
import type { Signal } from "./signal.ts";
import type { UartCounters } from "./uart/uart.ts";

export const CONSOLE_RECEIVE_BYTES = 1024;

/** What logging needs of a board's console UART. All but `enable` must be native. */
export interface ConsolePort {
  /** Writers add whole frames, with interrupts masked. */
  readonly transmitQueue: ByteRing;
  enable(): Status;
  /** Call it with interrupts masked after adding bytes. Cheap while the port is sending. */
  startTransmit(): void;
  /** Also safe to poll with interrupts masked, which moves the queue along. */
  handleInterrupt(): void;
  /** True once the queue is empty and the last bit has left. */
  isTransmitIdle(): boolean;
}

/** What RPC needs as well. */
export interface DuplexConsolePort extends ConsolePort {
  readonly receiveQueue: ByteRing;
  /** Raises `signal` when an HDLC frame ends in `receiveQueue`, or that is half full. */
  watchReceived(signal: Signal): void;
  counters(): UartCounters;
}
