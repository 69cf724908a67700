import { Status, type StatusWithSize } from "../core/status.ts";
import { NS_PER_SECOND } from "../emulator/scheduler.ts";
import { attachedHardware } from "../io/hardware.ts";
import { UartSysIo } from "../io/sys-io.ts";
import { BufferedUart } from "../io/uart/buffered-uart.ts";
import { RECEIVE_FRAMING_ERROR, RECEIVE_PARITY_ERROR } from "../io/uart/uart-queues.ts";
import type { UartOptions } from "../io/uart/uart.ts";
import type { FakeClock } from "./fake-clock.ts";

export interface MockUartOptions extends UartOptions {
  /** Sends at the baud rate on this clock. Without one, bytes leave at once. */
  readonly pacedBy?: FakeClock;
  /** Receives what it sends. */
  readonly loopback?: boolean;
}

const BITS_PER_BYTE = 10;
const MAX_BAUD_RATE = 10_000_000;
/** How long a read with no timeout waits for `FakeClock.after` to bring it something. */
const LONGEST_READ_MS = 60_000;

/** A UART whose other end is the test. It shares all but its registers with the real drivers. */
export class MockUart extends BufferedUart {
  private output: number[] = [];
  private isSending = false;
  private isHeld = false;

  constructor(private readonly options: MockUartOptions = {}) {
    super({ name: "a mock UART", pins: [] }, options);
  }

  /** Bytes, or text as UTF-8, arrive at once. Those past the buffer's end are counted as lost. */
  receive(data: ArrayLike<number> | string): void {
    if (!this.enabled) return;
    const bytes = typeof data === "string" ? new TextEncoder().encode(data) : Uint8Array.from(data);
    for (const byte of bytes) this.acceptByte(byte, 0);
    this.notify();
  }

  receiveError(error: "overrun" | "framing" | "parity"): void {
    if (error === "overrun") this.countOverrun();
    else this.acceptByte(0, error === "framing" ? RECEIVE_FRAMING_ERROR : RECEIVE_PARITY_ERROR);
  }

  /** What has been sent since the last call. */
  takeSent(): Uint8Array {
    const bytes = Uint8Array.from(this.output);
    this.output = [];
    return bytes;
  }

  takeSentText(): string {
    return new TextDecoder().decode(this.takeSent());
  }

  /** While it is held, nothing leaves, and writes fill the buffer. */
  holdOutput(isHeld: boolean): void {
    this.isHeld = isHeld;
    this.startTransmit();
  }

  /** A read that nothing can ever satisfy gives ResourceExhausted instead of hanging the test. */
  override tryReadFor(buffer: Uint8Array, timeoutMs: number): StatusWithSize {
    if (timeoutMs !== Infinity) return super.tryReadFor(buffer, timeoutMs);
    const result = super.tryReadFor(buffer, attachedHardware() ? LONGEST_READ_MS : 0);
    if (result.status !== Status.DeadlineExceeded) return result;
    return { status: Status.ResourceExhausted, size: result.size };
  }

  handleInterrupt(): void {
    this.startTransmit();
  }

  startTransmit(): void {
    const scheduler = this.options.pacedBy?.scheduler;
    while (this.enabled && !this.isHeld && !this.isSending && this.transmitQueue.size() > 0) {
      const byte = this.transmitQueue.shift();
      if (!scheduler) {
        this.deliver(byte);
        continue;
      }
      this.isSending = true;
      scheduler.after((BITS_PER_BYTE * NS_PER_SECOND) / this.achievedBaudRate(), () => {
        this.isSending = false;
        this.deliver(byte);
        this.startTransmit();
      });
    }
    this.notify();
  }

  isTransmitIdle(): boolean {
    return !this.isSending && this.transmitQueue.size() === 0;
  }

  /** Bytes arrive at once. */
  protected override characterUs(): number {
    return 0;
  }

  protected nearestBaudRate(baudRate: number): number {
    return Math.min(baudRate, MAX_BAUD_RATE);
  }

  protected startPort(): Status {
    return Status.Ok;
  }

  protected stopPort(): void {}

  private deliver(byte: number): void {
    this.output.push(byte);
    if (this.options.loopback) this.receive([byte]);
  }
}

const SYS_IO_BUFFER_BYTES = 65536;

/** A `SysIo` whose other end is the test, through `uart`. */
export class MockSysIo extends UartSysIo {
  declare readonly uart: MockUart;

  constructor(options: MockUartOptions = {}) {
    super(new MockUart({ receiveBufferBytes: SYS_IO_BUFFER_BYTES, ...options }));
    void this.uart.enable();
  }
}
