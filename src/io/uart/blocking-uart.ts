import { Status, type StatusWithSize } from "../../core/status.ts";
import type { Float } from "../../core/types.ts";
import type { ConsolePort } from "../console.ts";
import { nap } from "../deadline.ts";
import { EnableReminder } from "../enable-reminder.ts";
import { setDriverHandler } from "../interrupt-handlers.ts";
import { maskInterrupts, restoreInterrupts, type InterruptHandler } from "../interrupts.ts";
import { claimPins, releasePins, type PinOwner } from "../pin-claims.ts";
import { uptimeUs } from "../time.ts";
import { UartQueues } from "./uart-queues.ts";
import type { UartBlocking, UartOptions } from "./uart.ts";

export interface UartPort extends PinOwner {
  /** Absent if something else calls `handleInterrupt`. */
  readonly irq?: number;
}

const DEFAULT_BAUD_RATE = 115200;
/** The two ends may differ by about 4% in all; this is our half. */
const MAX_BAUD_ERROR = 0.02;
const NAP_US = 500;
/** A transmitter has stalled after this long, plus the time that a full queue and FIFO take. */
const STALL_MS = 1000;
const LARGEST_FIFO_BYTES = 32;
const MAX_BITS_PER_BYTE = 12;

/** Set-up and the blocking calls. Drivers extend `BufferedUart`, which adds the rest. */
export abstract class BlockingUart extends UartQueues implements UartBlocking, ConsolePort {
  protected enabled: boolean = false;
  protected baudRate: number;
  protected isReadPending: boolean = false;
  protected isWritePending: boolean = false;
  private readonly reminder: EnableReminder;
  /** How long the transmitter may make no progress. */
  private stallMs: number = STALL_MS;
  private flowControl: boolean = false;
  private handler: InterruptHandler = this;

  constructor(
    private readonly port: UartPort,
    options: UartOptions,
  ) {
    super(options);
    this.reminder = new EnableReminder(port);
    this.baudRate = options.baudRate ?? DEFAULT_BAUD_RATE;
  }

  /** Native. Moves bytes both ways (`acceptByte`, `transmitQueue`), then calls `notify`. */
  abstract handleInterrupt(): void;
  /** Native, and called with interrupts masked, after bytes were added to `transmitQueue`. */
  abstract startTransmit(): void;
  /** Native. */
  abstract isTransmitIdle(): boolean;
  /** The rate that the divider would give for `baudRate`; 0 if it is out of reach. */
  protected abstract nearestBaudRate(baudRate: number): number;
  /** Sets up the clock, the pins and the port, with its receive interrupts. */
  protected abstract startPort(baudRate: number): Status;
  protected abstract stopPort(): void;

  /** A port with RTS and CTS overrides this. It may be called before `startPort`. */
  protected applyFlowControl(_enabled: boolean): Status {
    return Status.Unimplemented;
  }

  /** A port that can tell when nobody takes its bytes overrides this, natively. */
  protected isAbandoned(): boolean {
    return false;
  }

  enable(): Status {
    if (this.enabled) return Status.Ok;
    this.reminder.dismiss();
    if (!this.canRunAt(this.baudRate)) return Status.InvalidArgument;
    const status = claimPins(this.port);
    return status === Status.Ok ? this.start() : status;
  }

  disable(): Status {
    if (!this.enabled) return Status.Ok;
    const status = this.drain(this.stallMs);
    this.stop();
    this.receiveQueue.clear();
    this.transmitQueue.clear();
    releasePins(this.port);
    return status;
  }

  setBaudRate(baudRate: number): Status {
    if (!this.canRunAt(baudRate)) return Status.InvalidArgument;
    if (this.isWritePending) return Status.FailedPrecondition;
    const status = this.enabled ? this.drain(this.stallMs) : Status.Ok;
    if (status !== Status.Ok) return status;
    this.baudRate = baudRate;
    if (!this.enabled) return Status.Ok;
    this.stop();
    return this.start();
  }

  achievedBaudRate(): number {
    return this.nearestBaudRate(this.baudRate);
  }

  setFlowControl(enabled: boolean): Status {
    const status = this.applyFlowControl(enabled);
    if (status === Status.Ok) this.flowControl = enabled;
    return status;
  }

  /**
   * Gives the port's interrupt to a native handler of your own, which calls `handleInterrupt` and
   * may then use the queues. `undefined` gives it back.
   */
  routeInterrupt(handler: InterruptHandler | undefined): void {
    this.handler = handler ?? this;
    if (this.enabled) this.bindInterrupt(this.handler);
  }

  /** @native */
  conservativeReadAvailable(): number {
    if (!this.enabled) {
      void this.reminder.refuse();
      return 0;
    }
    this.poll();
    return this.receiveQueue.size();
  }

  /** @native */
  clearPendingReceiveBytes(): Status {
    if (this.checkCall(this.isReadPending, 0) !== Status.Ok) return Status.FailedPrecondition;
    this.poll();
    this.receiveQueue.clear();
    return Status.Ok;
  }

  /** @native */
  read(buffer: Uint8Array): Status {
    return this.tryReadFor(buffer, Infinity).status;
  }

  /** @native */
  tryReadFor(buffer: Uint8Array, timeoutMs: Float): StatusWithSize {
    let status = this.checkCall(this.isReadPending, timeoutMs);
    let size = 0;
    let endUs: Float = 0;
    for (let isFirst = true; status === Status.Ok; isFirst = false) {
      this.poll();
      size += this.receiveQueue.read(buffer, size, buffer.length);
      if (size === buffer.length) break;
      if (timeoutMs === 0) return { status: Status.DeadlineExceeded, size };
      if (isFirst) endUs = endOf(timeoutMs);
      status = pause(endUs);
    }
    return { status, size };
  }

  /** @native @ram */
  write(bytes: Uint8Array): Status {
    return this.tryWriteFor(bytes, Infinity).status;
  }

  /** @native */
  tryWriteFor(bytes: Uint8Array, timeoutMs: Float): StatusWithSize {
    const status = this.checkCall(this.isWritePending, timeoutMs);
    if (status !== Status.Ok) return { status, size: 0 };
    const size = this.send(bytes, 0, bytes.length);
    return size === bytes.length ? { status, size } : this.writeSlowly(bytes, timeoutMs);
  }

  /** @native */
  flushOutput(): Status {
    const status = this.checkCall(this.isWritePending, 0);
    return status === Status.Ok ? this.drain(this.patienceMs()) : status;
  }

  protected checkCall(isBusy: boolean, timeoutMs: Float): Status {
    if (!(timeoutMs >= 0)) return Status.InvalidArgument;
    if (!this.enabled) return this.reminder.refuse();
    return isBusy ? Status.Unavailable : Status.Ok;
  }

  /**
   * Runs the handler now: bytes may sit in a FIFO, and not every engine has real interrupts.
   * @native
   */
  protected poll(): void {
    const state = maskInterrupts();
    this.handleInterrupt();
    restoreInterrupts(state);
  }

  /** @native */
  protected send(bytes: Uint8Array, start: number, least: number): number {
    const count = this.enqueue(bytes, start, least);
    const state = maskInterrupts();
    if (count > 0) this.startTransmit();
    restoreInterrupts(state);
    return count;
  }

  /** Up to half a queue goes in at once, so that no log lands in the middle of a short write. */
  protected pieceSize(remaining: number): number {
    return Math.min(remaining, Math.max(1, this.transmitQueue.bytes.length >> 1));
  }

  protected bindInterrupt(handler: InterruptHandler | undefined): void {
    if (this.port.irq !== undefined) setDriverHandler(this.port.irq, handler);
  }

  /**
   * For a write that does not fit at once. An untimed one gives up only if the port stalls.
   * @flash
   */
  private writeSlowly(bytes: Uint8Array, timeoutMs: Float): StatusWithSize {
    const isTimed = timeoutMs !== Infinity;
    let endUs: Float = endOf(isTimed ? timeoutMs : this.patienceMs());
    let status = Status.Ok;
    let size = 0;
    while (status === Status.Ok) {
      const count = this.send(bytes, size, isTimed ? 0 : this.pieceSize(bytes.length - size));
      size += count;
      if (size === bytes.length) break;
      if (count > 0 && !isTimed) endUs = endOf(this.patienceMs());
      status = pause(isTimed || this.isWorthWaiting() ? endUs : 0);
      this.poll();
    }
    return { status, size };
  }

  private canRunAt(baudRate: number): boolean {
    if (!(baudRate >= 1 && (baudRate | 0) === baudRate)) return false;
    return Math.abs(this.nearestBaudRate(baudRate) - baudRate) <= baudRate * MAX_BAUD_ERROR;
  }

  private start(): Status {
    const status = this.startPort(this.baudRate);
    if (status !== Status.Ok) {
      releasePins(this.port);
      return status;
    }
    const bits = (this.transmitQueue.bytes.length + LARGEST_FIFO_BYTES) * MAX_BITS_PER_BYTE;
    this.stallMs = STALL_MS + Math.ceil((bits * 1000) / this.baudRate);
    this.enabled = true;
    this.bindInterrupt(this.handler);
    sendQueued(this);
    return Status.Ok;
  }

  private stop(): void {
    this.bindInterrupt(undefined);
    this.stopPort();
    this.enabled = false;
  }

  /** With flow control the other end may rightly hold us off for any length of time. */
  private patienceMs(): Float {
    return this.flowControl ? Infinity : this.stallMs;
  }

  private isWorthWaiting(): boolean {
    return this.flowControl || !this.isAbandoned();
  }

  private drain(timeoutMs: Float): Status {
    const endUs: Float = endOf(timeoutMs);
    let status = Status.Ok;
    while (status === Status.Ok) {
      this.poll();
      if (this.isTransmitIdle()) break;
      status = pause(this.isWorthWaiting() ? endUs : 0);
    }
    return status;
  }
}

function endOf(timeoutMs: Float): Float {
  return uptimeUs() + timeoutMs * 1000;
}

/** Waits a little, unless `endUs` has come. */
function pause(endUs: Float): Status {
  const leftUs: Float = endUs - uptimeUs();
  if (leftUs <= 0) return Status.DeadlineExceeded;
  nap(Math.ceil(Math.min(leftUs, NAP_US)) | 0);
  return Status.Ok;
}

/**
 * Logs may have been queued while the port was off. Interpreted, this would mask interrupts for long.
 * @native
 */
function sendQueued(uart: BlockingUart): void {
  const state = maskInterrupts();
  uart.startTransmit();
  restoreInterrupts(state);
}
