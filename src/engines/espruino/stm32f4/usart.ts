// Stands in for drivers/stm32f4/usart.ts, and builds on it.

import { Status, type StatusWithSize } from "../../../core/status.ts";
import { DR, SR } from "../../../drivers/stm32f4/registers/usart.ts";
import * as driver from "../../../drivers/stm32f4/usart.ts";
import type { InterruptHandler } from "../../../io/interrupts.ts";
import { engine } from "../engine.ts";
import { setEngineInterrupt } from "../interrupts.ts";
import { read32, write32 } from "../mmio.ts";
import { EnginePort } from "../serial.ts";
import { defer } from "../timers.ts";

export type { Stm32UsartOptions, UsartBlock } from "../../../drivers/stm32f4/usart.ts";

/** Asking this often in vain within one turn of the event loop is waiting. */
const MOST_VAIN_LOOKS = 8;
const RECEIVE_FLAGS = SR.RXNE | SR.ORE | SR.FE | SR.PE;

/**
 * The USART holds one byte, which only the engine's real handler fetches in time. But the engine
 * passes bytes on from its event loop alone, so a reader that blocks has to fetch its own.
 */
export class Stm32Usart extends driver.Stm32Usart {
  private readonly enginePort: EnginePort;
  private engineReceives: boolean = false;
  private hasBlocked: boolean = false;
  /** The engine would take bytes that there is no room for, and so never raise RTS. */
  private hasHandshake: boolean = false;
  private vainLooks: number = 0;
  private sizeSeen: number = 0;

  constructor(block: driver.UsartBlock, options: driver.Stm32UsartOptions) {
    super(block, options);
    const serial = engine[`Serial${Number(block.name.slice("USART".length))}`];
    this.enginePort = new EnginePort(serial, this.receiveQueue.bytes.length >> 1, (flags) => {
      this.acceptByte(0, flags);
      return 1;
    });
    // A program that never lets the event loop run keeps the receiver.
    defer(() => this.bindInterrupt(this.enginePort.handler, !this.hasBlocked), 0);
  }

  override setFlowControl(enabled: boolean): Status {
    const status = super.setFlowControl(enabled);
    this.hasHandshake = enabled && this.options.rts !== undefined;
    this.bindInterrupt(this.enginePort.handler, !this.hasBlocked);
    return status;
  }

  override readAtLeast(
    buffer: Uint8Array,
    minBytes: number,
    timeoutMs?: number,
  ): Promise<StatusWithSize> {
    if (!this.engineReceives) this.bindInterrupt(this.enginePort.handler, true);
    this.hasBlocked = false;
    return super.readAtLeast(buffer, minBytes, timeoutMs);
  }

  /** The portable loop takes over 10 ms a turn, and this one well under 1 ms. */
  override tryReadFor(buffer: Uint8Array, timeoutMs: number): StatusWithSize {
    if (!(timeoutMs > 0) || this.isWatched) {
      if (!this.hasBlocked) this.conservativeReadAvailable();
      return super.tryReadFor(buffer, timeoutMs);
    }
    const endSeconds = engine.getTime() + timeoutMs / 1000;
    const first = super.tryReadFor(buffer, 0);
    if (first.status !== Status.DeadlineExceeded) return first;
    if (!this.hasBlocked) this.keepReceiver();
    const { base } = this;
    let { size } = first;
    let isSending = this.transmitQueue.size() > 0;
    while (size < buffer.length && engine.getTime() < endSeconds) {
      const flags = read32(base + SR.offset) & RECEIVE_FLAGS;
      if (flags === SR.RXNE) {
        buffer[size++] = read32(base + DR.offset);
      } else if (flags || isSending) {
        size += super.tryReadFor(buffer.subarray(size), 0).size;
        isSending = this.transmitQueue.size() > 0;
      }
    }
    return { status: size < buffer.length ? Status.DeadlineExceeded : Status.Ok, size };
  }

  override conservativeReadAvailable(): number {
    const size = super.conservativeReadAvailable();
    if (size !== this.sizeSeen) this.vainLooks = 0;
    else if (this.vainLooks++ === 0) defer(() => (this.vainLooks = 0), 0);
    else if (this.vainLooks === MOST_VAIN_LOOKS) this.keepReceiver();
    this.sizeSeen = size;
    return size;
  }

  override handleInterrupt(): void {
    const bytes = this.enginePort.take();
    // What the engine had queued when a blocking read began has since been overtaken.
    if (bytes) this.acceptBatch(bytes, this.engineReceives ? bytes.length : 0);
    this.startTransmit();
    if (this.engineReceives) this.notify();
    else super.handleInterrupt();
  }

  /** The engine's handler answers TXEIE by clearing it, so the event loop moves the queue along. */
  override startTransmit(): void {
    const queue = this.transmitQueue;
    if (!this.enabled || queue.size() === 0) return;
    const { base } = this;
    const { bytes } = queue;
    const start = queue.readIndex();
    const end = Math.min(start + queue.size(), bytes.length);
    let index = start;
    while (index < end && read32(base + SR.offset) & SR.TXE) {
      write32(base + DR.offset, bytes[index++]);
    }
    queue.consume(index - start);
    if (queue.size() > 0) this.enginePort.callSoon();
  }

  protected override startPort(baudRate: number): Status {
    const { enginePort } = this;
    const { rx } = this.options;
    enginePort.claim();
    // This is only for the engine to report damaged bytes; the settings are then made ours.
    if (rx) enginePort.serial.setup(baudRate, { rx: new engine.Pin(rx.slice(1)), errors: true });
    setEngineInterrupt(this.block.irq, false);
    return super.startPort(baudRate);
  }

  protected override bindInterrupt(
    handler: InterruptHandler | undefined,
    lends: boolean = this.engineReceives,
  ): void {
    const isLent = lends && !this.hasHandshake;
    this.engineReceives = isLent;
    this.enginePort.handler = handler;
    super.bindInterrupt(isLent ? undefined : handler);
    setEngineInterrupt(this.block.irq, isLent && handler !== undefined);
  }

  private keepReceiver(): void {
    if (this.isWatched || this.isReadPending) return;
    this.hasBlocked = true;
    this.bindInterrupt(this.enginePort.handler, false);
  }
}
